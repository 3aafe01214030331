"""A table of results: what a report prints, a screen shows and an export writes."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

ColumnKind = Literal["text", "flag", "count", "number", "money", "list", "time", "day"]
"""A list is of numbers, a time is an Instant, and a day is a date."""


class Column(NamedTuple):
    name: str
    """What programs see. Once released it never changes."""
    title: str
    """What people see."""
    kind: ColumnKind = "text"
    unit: str = ""


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    """Values in the columns' order; None for nothing."""

    def records(self) -> list[dict[str, Any]]:
        names = [column.name for column in self.columns]
        return [dict(zip(names, row, strict=True)) for row in self.rows]
