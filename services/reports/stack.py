"""The fleet's supply stack."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from models.errors import BadInputError
from models.hours import Instant, hour_ending
from models.table import Column, Table
from services.reports.columns import CAPPED, HE, HOUR, RESOURCE, SCHEDULE, tabulate_pairs
from services.rules import OperatingDay
from services.stack import Supply, supply_in


class _Place(NamedTuple):
    """Where a step ends."""

    hour: Instant
    load_mw: float | None
    cumulative_mw: float


def stack_table(supplies: Iterable[Supply], offered: bool = False) -> Table:
    """In force or, with `offered`, as it was before capping."""
    he = cache(hour_ending)
    steps = (
        (_Place(hour=supply.hour, load_mw=supply.load_mw, cumulative_mw=cumulative_mw), step)
        for supply in supplies
        for stack in [supply.offered if offered else supply.in_force]
        for step, cumulative_mw in zip(stack.steps, stack.cumulative_mw, strict=True)
    )
    return tabulate_pairs(
        steps,
        {
            HOUR: lambda place, _: place.hour,
            HE: lambda place, _: he(place.hour),
            RESOURCE: lambda _, step: step.resource,
            SCHEDULE: lambda _, step: step.schedule,
            Column("mw", "Step", "number", "MW"): lambda _, step: step.mw,
            Column("price", "Price", "money", "$/MWh"): lambda _, step: step.price,
            Column("cumulative_mw", "Cumulative", "number", "MW"): lambda place, _: place.cumulative_mw,
            CAPPED: lambda _, step: step.capped,
            Column("committed", "Committed", "flag"): lambda _, step: step.committed,
            Column("load_mw", "Load", "number", "MW"): lambda place, _: place.load_mw,
        },
    )


def stack(day: OperatingDay, he: str | None = None, offered: bool = False) -> Table:
    """Of every hour, or of the one with this hour ending."""
    hours = [hour for hour in day.hours if he in (None, hour_ending(hour))]
    if not hours:
        raise BadInputError(f"{day.day} has no hour ending {he}. It has {', '.join(map(hour_ending, day.hours))}.")
    return stack_table((supply_in(day, hour) for hour in hours), offered)
