"""Day-ahead commitments as they cleared. The rules' own spells are cut short by releases; what was sold is not."""

from itertools import count, takewhile

from models.facts import Commitment
from models.hours import HOUR, Instant, ceil_hour, floor_hour
from services.rules import OperatingDay, decided_at
from services.settlement.records import Award


def awards_of(day: OperatingDay) -> dict[str, list[Award]]:
    """By resource. Rows that touch make one award, which may reach beyond the day."""
    covered: dict[str, dict[Instant, Commitment]] = {}
    for row in day.facts.commitments:
        if row.kind != "DA" or row.end is None or not row.touches(day.hours):
            continue
        if day.as_of is None or decided_at(row, day.hours, day.windows.results) <= day.as_of:
            hours = range(floor_hour(row.start), ceil_hour(row.end), HOUR)
            covered.setdefault(row.resource, {}).update(dict.fromkeys(hours, row))
    return {name: _joined(rows) for name, rows in covered.items()}


def _joined(rows: dict[Instant, Commitment]) -> list[Award]:
    awards = []
    for first in sorted(hour for hour in rows if hour - HOUR not in rows):
        hours = list(takewhile(rows.__contains__, count(first, HOUR)))
        own = frozenset(hour for hour in hours if rows[hour].self_scheduled)
        awards.append(
            Award(start=hours[0], end=hours[-1] + HOUR, start_state=rows[hours[0]].start_state, self_scheduled=own)
        )
    return awards
