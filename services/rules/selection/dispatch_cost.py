"""R8: dispatch cost. Under `imm`, cost schedules are measured by area instead (R10)."""

from collections.abc import Callable, Iterable

from models.decisions import DispatchCost, HourCost
from models.hours import Instant
from models.offers import StartState, UsableOffer
from models.schedules import COST, PRICE
from services.rules.book import Terms
from services.rules.offers.curves import area, mean_price, price_at
from services.rules.offers.limits import limited
from services.rules.offers.usable import Offers

Costing = Callable[[int], DispatchCost]
"""Gives any usable schedule's dispatch cost for one occasion."""


def hourly_cost(offer: UsableOffer) -> float:
    """R8: the price at the economic minimum, times the economic minimum, plus no-load."""
    return price_at(offer, offer.eco_min) * offer.eco_min + offer.no_load


def hourly_cost_by_area(offer: UsableOffer) -> float:
    """R10: the area under the curve up to the economic maximum, plus no-load."""
    return area(offer, 0.0, offer.eco_max) + offer.no_load


def run_hours(terms: Terms, min_run_time: float | None) -> float:
    """R8: a minimum run time that is blank or below one hour counts as one."""
    return max(min_run_time or 0.0, terms.settings.shortest_run_hours)


def cents(dollars: float) -> int:
    """The nudge keeps a half cent from turning on floating-point noise."""
    return round(dollars * 100 + 1e-6)


def rank(total: float, mean_price: float, schedule: int) -> tuple[int, int, int]:
    """R8: the lowest total comes first. A tie goes to the lower mean price, and then to the lower schedule number."""
    return cents(total), cents(mean_price), schedule


def ranked(costs: Iterable[DispatchCost]) -> list[DispatchCost]:
    return sorted(costs, key=lambda cost: rank(cost.total, cost.mean_price, cost.schedule))


def is_cheaper(cost: DispatchCost, other: DispatchCost) -> bool:
    """In money: a lower number alone does not make it so."""
    return rank(cost.total, cost.mean_price, schedule=0) < rank(other.total, other.mean_price, schedule=0)


def cheapest(costs: Iterable[DispatchCost]) -> int:
    return ranked(costs)[0].schedule


def day_ahead_cost(terms: Terms, offers: Offers, schedule: int) -> DispatchCost:
    """R8, day-ahead: the dearest usable hours, the daily minimum run time and the day's highest cold start cost."""
    usable = _usable_hours(terms, offers, schedule, offers.positions)
    first_hour, first = next(iter(usable.items()))
    if (daily := offers.sent(schedule).daily.min_run_time) is not None:
        first = first._replace(min_run_time=daily)
        first = first if schedule == PRICE else limited(first, offers.unit.limits[terms.position(first_hour)])
    measure = hourly_cost_by_area if _is_by_area(terms, schedule) else hourly_cost
    dearest_first = {hour: usable[hour] for hour in sorted(usable, key=lambda hour: -measure(usable[hour]))}
    start_up = max(offer.start_cold for offer in usable.values())
    return _total(terms, schedule, dearest_first, start_up=start_up, min_run_time=first.min_run_time)


def start_cost(terms: Terms, offers: Offers, position: int, start_state: StartState, schedule: int) -> DispatchCost:
    """R8, a real-time start: the usable hours from its first on, with that hour's minimum run time and start cost."""
    usable = _usable_hours(terms, offers, schedule, offers.positions[position:])
    first = usable[terms.hours[position]]
    return _total(terms, schedule, usable, start_up=first.start_cost(start_state), min_run_time=first.min_run_time)


def running_cost(terms: Terms, offers: Offers, position: int, schedule: int) -> DispatchCost:
    """R8, running: that one hour, with no start-up."""
    usable = _usable_hours(terms, offers, schedule, range(position, position + 1))
    return _total(terms, schedule, usable, start_up=0.0, min_run_time=None)


def _usable_hours(terms: Terms, offers: Offers, schedule: int, positions: range) -> dict[Instant, UsableOffer]:
    read = offers.hourly(schedule, positions=positions)
    return {terms.hours[position]: offer for position, offer in zip(positions, read, strict=True) if offer}


def _is_by_area(terms: Terms, schedule: int) -> bool:
    return terms.rules.costs_by_area and schedule in COST


def _total(
    terms: Terms, schedule: int, hours: dict[Instant, UsableOffer], start_up: float, min_run_time: float | None
) -> DispatchCost:
    """R8: start-up, plus the hours' costs in their order until the minimum run time is used up.

    A fraction takes that share of the last hour counted. If the hours run out, the last one repeats.
    """
    by_area = _is_by_area(terms, schedule)
    run = left = run_hours(terms, None if by_area else min_run_time)
    last_hour = next(reversed(hours))
    total, counted = start_up, []
    for hour, offer in hours.items():
        term = _hour_cost(hour, offer, weight=left if hour == last_hour else min(left, 1.0), by_area=by_area)
        counted.append(term)
        total += term.weight * (term.energy + term.no_load)
        left -= term.weight
        if left <= 0:
            break
    return DispatchCost(
        schedule=schedule,
        total=cents(total) / 100,
        start_up=start_up,
        run_hours=run,
        by_area=by_area,
        hours=tuple(counted),
        mean_price=mean_price(hours[min(hours)]),
    )


def _hour_cost(hour: Instant, offer: UsableOffer, weight: float, by_area: bool) -> HourCost:
    if by_area:
        mw, price, energy = offer.eco_max, mean_price(offer), area(offer, 0.0, offer.eco_max)
    else:
        mw, price = offer.eco_min, price_at(offer, offer.eco_min)
        energy = mw * price
    return HourCost(hour=hour, weight=weight, mw=mw, price=price, energy=energy, no_load=offer.no_load)
