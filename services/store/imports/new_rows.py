"""Telling an import's new rows from those that are already stored.

Rows are compared by value, so a file that has grown or was saved in another form adds only what is new. A row that
was stored before and has been corrected since is new again: it is the correction of the correction.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table
from sqlalchemy.sql import ColumnElement

from models.hours import NEVER, Instant
from models.tables import FACT_TABLES
from services.store.database.records import encode
from services.store.database.stored_values import Row, select_stored
from services.store.views.day_facts import overlapping
from services.store.views.scope import Scope
from services.store.views.standing_data import LATEST, STANDING_KEYS, Origin, StandingData

_NOT_CONTENT = ("id", "entry", "file", "line", "on_day", "offer_id")

# Where rows have no time of their own, the later stands over the earlier about the same subject and hours.
_SUBJECTS = {
    "offers": ("resource", "schedule", "configuration"),
    "limits": ("resource",),
    "constraints": ("constraint", "market"),
    "dispatch": ("market", "resource"),
    "tps_results": ("market", "resource"),
    "meter": ("resource",),
    "prices": ("market", "pnode"),
    "requirements": ("market",),
    "supply": ("market", "resource"),
    "load": (),
    "initial_state": ("resource",),
}
_FEW = 200  # resources, up to which the database is asked for theirs alone


class _Layer(NamedTuple):
    """A row among those about one subject."""

    position: int | None  # among the incoming rows; None for a stored row that none of them repeats
    id: int  # NEVER for a row that is not stored
    start: Instant
    end: Instant


def content_of(fact: Any) -> Any:
    """What a row says, wherever it came from."""
    return fact._replace(file="", line=0)


def _slices(table: Table, rows: Sequence[Any]) -> Iterator[tuple[list[int], ColumnElement[bool]]]:
    """Positions in `rows`, with where their stored likes would be. A day at a time keeps a month's import small."""
    everything = list(range(len(rows)))
    if "day" in table.c:
        by_day = defaultdict(list)
        for position, row in enumerate(rows):
            by_day[row.day].append(position)
        yield from ((positions, table.c.day == day) for day, positions in by_day.items())
    elif "start" in table.c:
        end = max(row.end or row.start for row in rows) + 1
        yield everything, overlapping(table, min(row.start for row in rows), end)
    else:
        name = "decided_at" if table.name == "approvals" else "submitted_at"
        times = list(map(attrgetter(name), rows))
        yield everything, table.c[name].between(min(times), max(times))


def stored_ids(connection: Connection, name: str, rows: Sequence[Any], step: Callable[[int], None]) -> list[int | None]:
    """For each row of a dated table, the id of the stored row that it repeats, or None if it is new."""
    table = FACT_TABLES[name]
    content = [column for column in table.c if column.name not in _NOT_CONTENT]
    ids: list[int | None] = [None] * len(rows)
    for positions, where in _slices(table, rows) if rows else ():
        query = select_stored(connection, [table.c.id, *content]).where(where)
        if "resource" in table.c and len(resources := {rows[position].resource for position in positions}) <= _FEW:
            query = query.where(table.c.resource.in_(resources))
        if stored := dict(sorted((row[0], row[1:]) for row in connection.execute(query))):
            incoming = encode(content, [rows[position] for position in positions], {})
            if name == "prices":
                incoming = _as_first_stored(
                    incoming, [column.name for column in content].index("version"), set(stored.values())
                )
            matches = _match(incoming, stored)
            if name in _SUBJECTS and any(matches):
                _drop_overlaid(name, [column.name for column in content], incoming, matches, stored)
            for position, match in zip(positions, matches, strict=True):
                ids[position] = match
        step(len(positions))
    return ids


def _as_first_stored(incoming: list[Row], position: int, stored: set[Row]) -> list[Row]:
    """Release 0.1.0 kept no price's version. A price that it stored is the same price when its version is read."""
    bare = ((*row[:position], None, *row[position + 1 :]) for row in incoming)
    return [old if old in stored and row not in stored else row for row, old in zip(incoming, bare, strict=True)]


def _match(incoming: list[Row], stored: dict[int, Row]) -> list[int | None]:
    """Each stored row answers for one incoming row only: two like rows in a file are two submissions."""
    wanted = Counter(incoming)
    likes: dict[Row, list[int]] = defaultdict(list)
    for number, row in reversed(stored.items()):
        if len(likes.get(row, ())) < wanted[row]:
            likes[row].append(number)
    return [likes[row].pop() if likes.get(row) else None for row in incoming]


def _drop_overlaid(
    name: str, columns: list[str], incoming: list[Row], matches: list[int | None], stored: dict[int, Row]
) -> None:
    """Unmatch each row that would not otherwise stand as it does in the file: a later row lies over its stored like."""
    naming = [columns.index(column) for column in _SUBJECTS[name]]
    span = itemgetter(columns.index("start"), columns.index("end")) if "start" in columns else lambda row: (None, None)
    time_column = columns.index("submitted_at") if "submitted_at" in columns else None

    subjects: dict[Hashable, list[_Layer]] = defaultdict(list)

    def note(row: Row, position: int | None, number: int) -> None:
        if time_column is None or row[time_column] is None:
            start, end = span(row)
            daily = start is None  # a layer of its own (R3)
            subjects[daily, *(row[i] for i in naming)].append(_Layer(position, number, start or 0, end or NEVER))

    matched = set(matches)
    for number, row in stored.items():
        if number not in matched:
            note(row, None, number)
    for position, row in enumerate(incoming):
        note(row, position, matches[position] or NEVER)

    for rows in subjects.values():
        edges = sorted({edge for layer in rows for edge in (layer.start, layer.end)})
        latest = [0] * len(edges)
        for layer in rows:
            number, covered = layer.id, slice(bisect_left(edges, layer.start), bisect_left(edges, layer.end))
            if layer.position is not None and max(latest[covered], default=0) > number:
                matches[layer.position], number = None, NEVER
            latest[covered] = [max(number, before) for before in latest[covered]]


def standing_changes(
    connection: Connection, name: str, rows: Sequence[Any], origin: Origin, upto: int
) -> list[tuple[Any, Any]]:
    """The rows of a standing table that would change it, each with the row that it replaces, or None."""
    if not rows:
        return []
    constraints = {row.constraint for row in rows} if name == "dfax" else ()
    last = {STANDING_KEYS[name](row): row for row in rows}
    changes = {}
    for day in dict.fromkeys(day for day in (LATEST, origin.last_day, origin.first_day) if day):
        standing = StandingData(connection, day, Scope(upto))
        held = standing.held(name, constraints)
        for key, row in last.items():
            if key not in held:
                changes[key] = (row, None)
            elif content_of(row) != content_of(held[key].row) and standing.replaces(origin, held[key].origin):
                changes[key] = (row, held[key].row)
    # Data Miner names a unit and knows nothing else of it.
    changed = [changes[key] for key in last if key in changes]
    return [(row, replaced) for row, replaced in changed if not (replaced and getattr(row, "masked", False))]
