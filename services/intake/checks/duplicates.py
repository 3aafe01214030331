"""Rows that say the same thing twice, or two things about the same thing."""

from collections.abc import Iterator
from itertools import chain, compress
from operator import attrgetter, eq, itemgetter
from typing import Any, NamedTuple

from models.facts import Facts, NodePrice
from models.hours import ALWAYS, NEVER, Instant
from services.intake.faults import Notes, quoted
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Layout
from services.intake.stored import Stored

_CONTENT = itemgetter(slice(-2))  # all but the file and the line


def _where(row: Any, seen_from: Any) -> str:
    return f"line {row.line}" + ("" if row.file == seen_from.file else f" of {row.file}")


def _without_repeats(rows: list[Any], notes: Notes) -> list[Any]:
    first: dict[Any, Any] = {}
    warned = set()
    for row in rows:
        earlier = first.setdefault(_CONTENT(row), row)
        if earlier is not row and row.file not in warned:
            warned.add(row.file)
            message = f"The row repeats {_where(earlier, row)}. This and any other repeated row count once."
            notes.warn(row.file, row.line, None, message)
    return list(first.values())


class _Placed(NamedTuple):
    """A row, with its span and its place in its table."""

    start: Instant
    order: int
    end: Instant
    row: Any


def _may_clash(layout: Layout, rows: list[Any]) -> bool:
    """A quick look, since nearly every table is free of duplicates."""
    if layout.key is None:
        return len(set(map(_CONTENT, rows))) < len(rows)
    if "from" not in layout.named:
        return len(set(map(attrgetter(*layout.key), rows))) < len(rows)
    if not layout.named["from"].required or not layout.key:
        return True
    ordered = sorted(rows, key=attrgetter(*layout.key, "start"))
    keys = list(map(attrgetter(*layout.key), ordered))
    neighbours = compress(zip(ordered, ordered[1:], strict=False), map(eq, keys, keys[1:]))  # noqa: RUF007
    return any(later.start < earlier.end for earlier, later in neighbours)


def _overlaps(layout: Layout, rows: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Pairs of rows, in the order of their files, that are about the same thing at the same time."""
    groups: dict[Any, list[_Placed]] = {}
    for order, row in enumerate(rows):
        standing = getattr(row, "start", None) is None
        start, end = (ALWAYS, NEVER) if standing else (row.start, NEVER if row.end is None else row.end)
        # An exception to limits is meant to overlap the standing ones, and a dated change the undated row.
        key = *(getattr(row, name) for name in layout.key or ()), standing, getattr(row, "effective", None)
        groups.setdefault(key, []).append(_Placed(start=start, order=order, end=end, row=row))
    for group in groups.values():
        running: dict[Any, _Placed] = {}  # for each set of values, the row that reaches furthest
        for placed in sorted(group, key=attrgetter("start", "end")):
            running = {values: other for values, other in running.items() if other.end > placed.start}
            for other in running.values():
                yield (other.row, placed.row) if other.order < placed.order else (placed.row, other.row)
            values = _CONTENT(placed.row._replace(start=None, end=None) if "from" in layout.named else placed.row)
            if values not in running or running[values].end < placed.end:
                running[values] = placed


def _difference(layout: Layout, earlier: Any, later: Any) -> str | None:
    # Exceptions to limits are laid over each other parameter by parameter, so a blank contradicts nothing.
    layered = layout.name == "limits" and later.start is not None
    for column in layout.columns:
        was, now = getattr(earlier, column.field), getattr(later, column.field)
        if (
            column.kind != "time"
            and column.name != "version"
            and was != now
            and not (layered and (None in (was, now) or column.kind != "number"))
        ):
            return column.name
    return None


def _check_table(layout: Layout, rows: list[Any], notes: Notes) -> list[Any]:
    if not _may_clash(layout, rows):
        return rows
    rows = _without_repeats(rows, notes)
    named: set[int] = set()
    for earlier, later in _overlaps(layout, rows) if layout.key is not None else ():
        if id(later) not in named and (column := _difference(layout, earlier, later)):
            named.add(id(later))
            about = [f"{name} {quoted(str(getattr(later, name)))}" for name in layout.key or ()]
            about += ["the same time"] if getattr(later, "start", None) else []
            message = f"The row conflicts with {_where(earlier, later)}, which is also for {' and '.join(about)}."
            by_name = layout.name == "prices" and later.pnode == later.pnode_name
            advice = (
                "If they are two nodes of one name, download them with their ids." if by_name else "Keep one of them."
            )
            notes.fault(later.file, later.line, column, f"{message} {advice}")
    return rows


def _check_refs(facts: Facts, notes: Notes) -> None:
    first: dict[str, Any] = {}
    repeats = set()
    tables = [rows for name, rows in facts.tables().items() if TABLES[name].submission]
    for row in filter(attrgetter("ref"), chain(*tables)):
        earlier = first.setdefault(row.ref, row)
        if earlier is row:
            continue
        if _CONTENT(earlier) == _CONTENT(row):
            repeats.add(id(row))
            notes.warn(row.file, row.line, "ref", f"The row repeats {_where(earlier, row)}, and counts once.")
        else:
            message = f"{quoted(row.ref)} is already the ref of {_where(earlier, row)}. A ref labels one row only."
            notes.fault(row.file, row.line, "ref", message)
    for rows in tables if repeats else ():
        rows[:] = [row for row in rows if id(row) not in repeats]


def _latest_versions(prices: list[NodePrice]) -> list[NodePrice]:
    """PJM corrects a price by publishing it again under a higher version, so two downloads need not agree."""
    about = attrgetter("market", "pnode", "start", "end")
    lowest = min((row.version for row in prices if row.version is not None), default=0)
    highest: dict[Any, int] = {}
    for row in prices:
        if row.version is not None and row.version > lowest:
            highest[about(row)] = max(row.version, highest.get(about(row), lowest))
    if not highest:
        return prices
    return [row for row in prices if row.version is None or row.version == highest.get(about(row), lowest)]


def settle_duplicates(facts: Facts, notes: Notes) -> None:
    """Repeats are dropped and conflicts are faults. Submissions may do either: later ones lie over earlier (R3)."""
    facts.prices = _latest_versions(facts.prices)
    for name, rows in facts.tables().items():
        if len(rows) > 1 and not TABLES[name].submission:
            setattr(facts, name, _check_table(TABLES[name], rows, notes))
    _check_refs(facts, notes)


def settle_masked(facts: Facts, stored: Stored) -> None:
    """Data Miner's units stand in only for resources that nothing else describes."""
    described = {row.resource for row in facts.resources if not row.masked}.union(
        row.resource for row in stored.resources
    )
    kept = []
    for row in facts.resources:
        if not row.masked or row.resource not in described:
            described.add(row.resource)
            kept.append(row)
    facts.resources = kept
