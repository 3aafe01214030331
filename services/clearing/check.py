"""Checks a solution against its problem, hour by hour, and works out what it costs.

It shares nothing with the model but the problem's records, so a fault in one is not repeated in the other.
"""

from collections.abc import Iterator
from typing import NamedTuple

from services.clearing.problem import OFF, Band, Operation, Problem, Reservoir, Solution, Unit

TOLERANCE = 1e-2  # MW. The solver's own tolerance on a commitment is multiplied by a unit's size.
_TIME_TOLERANCE = 1e-3  # hours


class Audit(NamedTuple):
    offer_cost: float
    penalty_cost: float
    breaches: list[str]


class UnitAudit(NamedTuple):
    cost: float
    breaches: list[str]


class _Hour(NamedTuple):
    mode: int
    low: float
    mw: float | None
    reserve: float


def _energy_cost(band: Band, mw: float) -> float:
    cost, left = band.cost_at_low, mw - band.low
    for width, price in band.steps:
        cost += price * max(min(width, left), 0.0)
        left -= width
    return cost


def _hours_to_reach(unit: Unit, mw: float) -> float:
    hours = floor = 0.0
    for top, rate in unit.ramp_segments[:-1]:
        hours += max(min(mw, top) - floor, 0.0) / rate
        floor = top
    return hours + max(mw - floor, 0.0) / unit.ramp_segments[-1].rate


def _ramp_breaches(unit: Unit, was: _Hour, now: _Hour) -> Iterator[str]:
    if was.mw is None or now.mw is None or was.mode == now.mode == OFF:
        return
    if was.mode == OFF:
        if now.mw + now.reserve > min(max(unit.start_limit, now.low), now.low + unit.ramp_up) + TOLERANCE:
            yield "starts above its start limit"
    elif now.mode == OFF:
        limit = max(unit.stop_limit, was.low)
        if was.mw + was.reserve > limit + TOLERANCE or was.mw > was.low + unit.ramp_down + TOLERANCE:
            yield "stops from above its stop limit"
    else:
        if now.mw + now.reserve - was.mw > max(unit.ramp_up, now.low - was.low) + TOLERANCE:
            yield "ramps up too fast"
        if was.mw - now.mw > max(unit.ramp_down, was.low - now.low) + TOLERANCE:
            yield "ramps down too fast"
        if unit.ramp_segments:
            taken = _hours_to_reach(unit, now.mw) - _hours_to_reach(unit, was.mw)
            forced = _hours_to_reach(unit, now.low) - _hours_to_reach(unit, was.low)
            held = now.reserve / min(rate for _, rate in unit.ramp_segments)
            if taken + held > max(forced, 1) + _TIME_TOLERANCE or -taken > max(-forced, 1) + _TIME_TOLERANCE:
                yield "ramps faster than its segments allow"


def _time_breaches(unit: Unit, was: int, now: int, lasted: int) -> Iterator[str]:
    """`lasted` is how long it had been online, or offline, before this hour."""
    if was == OFF and now != OFF:
        if lasted < unit.min_down:
            yield "starts within its minimum down time"
        if not unit.modes[now].starts_offline:
            yield "starts in a configuration that cannot start from offline"
    elif was != OFF and now == OFF and lasted < unit.min_up:
        yield "stops within its minimum run time"
    if now != OFF and unit.max_up is not None and (1 if was == OFF else lasted + 1) > unit.max_up:
        yield "runs beyond its maximum run time"


