"""Constraints, ranked by what they cap in an hour and in those that follow it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from models.hours import Instant
from services.reports.constraints import CappedHour


class Capped(NamedTuple):
    resources: frozenset[str]
    mw: float

    @classmethod
    def of(cls, hours: Iterable[CappedHour]) -> "Capped":
        sizes = {each.resource: each.mw for each in hours}
        return cls(resources=frozenset(sizes), mw=sum(sizes.values()))


class Ranked(NamedTuple):
    constraint: str
    markets: list[str]  # whose tests capped its resources
    by_hour: dict[Instant, Capped]


def totals(capped: Iterable[CappedHour], hours: Sequence[Instant]) -> dict[Instant, Capped]:
    by_hour = defaultdict[Instant, list[CappedHour]](list)
    for each in capped:
        by_hour[each.hour].append(each)
    return {hour: Capped.of(by_hour[hour]) for hour in hours}


def ranking(capped: Iterable[CappedHour], hours: Sequence[Instant]) -> list[Ranked]:
    """By the MW of the first hour, and then of the others. The two markets' tests of a constraint count together."""
    by_constraint = defaultdict[str, list[CappedHour]](list)
    for each in capped:
        if each.hour in hours:
            by_constraint[each.constraint or "Supplied results"].append(each)
    ranked = [
        Ranked(constraint=name, markets=sorted({each.market for each in its}), by_hour=totals(its, hours))
        for name, its in sorted(by_constraint.items())
    ]
    return sorted(ranked, key=lambda each: (-each.by_hour[hours[0]].mw, -sum(its.mw for its in each.by_hour.values())))
