"""Day-ahead commitments as they cleared. The rules' own spells are cut short by releases; what was sold is not."""

from itertools import groupby

from models.facts import Commitment
from models.hours import HOUR, Instant, ceil_hour, floor_hour
from services.rules import OperatingDay
from services.rules.commitments import decided_at
from services.settlement.records import Award


def awards_of(day: OperatingDay) -> dict[str, list[Award]]:
    """By resource. Rows that touch make one award, which may reach beyond the day."""
    covered: dict[str, dict[Instant, Commitment]] = {}
    for row in day.facts.commitments:
        if row.kind != "DA" or row.end is None or row.end <= day.hours.start or row.start >= day.hours.stop:
            continue
        if day.as_of is None or decided_at(row, day.hours, day.windows.results) <= day.as_of:
            hours = range(floor_hour(row.start), ceil_hour(row.end), HOUR)
            covered.setdefault(row.resource, {}).update(dict.fromkeys(hours, row))
    return {name: _joined(rows) for name, rows in covered.items()}


def _joined(rows: dict[Instant, Commitment]) -> list[Award]:
    awards = []
    for _, stretch in groupby(enumerate(sorted(rows)), key=lambda each: each[1] - each[0] * HOUR):
        hours = [hour for _, hour in stretch]
        own = frozenset(hour for hour in hours if rows[hour].self_scheduled)
        awards.append(Award(hours[0], hours[-1] + HOUR, rows[hours[0]].start_state, own))
    return awards
