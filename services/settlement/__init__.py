"""Settlement estimates (R21 to R23): operating reserve credits and lost opportunity cost, from a day's `meter` table.

    for statement in settle(day):
        print(statement.resource, statement.da_credit, why_statement(statement))

A figure that cannot be worked out, for want of a price or an offer, is NaN, and so is every sum that it is part of.
`known` turns that into None.
"""

from collections.abc import Iterator

from models.progress import Progress, silent
from services.rules import OperatingDay
from services.settlement.areas import credited_areas
from services.settlement.awards import awards_of
from services.settlement.meter import readings_of
from services.settlement.reasons import (
    caveats,
    missing_from,
    money,
    why_day_ahead,
    why_hour,
    why_segment,
    why_statement,
)
from services.settlement.records import Segment, SettledHour, Statement, known
from services.settlement.reserves import statement_of
from services.settlement.runs import runs_of

__all__ = [
    "Segment",
    "SettledHour",
    "Statement",
    "caveats",
    "credited_areas",
    "known",
    "missing_from",
    "money",
    "settle",
    "why_day_ahead",
    "why_hour",
    "why_segment",
    "why_statement",
]


def settle(day: OperatingDay, progress: Progress = silent) -> Iterator[Statement]:
    """One statement for each resource that is metered in the day."""
    readings = readings_of(day)
    awards = awards_of(day) if readings else {}
    online = {row.resource: bool(row.mw or row.hours_online) for row in day.facts.initial_state if row.day == day.day}
    for done, (name, metered) in enumerate(readings.items()):
        progress(done / len(readings), f"Estimating credits for {day.day}")
        runs = runs_of(day, name, awards.get(name, []), metered, online.get(name, False))
        yield statement_of(day, name, runs, metered)
