"""Standing data: the tables that have no day of their own, and which of a key's rows holds on a day."""

from collections.abc import Callable, Collection
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, FromClause, Select, Table, and_, bindparam, case, func, select, union_all
from sqlalchemy.sql import ColumnElement

from models.hours import NEVER, Instant, day_of, hours_of
from models.tables import FACT_TABLES, audit
from services.store.database.records import fetch_stored
from services.store.views.scope import Scope, is_followed_live

KEY_COLUMNS = {
    "resources": ("resource",),
    "configurations": ("resource", "configuration"),
    "limits": ("resource",),
    "dfax": ("constraint", "resource"),
    "ramp_rates": ("resource", "mw"),
    "transitions": ("resource", "from_configuration", "to_configuration"),
}
STANDING_KEYS: dict[str, Callable[[Any], Any]] = {name: attrgetter(*columns) for name, columns in KEY_COLUMNS.items()}

LATEST = date(9000, 1, 1)
"""A day on which the latest of everything holds."""


def undated(table: FromClause) -> list[ColumnElement[bool]]:
    """Of a standing table. The register's dated changes and exceptions lie over these rows (models.register)."""
    return [table.c[name].is_(None) for name in ("on_day", "end", "start", "effective") if name in table.c]


class Origin(NamedTuple):
    """When a batch was recorded, and the operating days that it came with."""

    recorded_at: Instant
    first_day: date | None
    last_day: date | None
    entry: int = 0
    corrects: bool = False  # it mends a stored row, so it is never too late for a day

    @property
    def begins(self) -> date:
        return self.first_day or day_of(self.recorded_at)


class StandingRow(NamedTuple):
    origin: Origin
    row: Any


class StandingData:
    """The standing data of one day."""

    def __init__(self, connection: Connection, day: date, scope: Scope) -> None:
        self._connection, self._day, self._scope = connection, day, scope
        self._closed_at = hours_of(day).stop if is_followed_live(connection, day, scope) else NEVER

    def _only_fills(self, batch: Origin) -> bool:
        too_late = batch.recorded_at >= self._closed_at and not batch.corrects
        return too_late or (batch.first_day or date.min) > self._day

    def replaces(self, new: Origin, old: Origin) -> bool:
        """The later row holds, unless it came too late for this day, or with other days than this."""
        if self._only_fills(new):
            return False
        # Loading an old day as history must not undo what newer days brought.
        history = new.last_day and new.last_day < min(self._day, old.begins)
        return not history or (old.first_day or date.min) > self._day

    def held(self, name: str, constraints: Collection[str] = ()) -> dict[Any, StandingRow]:
        """By key, in the order in which the keys first came. Of `dfax`, only the constraints named."""
        table, key_of = FACT_TABLES[name], STANDING_KEYS[name]
        where = undated(table)
        if name == "dfax":
            where.append(table.c.constraint.in_(constraints))
        recorded = self._origins(select(table.c.entry).where(*where))
        by = NEVER if self._scope.recorded_by is None else self._scope.recorded_by
        origins = {origin.entry: origin for origin in recorded if origin.recorded_at <= by}
        where += [_among(table, origins, recorded), *self._scope.standing(table)]
        if len(origins) > 2:
            where = [table.c.id.in_(self._contenders(table, where, list(origins.values())))]
        held: dict[Any, StandingRow] = {}
        for _, entry, row in fetch_stored(self._connection, name, *where) if origins else ():
            key, origin = key_of(row), origins[entry]
            if key not in held or held[key].origin is origin or self.replaces(origin, held[key].origin):
                held[key] = StandingRow(origin=origin, row=row)
        return held

    def _origins(self, entries: Select[int]) -> list[Origin]:
        query = select(*audit.c["id", "recorded_at", "first_day", "last_day", "action"]).order_by(audit.c.id)
        query = query.where(audit.c.id.in_(entries), audit.c.id <= self._scope.upto)
        return [
            Origin(recorded_at=recorded_at, first_day=first, last_day=last, entry=entry, corrects=action == "correct")
            for entry, recorded_at, first, last, action in self._connection.execute(query)
        ]

    def _contenders(self, table: Table, where: list[ColumnElement[bool]], origins: list[Origin]) -> Any:
        """The ids of the rows that may hold, so that factors which change daily are not read once for every day.

        They are each key's first row, its last from a batch that replaces whatever came before, and history's rows.
        """
        sure: set[int] = set()
        unsure: set[int] = set()
        hardest: Origin | None = None  # a batch that replaces this one replaces all that came before
        for origin in origins:
            if not self._only_fills(origin):
                (sure if hardest is None or self.replaces(origin, hardest) else unsure).add(origin.entry)
            if (origin.first_day or date.min) <= self._day and (hardest is None or origin.begins > hardest.begins):
                hardest = origin
        last = func.max(case((_among(table, sure, origins), table.c.id)))
        key = [table.c[name] for name in KEY_COLUMNS[table.name]]
        ends = select(func.min(table.c.id).label("first"), last.label("last")).where(*where).group_by(*key).cte("ends")
        history = [select(table.c.id).where(*where, _among(table, unsure, origins))] if unsure else []
        return union_all(select(ends.c.first), select(ends.c.last), *history)


def _among(table: Table, entries: Collection[int], origins: list[Origin]) -> ColumnElement[bool]:
    """Some of the batches, as a range and its gaps. A variable for each would pass the database's limit in time."""
    first, last = min(entries, default=0), max(entries, default=0)
    gaps = [each.entry for each in origins if first < each.entry < last and each.entry not in entries]
    written_out = bindparam(None, gaps, type_=table.c.entry.type, expanding=True, literal_execute=True)
    return and_((table.c.entry + 0).between(first, last), table.c.entry.not_in(written_out))
