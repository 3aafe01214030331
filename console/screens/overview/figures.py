"""The Overview's figures on capping."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from models.hours import HOUR, Instant, floor_hour, hour_ending
from models.table import Column, Table
from services.reports.constraints import CappingReader
from services.rules import OperatingDay
from services.shift.ranking import Capped, Ranked, ranking, totals

HOURS_RANKED = 3


class Figures(NamedTuple):
    day: date
    by_hour: dict[Instant, Capped]
    """Every hour of the day."""
    soon: dict[Instant, Capped]
    """The hour in progress and the next two. On another day, they begin at its peak."""
    is_current: bool
    ranked: list[Ranked]


class FigureMaker:
    """For one worker at a time."""

    def __init__(self) -> None:
        self._day, self._next_day = CappingReader(), CappingReader()

    def figures(self, view: OperatingDay, live: Sequence[OperatingDay], moment: Instant) -> Figures:
        """Late in a live day, the next hours are tomorrow's."""
        capped, first, known_until = self._day.capped_hours(view), floor_hour(moment), view.hours.stop
        by_hour, is_current = totals(capped, view.hours), first in view.hours
        if not is_current:
            first = max(view.hours, key=lambda hour: by_hour[hour].mw)
        elif view in live[:-1] and first + HOURS_RANKED * HOUR > known_until:
            capped, known_until = capped + self._next_day.capped_hours(live[-1]), live[-1].hours.stop
        hours = range(first, known_until, HOUR)[:HOURS_RANKED]
        return Figures(
            day=view.day,
            by_hour=by_hour,
            soon=totals(capped, hours),
            is_current=is_current,
            ranked=ranking(capped, hours),
        )


def ranking_table(figures: Figures) -> Table:
    """After the constraint and its tests, two columns for each hour."""
    columns = [Column("constraint", "Constraint"), Column("markets", "Test")]
    for he in map(hour_ending, figures.soon):
        columns += [Column(f"he{he}_mw", f"HE {he} MW", "count"), Column(f"he{he}_resources", "Units", "count")]
    rows = [
        (
            each.constraint,
            ", ".join(each.markets),
            *(figure for capped in each.by_hour.values() for figure in (round(capped.mw), len(capped.resources))),
        )
        for each in figures.ranked
    ]
    return Table(columns, rows)


def hour_of_column(figures: Figures, column: int) -> Instant:
    return list(figures.soon)[max(column // 2 - 1, 0)]
