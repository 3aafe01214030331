"""What price offers ask above cost, in the offers as they stood at the day-ahead close."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from models.decisions import Scheduled
from services.review.exposure import NOISE
from services.rules import Offers, OperatingDay, area, fuel_of, largest_offer
from services.stack import as_offered, price_offer


class Markup(NamedTuple):
    """Of some unit-hours. Dollars are the area under a curve, up to the price offer's economic maximum."""

    owner: str
    technology: str
    unit_hours: int
    hours_above_cost: int
    mwh: float
    price_dollars: float
    cost_dollars: float


def _cost_dollars(offers: Offers, position: int, asked: Scheduled) -> float | None:
    """By the cheapest usable cost schedule: of the price offer's own fuel, if there is one."""
    usable, fuel = offers.usable_costs(position), fuel_of(offers, asked.schedule, position)
    alike = [schedule for schedule in usable if fuel_of(offers, schedule, position) == fuel]
    costs = filter(None, (as_offered(offers, schedule, position) for schedule in alike or usable))
    return min((area(largest_offer(cost), 0.0, largest_offer(asked).eco_max) for cost in costs), default=None)


def markups_of(day: OperatingDay, name: str) -> Iterator[Markup]:
    """One for each stretch of hours with a usable price offer and a usable cost schedule, committed or not."""
    resource, offers = day.resources[name], day.offers(name, day.windows.close - 1)
    for first, end in pairwise([*offers.turning_points(), len(day.hours)]):
        asked = price_offer(offers, first) if first < end else None
        if asked is None or (cost_dollars := _cost_dollars(offers, first, asked)) is None:
            continue
        if (price := largest_offer(asked)).eco_max > 0:
            hours, price_dollars = end - first, area(price, 0.0, price.eco_max)
            yield Markup(
                owner=resource.owner or name,
                technology=resource.technology or resource.kind.replace("_", " "),
                unit_hours=hours,
                hours_above_cost=hours * (price_dollars - cost_dollars > NOISE),
                mwh=hours * price.eco_max,
                price_dollars=hours * price_dollars,
                cost_dollars=hours * cost_dollars,
            )


def added_up(markups: Iterable[Markup]) -> list[Markup]:
    """One for each owner and technology."""
    groups = defaultdict[tuple[str, str], list[Markup]](list)
    for each in markups:
        groups[each.owner, each.technology].append(each)
    return [
        Markup(
            owner=owner,
            technology=technology,
            unit_hours=sum(each.unit_hours for each in group),
            hours_above_cost=sum(each.hours_above_cost for each in group),
            mwh=sum(each.mwh for each in group),
            price_dollars=sum(each.price_dollars for each in group),
            cost_dollars=sum(each.cost_dollars for each in group),
        )
        for (owner, technology), group in groups.items()
    ]
