"""An invented fleet and one operating day of it, for training, screenshots and benchmarks.

The seed and the size fix the fleet, so samples of several days can share a store. `services.sample.store` keeps one.
"""

from datetime import date, time

from models.errors import BadInputError
from models.facts import Facts
from models.hours import ALWAYS, Instant, wall_clock
from services.collector import paused_collector
from services.intake.bounds import FIRST_YEAR, LAST_YEAR
from services.sample import ancillary, commitments, desk, metering, mistakes, network, offers, registry, updates
from services.sample.fleet import FULL_SIZE, invent_fleet
from services.sample.scene import Scene

SAMPLE_DAY = date(2026, 7, 15)
SAMPLE_SEED = 1
SAMPLE_RESOURCES = FULL_SIZE
MOST_RESOURCES = 10 * FULL_SIZE
# Its elections reach a month either way, and must still be dates that a case may hold.
_FIRST_DAY, _LAST_DAY = date(FIRST_YEAR, 2, 1), date(LAST_YEAR, 11, 30)


def training_start(day: date = SAMPLE_DAY) -> Instant:
    """Where the training clock starts: fuel switches are waiting, and more arrive within minutes."""
    return wall_clock(day, time(9, 40))


@paused_collector()
def sample_facts(resources: int = SAMPLE_RESOURCES, day: date = SAMPLE_DAY, seed: int = SAMPLE_SEED) -> Facts:
    """Every table of a case. The same arguments give the same rows on every platform."""
    if not 1 <= resources <= MOST_RESOURCES:
        raise BadInputError(f"A sample has from 1 to {MOST_RESOURCES:,} resources, not {resources:,}.")
    if not _FIRST_DAY <= day <= _LAST_DAY:
        raise BadInputError(f"A sample's day is from {_FIRST_DAY} to {_LAST_DAY}, not {day}.")
    scene = Scene(invent_fleet(resources, seed), day, seed)
    registry.register(scene)
    scene.declare_alerts()
    offers.offer_day_ahead(scene)
    commitments.commit_day_ahead(scene)
    desk.request_fuel_switches(scene)
    desk.elect(scene)
    mistakes.submit_mistakes(scene)
    commitments.commit_real_time(scene)
    updates.derate(scene)
    updates.update_offers(scene)
    network.constrain(scene)
    desk.lose_gas_on_price(scene)
    ancillary.offer_reserves(scene)
    metering.meter(scene)
    metering.forecast_load(scene)

    facts = scene.facts
    facts.offers.sort(key=lambda row: row.submitted_at or ALWAYS)
    facts.commitments.sort(key=lambda row: row.decided_at or ALWAYS)
    facts.elections.sort(key=lambda row: row.submitted_at)
    facts.ancillary.sort(key=lambda row: row.submitted_at)
    facts.approvals.sort(key=lambda row: row.decided_at)
    return facts
