"""Telling an import's new rows from those that are already stored.

Rows are compared by value, so a file that has grown or was saved in another form adds only what is new. A row that
was stored before and has been corrected by a file since is new again: it is the correction of the correction. So is
a row of a voided import. But what an operator took back row by row stays so, for a feed will go on repeating it.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, and_, or_
from sqlalchemy.sql import ColumnElement

from models.hours import NEVER, Instant
from models.tables import FACT_TABLES
from services.store.database.records import encode, fetch_stored
from services.store.database.stored_values import Row, select_stored
from services.store.views.day_facts import overlapping
from services.store.views.scope import PRESENT
from services.store.views.standing_data import LATEST, STANDING_KEYS, Origin, StandingData, StandingRow, undated
from services.store.views.taken_back import voiders, withdrawn_rows

_NOT_CONTENT = ("id", "entry", "file", "line", "on_day", "offer_id")

# Where rows have no time of their own, the later stands over the earlier about the same subject and hours.
OVERLAID = {
    "offers": ("resource", "schedule", "configuration"),
    "limits": ("resource",),
    "constraints": ("constraint", "market"),
    "dispatch": ("market", "resource"),
    "tps_results": ("market", "resource"),
    "meter": ("resource",),
    "prices": ("market", "pnode", "version"),
    "requirements": ("market",),
    "supply": ("market", "resource"),
    "load": (),
    "initial_state": ("resource",),
}
SUBJECTS = OVERLAID | {
    "commitments": ("resource", "kind"),
    "conditions": ("kind", "zone"),
    "elections": ("resource",),
    "approvals": ("ref",),
    "ancillary": ("resource", "product"),
    "prices": ("market", "pnode"),
}
"""What a row of each dated table is about."""

_FEW = 200  # resources, up to which the database is asked for theirs alone


class _Layer(NamedTuple):
    """A row among those about one subject."""

    position: int | None  # among the incoming rows; None for a stored row that none of them repeats
    id: int  # NEVER for a row that is not stored
    start: Instant
    end: Instant


class Compared(NamedTuple):
    """Some rows of a dated table against the store."""

    ids: list[int | None]  # for each, the stored row that it repeats; None if it is new
    taken_back: list[Any]  # those that repeat a row which an operator has voided, corrected or ended
    relied_on: set[int]  # the entries but for which it would have come out otherwise


def content_of(fact: Any) -> Any:
    """What a row says, wherever it came from."""
    return fact._replace(file="", line=0)


def slices(table: Table, rows: Sequence[Any]) -> Iterator[tuple[list[int], ColumnElement[bool]]]:
    """Positions in `rows`, with where their stored likes would be. A day at a time keeps a month's import small."""
    everything = list(range(len(rows)))
    if "day" in table.c:
        by_day = defaultdict(list)
        for position, row in enumerate(rows):
            by_day[row.day].append(position)
        yield from ((positions, table.c.day == day) for day, positions in by_day.items())
    elif "start" in table.c:
        end = max(row.end or row.start for row in rows) + 1
        start = min(row.start for row in rows)
        open_ended = and_(table.c.on_day.is_(None), table.c.end.is_(None), table.c.start.between(start, end))
        yield everything, or_(overlapping(table, start, end), open_ended)
    else:
        name = "decided_at" if table.name == "approvals" else "submitted_at"
        times = list(map(attrgetter(name), rows))
        yield everything, table.c[name].between(min(times), max(times))


def of_resources(table: Table, rows: Iterable[Any]) -> list[ColumnElement[bool]]:
    resources = {row.resource for row in rows} if "resource" in table.c else None
    return [table.c.resource.in_(resources)] if resources and len(resources) <= _FEW else []


def compare(
    connection: Connection, name: str, rows: Sequence[Any], again: bool, step: Callable[[int], None]
) -> Compared:
    """With `again`, a row that an operator has taken back is new as well."""
    table, voider_of = FACT_TABLES[name], voiders(connection) if rows else {}
    content = [column for column in table.c if column.name not in _NOT_CONTENT]
    names = [column.name for column in content]
    compared = Compared(ids=[None] * len(rows), taken_back=[], relied_on=set())

    def subject(row: Row) -> Row:
        return tuple(row[names.index(column)] for column in SUBJECTS[name])

    for positions, where in slices(table, rows) if rows else ():
        query = select_stored(connection, [table.c.id, table.c.entry, *content])
        found = connection.execute(query.where(where, *of_resources(table, (rows[each] for each in positions)))).all()
        if found:
            entry_of = {row.id: row.entry for row in found}
            stored = dict(sorted((row.id, row[2:]) for row in found))
            incoming = encode(content, [rows[position] for position in positions], {})
            if name == "prices":
                incoming = _as_first_stored(incoming, names.index("version"), set(stored.values()))
            voided = {number: voider_of[entry] for number, entry in entry_of.items() if entry in voider_of}
            withdrawn = withdrawn_rows(connection, name, entry_of.keys() - voided.keys())
            by_hand = {number: each.entry for number, each in withdrawn.items() if each.action != "import"}
            standing = {n: row for n, row in stored.items() if n not in voided and n not in withdrawn}
            matches = _match(incoming, standing)
            if name in OVERLAID and any(matches):
                _drop_overlaid(name, names, incoming, matches, standing)
            if by_hand and not again:
                new = [index for index, match in enumerate(matches) if match is None]
                likes = _match([incoming[index] for index in new], {n: stored[n] for n in sorted(by_hand)})
                for index, like in zip(new, likes, strict=True):
                    matches[index] = like
                    compared.taken_back.extend([rows[positions[index]]] if like else [])
            for position, match in zip(positions, matches, strict=True):
                compared.ids[position] = match
            compared.relied_on.update(entry_of[match] for match in matches if match)
            if gone := voided | (by_hand if again else {}):
                subjects = set(map(subject, incoming))
                compared.relied_on.update(entry for n, entry in gone.items() if subject(stored[n]) in subjects)
        step(len(positions))
    return compared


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
    naming = [columns.index(column) for column in OVERLAID[name]]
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


class StandingChanges(NamedTuple):
    replacing: dict[Any, StandingRow | None]  # each row that would change the table, with the row that it replaces
    relied_on: set[int]


def standing_changes(connection: Connection, name: str, rows: Sequence[Any], origin: Origin) -> StandingChanges:
    table, key_of = FACT_TABLES[name], STANDING_KEYS[name]
    constraints = {row.constraint for row in rows} if name == "dfax" else ()
    last = {key_of(row): row for row in rows}
    replaced: dict[Any, StandingRow | None] = {}
    holders: dict[Any, set[int]] = defaultdict(set)
    for day in dict.fromkeys(day for day in (LATEST, origin.last_day, origin.first_day) if day and rows):
        standing = StandingData(connection, day, PRESENT)
        held = standing.held(name, constraints)
        for key, row in last.items():
            if key not in held:
                replaced[key] = None
            elif content_of(row) != content_of(held[key].row) and standing.replaces(origin, held[key].origin):
                # Data Miner names a unit and knows nothing else of it.
                replaced |= {} if getattr(row, "masked", False) else {key: held[key]}
            if key in held:
                holders[key].add(held[key].origin.entry)
    relied_on = {entry for key, entries in holders.items() if key not in replaced for entry in entries}
    if rows and (voider_of := voiders(connection)):
        voided = fetch_stored(connection, name, table.c.entry.in_(PRESENT.voided()), *undated(table))
        relied_on.update(voider_of[row.entry] for row in voided if key_of(row.fact) in last)
    return StandingChanges(replacing={last[key]: replaced[key] for key in last if key in replaced}, relied_on=relied_on)
