"""Columns that several reports have, and making a table from what each column shows."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from models.table import Column, Table

_Item = TypeVar("_Item")
_Part = TypeVar("_Part")

RESOURCE = Column("resource", "Resource")
SUPPLIER = Column("supplier", "Supplier")
HOUR = Column("hour", "Hour beginning", "time")
HE = Column("he", "HE")
SCHEDULE = Column("schedule", "Schedule", "count")
CAPPED = Column("capped", "Capped", "flag")
FLAGS = Column("flags", "Flags")
WHY = Column("why", "Why")


def tabulate(items: Iterable[_Item], cells: Mapping[Column, Callable[[_Item], object]]) -> Table:
    """A row for each item."""
    return Table(tuple(cells), [tuple([cell(item) for cell in cells.values()]) for item in items])


def tabulate_pairs(
    pairs: Iterable[tuple[_Item, _Part]], cells: Mapping[Column, Callable[[_Item, _Part], object]]
) -> Table:
    """A row for each pair, such as a test and one supplier's score in it."""
    return Table(tuple(cells), [tuple([cell(item, part) for cell in cells.values()]) for item, part in pairs])
