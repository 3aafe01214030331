"""What a table's declaration is made of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, Literal, NamedTuple

from services.intake import bounds

Kind = Literal["name", "text", "number", "whole", "flag", "keyword", "day", "time", "utc", "unread"]


def squeezed(name: str) -> str:
    """A header, keyword or table name without what people vary: case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


class Column(NamedTuple):
    name: str
    kind: Kind
    help: str = ""
    required: bool = False
    unit: str = ""
    words: tuple[str, ...] = ()
    low: float = -inf
    high: float = inf
    serial: bool = False  # a name that is often a number, which some programs save as 42.0

    @property
    def field(self) -> str:
        """Its name in the record."""
        return {"from": "start", "to": "end"}.get(self.name, self.name)


_HOUR_ENDING = ("he", "hourending")
SPAN_COLUMNS: Mapping[str, str] = {
    **dict.fromkeys(("day", "date", "operatingday", "operatingdate"), "day"),
    **dict.fromkeys(_HOUR_ENDING, "he"),
    **{
        spelling: column
        for column, words in (("from_he", ("from", "first", "start")), ("to_he", ("to", "last", "end")))
        for word in words
        for hour in _HOUR_ENDING
        for spelling in (word + hour, hour + word)
    },
}
"""The headers that can stand in for `from` and `to`, squeezed, and what we call them."""


@dataclass(frozen=True, eq=False)
class Layout:
    """A table as it stands in a file."""

    name: str
    record: Any
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] | None = None  # the fields that say what a row is about, besides its span
    submission: bool = False  # the rules judge its rows, so the reader does not
    span_days: int = bounds.SPAN_DAYS
    one_of: tuple[tuple[str, ...], ...] = ()  # sets of columns, of each of which a file needs at least one
    signs: tuple[tuple[str, ...], ...] = ()  # a feed is known by a column from each of these sets

    @cached_property
    def named(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Each squeezed header that this table takes, and its column."""
        spans = SPAN_COLUMNS if "from" in self.named else {}
        return {**spans, **{squeezed(name): name for name in self.named}}

    def default(self, column: Column) -> Any:
        return self.record._field_defaults.get(column.field)
