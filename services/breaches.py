"""Parameters that were offered less flexible than their limits (R5), on any schedule, in force or not.

The price schedule counts. R5 lets it run as offered, so its breaches are the ones that can take effect.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from models.decisions import Breach
from models.hours import Instant
from services.rules import CEILINGS, FLOORS, Offers, OperatingDay, breaches

_PARAMETERS = (*CEILINGS, *FLOORS)


class _Stretch(NamedTuple):
    """A breach in one configuration, over hours in which neither the offer nor the limit changes."""

    schedule: int
    configuration: str
    positions: range
    breach: Breach


class ScheduleBreach(NamedTuple):
    """One parameter of one schedule over the day. The figures are those of its widest breach."""

    resource: str
    schedule: int
    parameter: str
    offered: float
    limit: float
    hour: Instant  # the first of the widest breach
    hours: list[Instant]
    configurations: list[str]  # that breach it, the widest first; none unless it is a combined cycle


def _stretches(offers: Offers) -> Iterator[_Stretch]:
    limits = offers.unit.limits
    if not any(limits):
        return
    for first, end in pairwise([*offers.turning_points(), len(limits)]):
        for configuration, schedules in offers.layers.items():
            for schedule in schedules:
                sent = offers.as_sent(schedule, first, configuration) if first < end else None
                for breach in breaches(sent, limits[first]) if sent else ():
                    yield _Stretch(
                        schedule=schedule, configuration=configuration, positions=range(first, end), breach=breach
                    )


def breaches_of(day: OperatingDay, name: str) -> list[ScheduleBreach]:
    """In the offers as they stand for each hour, by schedule and then parameter."""
    found: defaultdict[tuple[int, str], list[_Stretch]] = defaultdict(list)
    for stretch in _stretches(day.offers(name)):
        found[stretch.schedule, stretch.breach.parameter].append(stretch)
    merged = [_merged(day, name, alike) for alike in found.values()]
    return sorted(merged, key=lambda each: (each.schedule, _PARAMETERS.index(each.parameter)))


def _merged(day: OperatingDay, name: str, alike: list[_Stretch]) -> ScheduleBreach:
    by_width = sorted(alike, key=lambda each: -abs(each.breach.offered - each.breach.limit))
    widest = by_width[0]
    return ScheduleBreach(
        resource=name,
        schedule=widest.schedule,
        parameter=widest.breach.parameter,
        offered=widest.breach.offered,
        limit=widest.breach.limit,
        hour=day.hours[widest.positions.start],
        hours=sorted({day.hours[position] for each in alike for position in each.positions}),
        configurations=list(dict.fromkeys(each.configuration for each in by_width if each.configuration)),
    )


def breaches_on(day: OperatingDay) -> list[ScheduleBreach]:
    return [breach for name in sorted(day.resources) for breach in breaches_of(day, name)]


def breaching(day: OperatingDay) -> frozenset[str]:
    """The resources that have any."""
    return frozenset(name for name in day.resources if any(_stretches(day.offers(name))))


def hours_in_effect(day: OperatingDay, breach: ScheduleBreach) -> int:
    """The committed hours in which the resource runs on the schedule with the parameter not held to its limit."""
    return sum(
        any(each.parameter == breach.parameter for each in breaches(offer, day.limits(breach.resource, status.hour)))
        for status in day.statuses(breach.resource)
        if status.schedule == breach.schedule and (offer := day.final_offer(status))
    )
