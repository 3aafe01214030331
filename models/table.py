"""A table of results: what a report prints, a screen shows and an export writes."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Column(NamedTuple):
    name: str
    """What programs see. Once released it never changes."""
    title: str
    """What people see."""
    kind: str = "text"
    """text, flag, count, number, money, list (of numbers), time (an Instant) or day (a date)."""
    unit: str = ""


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    """Values in the columns' order; None for nothing."""

    def records(self) -> list[dict[str, Any]]:
        names = [column.name for column in self.columns]
        return [dict(zip(names, row, strict=True)) for row in self.rows]
