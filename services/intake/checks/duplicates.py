"""Rows that say the same thing twice, or two things about the same thing."""

from collections.abc import Iterator
from itertools import chain, compress
from operator import attrgetter, eq, itemgetter
from typing import Any

from models.facts import Facts
from models.hours import ALWAYS, NEVER
from services.intake.notes import Notes, quoted
from services.intake.tables.columns import Layout
from services.intake.tables.layouts import TABLES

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


def _span(row: Any) -> tuple[int, int]:
    start = getattr(row, "start", None)
    return (ALWAYS, NEVER) if start is None else (start, row.end)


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
    groups: dict[Any, list[tuple[int, Any]]] = {}
    for at, row in enumerate(rows):
        # A temporary exception to limits is meant to overlap the standing ones.
        key = *(getattr(row, name) for name in layout.key or ()), getattr(row, "start", None) is None
        groups.setdefault(key, []).append((at, row))
    for group in groups.values():
        running: dict[Any, tuple[int, Any]] = {}  # for each set of values, the row that reaches furthest
        for at, row in sorted(group, key=lambda entry: _span(entry[1])):
            running = {values: entry for values, entry in running.items() if _span(entry[1])[1] > _span(row)[0]}
            for other_at, other in running.values():
                yield (other, row) if other_at < at else (row, other)
            values = _CONTENT(row._replace(start=None, end=None) if "from" in layout.named else row)
            if values not in running or _span(running[values][1])[1] < _span(row)[1]:
                running[values] = at, row


def _difference(layout: Layout, earlier: Any, later: Any) -> str | None:
    # Exceptions to limits are laid over each other parameter by parameter, so a blank contradicts nothing.
    layered = layout.name == "limits" and later.start is not None
    for column in layout.columns:
        values = getattr(earlier, column.field), getattr(later, column.field)
        if column.kind != "time" and values[0] != values[1] and not (layered and None in values):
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
            notes.fault(later.file, later.line, column, f"{message} Keep one of them.")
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


def settle_duplicates(facts: Facts, notes: Notes) -> None:
    """Repeats are dropped and conflicts are faults. Submissions may do either: later ones lie over earlier (R3)."""
    for name, rows in facts.tables().items():
        if len(rows) > 1 and not TABLES[name].submission:
            setattr(facts, name, _check_table(TABLES[name], rows, notes))
    _check_refs(facts, notes)
