"""Standing data: the tables that have no day of their own, and which of a key's rows holds on a day."""

from collections.abc import Callable, Collection
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, Table, case, func, select, union_all
from sqlalchemy.sql import ColumnElement

from models.hours import NEVER, Instant, day_of, hours_of
from models.tables import FACT_TABLES, audit
from services.store.database.records import fetch_stored
from services.store.views.scope import Scope, followed_since

_KEY_COLUMNS = {
    "resources": ("resource",),
    "configurations": ("resource", "configuration"),
    "limits": ("resource",),  # but for temporary exceptions, which are dated
    "dfax": ("constraint", "resource"),
    "ramp_rates": ("resource", "mw"),
    "transitions": ("resource", "from_configuration", "to_configuration"),
}
STANDING_KEYS: dict[str, Callable[[Any], Any]] = {name: attrgetter(*columns) for name, columns in _KEY_COLUMNS.items()}

LATEST = date(9000, 1, 1)
"""A day on which the latest of everything holds."""


class Origin(NamedTuple):
    """When a batch was recorded, and the operating days that it came with."""

    recorded_at: Instant
    first_day: date | None
    last_day: date | None


class StandingRow(NamedTuple):
    origin: Origin
    row: Any


class StandingData:
    """The standing data of one day."""

    def __init__(self, connection: Connection, day: date, scope: Scope) -> None:
        self._connection, self._day, self._scope = connection, day, scope
        live = followed_since(connection, day, scope.upto) is not None
        self._closed_at = hours_of(day).stop if live else NEVER

    def _only_fills(self, batch: Origin) -> bool:
        return batch.recorded_at >= self._closed_at or (batch.first_day or date.min) > self._day

    def replaces(self, new: Origin, old: Origin) -> bool:
        """The later row holds, unless it came too late for this day, or with other days than this."""
        if self._only_fills(new):
            return False
        # Loading an old day as history must not undo what newer days brought.
        history = new.last_day and new.last_day < min(self._day, old.first_day or day_of(old.recorded_at))
        return not history or (old.first_day or date.min) > self._day

    def held(self, name: str, constraints: Collection[str] = ()) -> dict[Any, StandingRow]:
        """By key, in the order in which the keys first came. Of `dfax`, only the constraints named."""
        table, key_of = FACT_TABLES[name], STANDING_KEYS[name]
        where: list[ColumnElement[bool]] = []
        if name == "limits":
            where += [table.c.on_day.is_(None), table.c.end.is_(None)]
        elif name == "dfax":
            where.append(table.c.constraint.in_(constraints))
        origins = self._origins(select(table.c.entry).where(*where))
        where.append(table.c.entry.in_(origins))
        if len(origins) > 2:
            where = [table.c.id.in_(self._contenders(table, where, origins))]
        held: dict[Any, StandingRow] = {}
        for _, entry, row in fetch_stored(self._connection, name, *where) if origins else ():
            key, origin = key_of(row), origins[entry]
            if key not in held or held[key].origin is origin or self.replaces(origin, held[key].origin):
                held[key] = StandingRow(origin=origin, row=row)
        return held

    def _origins(self, entries: Select[int]) -> dict[int, Origin]:
        where = [audit.c.id.in_(entries), audit.c.id <= self._scope.upto]
        if self._scope.recorded_by is not None:
            where.append(audit.c.recorded_at + 0 <= self._scope.recorded_by)
        query = select(audit.c.id, audit.c.recorded_at, audit.c.first_day, audit.c.last_day).where(*where)
        return {
            row.id: Origin(recorded_at=row.recorded_at, first_day=row.first_day, last_day=row.last_day)
            for row in self._connection.execute(query.order_by(audit.c.id))
        }

    def _contenders(self, table: Table, where: list[ColumnElement[bool]], origins: dict[int, Origin]) -> Any:
        """The ids of the rows that may hold, so that factors which change daily are not read once for every day.

        They are each key's first row, its last from a batch that replaces whatever came before, and history's rows.
        """
        sure: list[int] = []
        unsure: list[int] = []
        before: list[Origin] = []
        for entry, origin in origins.items():
            if not self._only_fills(origin):
                (sure if all(self.replaces(origin, old) for old in before) else unsure).append(entry)
            before.append(origin)
        last = func.max(case((table.c.entry.in_(sure), table.c.id)))
        key = [table.c[name] for name in _KEY_COLUMNS[table.name]]
        ends = select(func.min(table.c.id).label("first"), last.label("last")).where(*where).group_by(*key).cte("ends")
        history = [select(table.c.id).where(*where, table.c.entry.in_(unsure))] if unsure else []
        return union_all(select(ends.c.first), select(ends.c.last), *history)
