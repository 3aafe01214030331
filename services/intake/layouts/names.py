"""Knowing a table's name, or a column's header, however it is spelt."""

import re
from functools import cache
from typing import NamedTuple

from services.intake import bounds
from services.intake.layouts import data_miner, gridstatus
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Layout, squeezed

_FEEDS = (*data_miner.FEEDS, gridstatus.PRICES)


class Heading(NamedTuple):
    name: str  # squeezed
    remark: str = ""  # what it has in brackets


def split_header(cell: str) -> Heading:
    match = re.fullmatch(r"([^(\[]+)[(\[]([^)\]]*)[)\]][\s*]*", cell[: bounds.NAME_LENGTH])
    return Heading(name=squeezed(match[1]), remark=match[2].strip()) if match else Heading(name=squeezed(cell))


def header_names(cells: list[str]) -> set[str]:
    return {split_header(cell).name for cell in cells[: bounds.COLUMNS] if cell and cell[-1] != "."} - {""}


@cache
def _every_spelling() -> frozenset[str]:
    return frozenset(name for layout in (*TABLES.values(), *_FEEDS) for name in layout.spellings)


def known_headers(cells: list[str]) -> int:
    """How many of a row's cells head a column in some table."""
    return len(header_names([cell for cell in cells if cell.strip(" -.0123456789")]) & _every_spelling())


def tables_named_in(name: str) -> list[Layout]:
    """The table that a name spells, or those that it mentions, as offers_0815 does."""
    words = f"_{'_'.join(re.findall('[a-z]+', name.casefold()))}_"
    exact = [layout for table, layout in TABLES.items() if squeezed(table) == words.replace("_", "")]
    return exact or [layout for table, layout in TABLES.items() if f"_{table}_" in words]


def names_data(name: str) -> bool:
    """Does a file's name mention a table, or a feed that is read?"""
    return bool(tables_named_in(name)) or any(squeezed(feed) in squeezed(name) for feed in data_miner.NAMES)


def feed_with(names: set[str]) -> Layout | None:
    """The feed that these headers show, of those that are read."""
    for feed in _FEEDS:
        known = {feed.spellings[name] for name in names & feed.spellings.keys()}
        if len(known) > 2 and all(known.intersection(sign) for sign in feed.signs):
            return feed
    return None


def is_from_data_miner(names: set[str]) -> bool:
    """Its feeds mark each time as UTC or Eastern Prevailing Time. The list of nodes has no times."""
    times = (name for name in names if name.endswith(("utc", "ept")))
    return "pnodeid" in names or any(re.search("date|time|hour|beginning", name) for name in times)
