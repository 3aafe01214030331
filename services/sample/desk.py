"""What comes to the dispatcher's desk: dual-fuel requests (R18), switches to cost (R17) and elections (R19)."""

from datetime import date, time, timedelta
from itertools import cycle
from typing import NamedTuple

from models.facts import Approval, DecisionKind, Election, ElectionKind
from models.hours import HOUR, MINUTE, Instant, wall_clock
from models.offers import Offer
from models.schedules import PRICE
from services.sample.dice import Dice
from services.sample.fleet import Unit
from services.sample.mistakes import is_plain
from services.sample.offers import MAIN_COST, OIL_COST
from services.sample.registry import policy_of
from services.sample.scene import Plan, Scene

_DISPATCHER = "sample-dispatcher"
_MARKET_OPERATIONS = "sample-market-ops"


class _Request(NamedTuple):
    sent: tuple[int, int]
    hours: tuple[int, int]
    decision: DecisionKind | None = None
    reason: str = ""
    oil_offered: bool = True


# The training clock starts at 09:40. Those without a decision are left for the trainee.
_REQUESTS = (
    _Request((9, 22), (11, 21)),
    _Request((7, 48), (9, 21), "approve", "Pipeline has cut non-firm gas from 09:00"),
    _Request((9, 43), (12, 21)),
    _Request((9, 34), (13, 19), oil_offered=False),
    _Request((8, 5), (10, 16), "deny", "Plant confirms that gas is nominated through HE 16"),
    _Request((9, 51), (14, 21)),
    _Request((6, 31), (8, 13), "approve", "Gas compressor tripped; oil tanks are full", oil_offered=False),
    _Request((10, 26), (15, 21)),
    _Request((12, 47), (16, 21)),
    _Request((15, 12), (18, 21)),
)


def request_fuel_switches(scene: Scene) -> None:
    dice = scene.dice("fuel")
    for unit, request in zip(scene.short_of_gas, cycle(_REQUESTS)):
        if not request.oil_offered:
            scene.submit(scene.windows.close - 2 * MINUTE, unit.name, OIL_COST, Offer(available=False))
        sent = scene.at(*request.sent)
        ref = scene.submit(sent, unit.name, MAIN_COST, Offer(available=False), scene.span(*request.hours))
        if request.decision:
            use = None if request.oil_offered else OIL_COST
            decided = sent + dice.whole(4, 12) * MINUTE
            scene.facts.approvals.append(
                Approval(
                    decided_at=decided,
                    ref=ref,
                    decision=request.decision,
                    operator=_DISPATCHER,
                    reason=request.reason,
                    use_schedule=use,
                )
            )
    # An idle unit needs nobody's leave to change its fuel.
    for unit in scene.cast(5, lambda unit, plan: unit.dual_fuel and not plan.day_ahead):
        span = scene.span(dice.whole(6, 18))
        scene.submit(scene.deadline(span[0]) - HOUR, unit.name, MAIN_COST, Offer(available=False), span)


def lose_gas_on_price(scene: Scene) -> None:
    """A unit that nothing takes off its price schedule loses its gas, too late to switch to cost by itself."""
    testable = {row.resource for row in scene.facts.dfax if row.dfax <= -scene.settings.dfax_threshold}
    alerted = {alert.zone for alert in scene.facts.conditions}
    hours = scene.span(16, 19)

    def suits(unit: Unit, plan: Plan) -> bool:
        on_price = unit.name not in testable and unit.zone.name not in alerted
        return is_plain(unit) and unit.dual_fuel and on_price and plan.running.issuperset(hours)

    for unit in scene.cast(1, suits):
        scene.submit(scene.at(15, 38), unit.name, MAIN_COST, Offer(available=False), hours)


def _elect_last_month(scene: Scene, last_month: date, effective: Instant) -> list[Unit]:
    """The elections for this month. Returns the resources that sent theirs too late.

    They are the same rows on each day of the month, so that one day's sample does not rewrite the days before it.
    """
    dice, late = Dice(scene.seed, "elections", last_month), scene.scaled(1)
    units = [unit for unit in dice.shuffled(scene.fleet) if is_plain(unit) and not unit.opted_in]
    for number, unit in enumerate(units[: late + scene.scaled(5)]):
        day = last_month.replace(day=22 if number < late else dice.whole(1, 13))
        sent, policy = wall_clock(day, time(9)) + dice.whole(0, 420) * MINUTE, policy_of(scene, unit)
        scene.facts.elections.append(
            Election(
                submitted_at=sent, resource=unit.name, election="opt_in", effective=effective, fuel_cost_policy=policy
            )
        )
        scene.plans[unit].cast = True
    return units[:late]


def elect(scene: Scene) -> None:
    dice = scene.dice("elections")

    def add(
        unit: Unit, sent: Instant, election: ElectionKind, effective: Instant, *signed: str, policy: bool = True
    ) -> None:
        named = policy_of(scene, unit) if policy and election == "opt_in" else None
        operator, reason = signed or (None, None)
        row = Election(
            submitted_at=sent,
            resource=unit.name,
            election=election,
            effective=effective,
            fuel_cost_policy=named,
            operator=operator,
            reason=reason,
            ref=scene.ref("E"),
        )
        scene.facts.elections.append(row)

    def runs_on_price(unit: Unit, plan: Plan) -> bool:
        return is_plain(unit) and len(plan.day_ahead) > 6 and not plan.standby

    for number, unit in enumerate(scene.cast(6, runs_on_price)):
        hour = dice.pick(scene.plans[unit].day_ahead[2:-2])
        sent = scene.deadline(hour) - dice.whole(20, 90) * MINUTE
        add(unit, sent, "switch_to_cost", scene.hours[hour])
        if number % 3 == 0:  # and thinks better of it, which is refused
            scene.submit(sent + 15 * MINUTE, unit.name, PRICE, Offer(available=True), range(hour + 1, hour + 2))

    def opted_out(unit: Unit, plan: Plan) -> bool:
        return is_plain(unit) and not unit.opted_in

    def in_time(month: int) -> Instant:
        """Early in the month before, and before the sample day."""
        sent = wall_clock(firsts[month - 1], time(9)) + dice.whole(0, 12) * 24 * HOUR + dice.whole(0, 420) * MINUTE
        return min(sent, scene.windows.close - dice.whole(60, 900) * MINUTE)

    this_month = scene.day.replace(day=1)
    firsts = {months: (this_month + timedelta(days=31 * months + 10)).replace(day=1) for months in (-1, 0, 1)}
    midnights = {months: wall_clock(first) for months, first in firsts.items()}
    latecomers = _elect_last_month(scene, firsts[-1], midnights[0])
    for unit in scene.cast(4, opted_out):
        add(unit, in_time(1), "opt_in", midnights[1])
    for unit in scene.cast(2, lambda unit, _: is_plain(unit) and unit.opted_in):
        add(unit, in_time(1), "opt_out", midnights[1])
    for unit in latecomers:
        reason = "Fuel cost policy was approved after the deadline"
        add(unit, scene.windows.close - 95 * MINUTE, "opt_in", scene.hours.start, _MARKET_OPERATIONS, reason)
    for unit in scene.cast(1, opted_out):
        add(unit, in_time(1), "opt_in", midnights[1], policy=False)
    for unit in scene.cast(1, opted_out):
        add(unit, in_time(1), "opt_in", wall_clock(firsts[1].replace(day=10)))  # not the first of a month
