"""How old a day's data is."""

from bisect import bisect_right, insort

from models.audit import Entry
from models.hours import NEVER, Instant
from services.rules import OperatingDay

_TIMES = {
    "offers": "submitted_at",
    "ancillary": "submitted_at",
    "elections": "submitted_at",
    "commitments": "decided_at",
    "approvals": "decided_at",
    "conditions": "declared_at",
}


class Arrivals:
    """The times at which a day's rows were sent. Facts only grow, so each is looked at once."""

    def __init__(self) -> None:
        self._times: list[Instant] = []
        self._seen: dict[str, list[object]] = {}

    def newest(self, view: OperatingDay, stored: Entry | None) -> Instant | None:
        """The last of those times, or of the day's latest import if that is later, that the view has reached."""
        tables = view.facts.tables()
        if any(
            rows and (len(tables[name]) < len(rows) or tables[name][0] is not rows[0])
            for name, rows in self._seen.items()
        ):
            self._times, self._seen = [], {}
        for name, field in _TIMES.items():
            new = tables[name][len(self._seen.get(name, ())) :]
            for time in sorted({getattr(row, field) for row in new} - {None}):
                insort(self._times, time)
            self._seen[name] = tables[name]
        until = NEVER if view.as_of is None else view.as_of
        times = self._times[: bisect_right(self._times, until)][-1:]
        if stored and stored.recorded_at <= until:
            times.append(stored.recorded_at)
        return max(times, default=None)
