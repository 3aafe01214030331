"""Lost opportunity cost (R23)."""

from functools import partial
from math import isnan

from models.decisions import Scheduled
from models.hours import HOUR
from models.offers import StartState, UsableOffer
from models.schedules import COST
from services.rules import OperatingDay, price_at
from services.settlement.outputs import amount_at, area_between, desired_output
from services.settlement.records import UNKNOWN, Award, Duty, Opportunity, Reading, never_negative
from services.settlement.runs import start_cost

_NOISE = 1e-9


def opportunity_of(day: OperatingDay, name: str, duty: Duty, reading: Reading) -> Opportunity | None:
    """None where neither kind applies. An hour earns one kind at most."""
    if day.resources[name].kind == "demand_response":
        return None
    award, committed, final = duty.award, duty.committed, duty.final
    if committed is None or final is None:
        return Opportunity(kind="reduced", credit=UNKNOWN) if reading.reduced else None
    flexible = award is not None and _flexible(day, committed.offer)
    not_run = flexible and reading.da_mw > 0 and not reading.rt_mw and not duty.self_scheduled
    if not (reading.reduced or not_run):
        return None
    if award and flexible and any(_above(now, then, award.start_state) for now, then in _paired(final, committed)):
        return Opportunity("raised")
    if award and not reading.reduced:
        return _not_run(day, name, award, [committed, final], reading)
    rivals = [committed, final]
    if duty.self_scheduled and final.schedule not in COST:
        offers, position = day.offers(name), day.hours.index(duty.hour)
        costs = (offers.scheduled(each, partial(offers.read, each, position)) for each in offers.usable_costs(position))
        rivals += filter(None, costs)
    return _reduced(final, rivals, reading)


def _flexible(day: OperatingDay, offer: UsableOffer) -> bool:
    quick = offer.lead_time <= day.settings.flexible_lead_hours + _NOISE
    return quick and (offer.min_run_time or 0.0) <= day.settings.flexible_run_hours


def _paired(final: Scheduled, committed: Scheduled) -> list[tuple[UsableOffer, UsableOffer]]:
    shared = [name for name in final.configurations if name in committed.configurations]
    return [(final.configurations[name], committed.configurations[name]) for name in shared] or [
        (final.offer, committed.offer)
    ]


def _above(final: UsableOffer, committed: UsableOffer, start_state: StartState) -> bool:
    """Any one part is dearer. As with ceiling prices, a cut elsewhere does not offset it."""
    if final.no_load > committed.no_load or final.start_cost(start_state) > committed.start_cost(start_state):
        return True
    most = max(final.eco_max, committed.eco_max)
    points = [mw for mw in (*final.mw, *committed.mw) if mw < most]
    # A step takes its new price just past a point, where a sloping rival is still at its lowest.
    outputs = [most, *points, *(mw + 1e-6 for mw in points)]
    return any(price_at(final, mw) > price_at(committed, mw) + _NOISE for mw in outputs)


def _reduced(final: Scheduled, rivals: list[Scheduled], reading: Reading) -> Opportunity:
    if isnan(reading.rt_lmp):
        return Opportunity(
            kind="reduced", credit=UNKNOWN, from_mw=reading.rt_mw, to_mw=UNKNOWN, revenue=UNKNOWN, offered=UNKNOWN
        )
    low = reading.rt_mw
    high = max(desired_output(final, reading.rt_lmp), low)
    against = max(rivals, key=lambda rival: area_between(rival, low, high))
    revenue, offered = (high - low) * reading.rt_lmp, area_between(against, low, high)
    return Opportunity(
        kind="reduced",
        credit=never_negative(revenue - offered),
        from_mw=low,
        to_mw=high,
        revenue=revenue,
        offered=offered,
        against=against,
    )


def _not_run(day: OperatingDay, name: str, award: Award, rivals: list[Scheduled], reading: Reading) -> Opportunity:
    against = max(rivals, key=lambda rival: amount_at(rival, reading.da_mw))
    revenue, offered = reading.da_mw * reading.rt_lmp, amount_at(against, reading.da_mw)
    start_up = start_cost(day, name, against.offer, award.start_state) * HOUR / (award.end - award.start)
    credit = never_negative(revenue - offered - start_up)
    return Opportunity(
        kind="not_run",
        credit=credit,
        from_mw=0.0,
        to_mw=reading.da_mw,
        revenue=revenue,
        offered=offered,
        start_up=start_up,
        against=against,
    )
