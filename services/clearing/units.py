"""A resource's offers on one schedule, as the units of a clearing problem."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise, permutations
from math import ceil, floor, inf
from typing import NamedTuple

from models.facts import InitialState, Resource, Transition
from models.hours import HOUR, MINUTE
from models.offers import UsableOffer
from services.clearing import assumptions
from services.clearing.problem import LONG_AGO, OFF, Band, Before, Mode, Move, Ramp, Step, Unit
from services.rules import amount, area

START_LAGS = (0, assumptions.INTERMEDIATE_AFTER_HOURS, assumptions.COLD_AFTER_HOURS)

Hourly = Sequence[UsableOffer | None]


class Plant(NamedTuple):
    """What is known of a resource, whichever schedule it is on. Hours are positions among those studied."""

    resource: Resource
    starts_offline: dict[str, bool]
    transitions: list[Transition]
    ramp_rates: dict[float, float]  # up to this MW, this many MW a minute
    state: InitialState | None
    seems_online: bool  # by its commitments, for want of a state
    must_run: frozenset[int]
    notice: float  # hours from the day-ahead results to the first hour


def _steps(offer: UsableOffer, low: float, high: float) -> tuple[Step, ...]:
    edges = [low, *(mw for mw in offer.mw if low < mw < high), high] if high > low else []
    pieces = max(assumptions.STEPS_IN_A_SLOPED_CURVE // (len(edges) - 1), 1) if offer.slope else 1
    steps: list[Step] = []
    for left, right in pairwise(edges):
        width = (right - left) / pieces
        for piece in range(pieces):
            price = area(offer, left + piece * width, left + (piece + 1) * width) / width
            if steps and price - steps[-1].price < 1e-9:
                steps[-1] = steps[-1]._replace(width=steps[-1].width + width)
            else:
                steps.append(Step(width=width, price=price))
    return tuple(steps)


@lru_cache(maxsize=256)
def _band(offer: UsableOffer, curtails: bool) -> Band | None:
    """Cached so that like hours share one band, which the model relies on for speed."""
    low, high = offer.eco_min, max(offer.eco_max, offer.eco_min)
    if high <= 0:
        return None
    # Demand response "starts" by shutting its load down. A colder start is never the cheaper one.
    starts = accumulate((offer.start_hot, offer.start_intermediate, offer.start_cold), max)
    start_costs = tuple(cost + offer.shutdown_cost * curtails for cost in starts)
    steps = _steps(offer, low, high)
    return Band(low=low, high=high, cost_at_low=amount(offer, low), steps=steps, start_costs=start_costs)


def _whole_hours(hours: float | None) -> int:
    return min(max(ceil(hours or 0.0), 1), LONG_AGO)


def _transitions(plant: Plant, modes: list[Mode]) -> tuple[Move, ...]:
    place = {mode.name: at for at, mode in enumerate(modes)}
    start = [next((band.start_costs[-1] for band in mode.bands if band), 0.0) for mode in modes]
    costs: dict[tuple[int, int], float | None] = {}
    if not plant.transitions:
        costs = dict.fromkeys((source, target) for source, target in permutations(range(len(modes)), 2))
    for row in plant.transitions:
        if {row.from_configuration, row.to_configuration} <= place.keys():
            costs[place[row.from_configuration], place[row.to_configuration]] = row.cost
    return tuple(
        Move(source=source, target=target, cost=max(start[target] - start[source], 0.0) if cost is None else cost)
        for (source, target), cost in costs.items()
        if source != target
    )


def _is_online(plant: Plant) -> bool | None:
    """What its initial state says; None where that says nothing."""
    state = plant.state
    if state is None:
        return None
    if state.hours_online or (state.mw or 0) > 0:
        return True
    if state.hours_offline is not None:
        return False
    if state.configuration or state.hours_online is not None:
        return True
    return None if state.mw is None else False


def _before(plant: Plant, modes: list[Mode], min_up: int) -> Before:
    state, online = plant.state, _is_online(plant)
    if plant.resource.kind == "storage":
        return Before()
    if state is None or online is None:
        return Before(mode=0, hours=min_up) if plant.seems_online else Before()
    if not online:
        offline = LONG_AGO if state.hours_offline is None else min(floor(state.hours_offline), LONG_AGO)
        return Before(mode=OFF, hours=offline, mw=0.0)
    named = [at for at, mode in enumerate(modes) if mode.name == state.configuration]
    fitting = [
        at for at, mode in enumerate(modes) if (band := mode.bands[0]) and band.low <= (state.mw or 0) <= band.high
    ]
    hours = min_up if state.hours_online is None else min(floor(state.hours_online), LONG_AGO)
    return Before(mode=next(iter(named or fitting), 0), hours=hours, mw=state.mw)


def unit_on(plant: Plant, schedule: int, offers: Mapping[str, Hourly]) -> Unit | None:
    """`offers` are by configuration, the deciding one (R9) first. None where it has no offer in the hours studied.

    Time parameters are those of the first usable hour.
    """
    offers = {name: hourly for name, hourly in offers.items() if any(hourly)}
    first = next((offer for hourly in offers.values() for offer in hourly if offer), None)
    if first is None:
        return None
    kind = plant.resource.kind
    curtails = kind == "demand_response"
    waits = _is_online(plant) is False and not plant.must_run and kind != "storage"
    ready = first.lead_time - plant.notice if waits else 0
    startable = [name for name in offers if plant.starts_offline.get(name, True)] or list(offers)[:1]
    modes = [
        Mode(
            name=name or ("discharge" if kind == "storage" else None),
            bands=tuple(
                _band(offer, curtails) if offer and hour >= ready else None for hour, offer in enumerate(hourly)
            ),
            starts_offline=name in startable,
        )
        for name, hourly in offers.items()
    ]

    # Demand response's minimum down time is that of its load: the time for which it stays called.
    min_up = _whole_hours(max(first.min_run_time or 0, (first.min_down_time or 0) * curtails))
    starts = [floor(most) for most in (first.max_daily_starts, first.max_weekly_starts) if most is not None]
    rates = plant.ramp_rates or {inf: plant.resource.ramp_rate or inf}
    segments = tuple(Ramp(up_to_mw=mw, rate=rate * HOUR / MINUTE) for mw, rate in sorted(rates.items()))
    fastest, slowest = max(rate for _, rate in segments), min(rate for _, rate in segments)
    return Unit(
        resource=plant.resource.resource,
        schedule=schedule,
        modes=tuple(modes),
        transitions=_transitions(plant, modes),
        before=_before(plant, modes, min_up),
        min_up=min_up,
        min_down=1 if curtails else _whole_hours(first.min_down_time),
        max_up=None if first.max_run_time is None else max(floor(first.max_run_time), min_up),
        max_starts=min(starts, default=None),
        start_lags=START_LAGS,
        ramp_up=fastest,
        ramp_down=fastest,
        start_limit=slowest,
        stop_limit=slowest,
        ramp_segments=segments if slowest < fastest else (),
    )


def charging_unit(discharging: Unit, mw: Sequence[float]) -> Unit:
    """Storage pays nothing of its own to charge: the energy costs what the rest of the fleet asks for it."""
    bands = {
        most: Band(low=-most, high=0.0, cost_at_low=0.0, steps=(Step(width=most, price=0.0),))
        for most in set(mw)
        if most > 0
    }
    mode = Mode("charge", tuple(bands.get(most) for most in mw))
    return Unit(resource=discharging.resource, schedule=discharging.schedule, modes=(mode,), charges=True)
