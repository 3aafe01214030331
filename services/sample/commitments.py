"""Who runs when: day-ahead results, then the dispatchers' starts, call-ons, extensions and releases."""

from itertools import cycle
from typing import Any

from models.facts import Commitment
from models.hours import MINUTE
from models.offers import StartState
from services.sample.dice import Dice
from services.sample.fleet import Unit
from services.sample.offers import MAIN_COST
from services.sample.scene import Plan, Scene

_STORAGE_HOURS = 3
_OFF_THE_HOUR = 0.85
_START_STATES: tuple[StartState, ...] = ("cold", "cold", "intermediate", "hot")


def _day_ahead_hours(scene: Scene, unit: Unit) -> range:
    """The hours in which the LMP pays it, stretched to its minimum run time."""
    plan, lmps, count = scene.plans[unit], scene.lmps("DA", unit), len(scene.hours)
    if unit.featured:
        return scene.span(7, 21) if unit in scene.short_of_gas else range(0)
    if unit.role == "storage":
        peak = lmps.index(max(lmps))
        return range(peak - 1, peak - 1 + _STORAGE_HOURS) if lmps[peak] > unit.cost else range(0)
    needs = unit.full_load_cost * scene.fuel_level * (1.05 if unit.role == "peaking" else 0.9)
    paid = [at for at in range(count) if plan.eco_max[at] and lmps[at] >= needs]
    if not paid:
        return range(0)
    if unit.role == "cycling" and len(paid) >= count - unit.technology.down_hours - 2:
        return range(count)
    length = min(max(paid[-1] + 1 - paid[0], unit.technology.run_hours), count)
    first = min(paid[0], count - length)
    return range(first, first + length)


def commit_day_ahead(scene: Scene) -> None:
    dice = scene.dice("day-ahead")
    for unit, plan in scene.plans.items():
        plan.day_ahead = _day_ahead_hours(scene, unit)
        plan.running = set(plan.day_ahead)
        if not plan.day_ahead:
            continue
        plan.self_scheduled = unit.role in ("baseload", "weather") or (unit.role == "cycling" and dice.chance(0.12))
        plan.standby = unit.role == "peaking" and not unit.featured and dice.chance(0.25)
        scene.facts.commitments.append(
            Commitment(
                resource=unit.name,
                kind="DA",
                **scene.bounds(plan.day_ahead),
                self_scheduled=plan.self_scheduled,
                standby=plan.standby,
                start_state="hot" if unit.role == "cycling" else "cold",
            )
        )


def _call(scene: Scene, dice: Dice, unit: Unit, span: range, **terms: Any) -> None:
    """`terms` are the row's other fields. A unit that is not running yet seldom comes on line exactly at the hour."""
    bounds, plan = scene.bounds(span), scene.plans[unit]
    minutes = scene.dice(f"minutes/{unit.name}/{span.start}")
    if not plan.running.intersection((span.start - 1, span.start)) and minutes.chance(_OFF_THE_HOUR):
        bounds["start"] += minutes.whole(3, 55) * MINUTE
    decided = bounds["start"] - dice.whole(31, 58) * MINUTE
    row = Commitment(resource=unit.name, kind="RT", **bounds, decided_at=decided, start_state=dice.pick(_START_STATES))
    scene.facts.commitments.append(row._replace(**terms))
    plan.running.update(position for position in span if 0 <= position < len(scene.hours))
    plan.self_scheduled |= terms.get("self_scheduled", False)


def _release(scene: Scene, dice: Dice, unit: Unit, at: int) -> None:
    start = scene.hours[at]
    scene.facts.commitments.append(
        Commitment(
            resource=unit.name, kind="release", start=start, end=None, decided_at=start - dice.whole(10, 50) * MINUTE
        )
    )
    scene.plans[unit].running -= set(range(at, len(scene.hours)))


def _is_idle_peaker(unit: Unit, plan: Plan) -> bool:
    return unit.role == "peaking" and unit.technology.fuel == "gas" and not plan.running


def commit_real_time(scene: Scene) -> None:
    dice, count = scene.dice("real-time"), len(scene.hours)
    for unit, first in zip(scene.started_for_relief, cycle((10, 10, 11, 10, 10, 12))):
        _call(scene, dice, unit, scene.span(first, 19))
    for unit in scene.cast(2, _is_idle_peaker):
        _call(scene, dice, unit, range(-3, 4))
    for unit in scene.cast(3, _is_idle_peaker):
        _call(scene, dice, unit, range(count - 3, count + 2))
    for unit in scene.cast(4, _is_idle_peaker):  # two runs in the day
        _call(scene, dice, unit, scene.span(6, 9))
        _call(scene, dice, unit, scene.span(16, 20))
    for number, unit in enumerate(scene.cast(6, _is_idle_peaker)):
        named = None if number else MAIN_COST  # one owner names a schedule, which decides nothing (R11)
        _call(scene, dice, unit, scene.span(dice.whole(8, 14), 20), self_scheduled=True, schedule=named)
    for unit in scene.cast(2, _is_idle_peaker):  # to hold up the voltage
        _call(scene, dice, unit, scene.span(dice.whole(5, 12), 18), purpose="reliability")
    for unit in scene.cast(5, _is_idle_peaker):  # until further notice
        span = scene.span(dice.whole(11, 16), dice.whole(20, 22))
        _call(scene, dice, unit, span, end=None)
        _release(scene, dice, unit, span.stop)

    for unit, plan in scene.plans.items():
        if plan.cast or plan.self_scheduled:
            continue
        day_ahead = plan.day_ahead
        if _is_idle_peaker(unit, plan) and dice.chance(0.45):
            first = dice.pick((7, 8, 9, 10, 10, 11, 12, 13, 14, 14, 15, 15, 16, 16, 17))
            span = scene.span(first, min(first + dice.whole(4, 9), 23))
            _call(scene, dice, unit, span)
            if dice.chance(0.2):
                _release(scene, dice, unit, span[-1])
        elif unit.role == "demand" and unit.cost < 220:
            _call(scene, dice, unit, scene.span(17, 19))
        elif plan.standby:
            plan.running.clear()
            if dice.chance(0.65):
                _call(scene, dice, unit, day_ahead)
        elif day_ahead and unit.technology.burns_fuel:
            if day_ahead.stop < count - 1 and dice.chance(0.25):
                _call(scene, dice, unit, range(day_ahead.stop, min(day_ahead.stop + dice.whole(1, 3), count)))
            elif len(day_ahead) > unit.technology.run_hours + 2 and dice.chance(0.08):
                _release(scene, dice, unit, day_ahead[-2])
            elif unit.role == "peaking" and dice.chance(0.15):
                _call(scene, dice, unit, day_ahead)