def check_unit(unit: Unit, operation: Operation) -> UnitAudit:
    """What the operation costs on the unit's offer, and which of its limits it breaks."""
    transitions = {(source, target): cost for source, target, cost in unit.transitions}
    mode, lasted, mw = unit.before
    first = None if mode == OFF else unit.modes[mode].bands[0]
    was = _Hour(mode=mode, low=min(first.low, mw or 0.0) if first else 0.0, mw=mw, reserve=0.0)
    cost, starts, breaches = 0.0, 0, []
    for hour, (mode, mw, reserve) in enumerate(zip(*operation, strict=True)):
        band = None if mode == OFF else unit.modes[mode].bands[hour]
        now = _Hour(mode=mode, low=band.low if band else 0.0, mw=mw, reserve=reserve)
        found = [*_time_breaches(unit, was.mode, mode, lasted), *_ramp_breaches(unit, was, now)]
        if band is None:
            if mode != OFF or abs(mw) > TOLERANCE or abs(reserve) > TOLERANCE:
                found.append("runs while offline or without an offer")
            if hour in unit.must_run:
                found.append("is offline though it must run")
        else:
            cost += _energy_cost(band, mw)
            if mw < band.low - TOLERANCE or mw + reserve > band.high + TOLERANCE:
                found.append("is outside its economic limits")
            if reserve < -TOLERANCE or (unit.charges and reserve > TOLERANCE):
                found.append("holds reserve that it cannot give")
            if was.mode == OFF:
                starts += 1
                cost += band.start_costs[sum(lag <= lasted for lag in unit.start_lags) - 1]
                if unit.max_starts is not None and starts > unit.max_starts:
                    found.append("starts too often")
            elif (was.mode, mode) in transitions:
                cost += transitions[was.mode, mode]
            elif was.mode != mode:
                found.append("makes a transition that it does not have")
        breaches += [f"{unit.resource} {breach} in hour {hour + 1}" for breach in found]
        lasted = lasted + 1 if (was.mode == OFF) == (mode == OFF) else 1
        was = now
    return UnitAudit(cost=cost, breaches=breaches)


def _storage_breaches(reservoir: Reservoir, operated: list[tuple[Unit, Operation]], hours: int) -> Iterator[str]:
    stored, name = reservoir.initial, reservoir.resource
    for hour in range(hours):
        stored -= sum(done.mw[hour] * (reservoir.efficiency if unit.charges else 1) for unit, done in operated)
        if sum(done.modes[hour] != OFF for _, done in operated) > 1:
            yield f"{name} charges and discharges in hour {hour + 1}"
        if not sum(done.reserve[hour] for _, done in operated) - TOLERANCE <= stored <= reservoir.capacity + TOLERANCE:
            yield f"{name} is overdrawn or overfilled in hour {hour + 1}"
    if stored < reservoir.initial - TOLERANCE:
        yield f"{name} ends the day with less stored than it began"


def _system_breaches(problem: Problem, solution: Solution) -> Iterator[str]:
    operations = solution.operations.values()
    slack = TOLERANCE * (1 + len(operations) / 100)
    hourly = zip(solution.renewable, solution.unserved, solution.excess, solution.reserve_short, strict=True)
    for hour, (renewable, unserved, excess, short) in enumerate(hourly):
        low = sum(each.low[hour] for each in problem.renewables)
        high = sum(each.high[hour] for each in problem.renewables)
        if not low - TOLERANCE <= renewable <= high + TOLERANCE:
            yield f"Renewable output is outside its limits in hour {hour + 1}"
        if min(unserved, excess, short) < 0 or unserved > max(problem.load[hour], 0) + TOLERANCE:
            yield f"A shortage is out of range in hour {hour + 1}"
        if abs(sum(done.mw[hour] for done in operations) + renewable + unserved - excess - problem.load[hour]) > slack:
            yield f"Supply and load differ in hour {hour + 1}"
        if sum(done.reserve[hour] for done in operations) + short < problem.reserve[hour] - slack:
            yield f"Reserve is short in hour {hour + 1}"


def check(problem: Problem, solution: Solution) -> Audit:
    cost, breaches = 0.0, list(_system_breaches(problem, solution))
    reservoirs = {reservoir.resource: reservoir for reservoir in problem.reservoirs}
    for resource, schedules in problem.schedules().items():
        used = [at for units in schedules.values() for at in units if at in solution.operations]
        if used not in schedules.values():
            breaches.append(f"{resource} is not on exactly one schedule")
        operated = [(problem.units[at], solution.operations[at]) for at in used]
        for unit, operation in operated:
            own_cost, own_breaches = check_unit(unit, operation)
            cost += own_cost
            breaches += own_breaches
        if resource in reservoirs:
            breaches += _storage_breaches(reservoirs[resource], operated, problem.hours)
    energy, reserve = sum(solution.unserved) + sum(solution.excess), sum(solution.reserve_short)
    penalty = energy * problem.unserved_price + reserve * problem.reserve_price
    return Audit(offer_cost=cost, penalty_cost=penalty, breaches=breaches)
