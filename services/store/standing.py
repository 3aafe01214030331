"""Standing data: the tables that have no day of their own, and which of a key's rows holds on a day."""

from collections.abc import Callable, Collection
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from models.hours import NEVER, Instant, day_of, hours_of
from models.tables import FACT_TABLES, audit
from services.store.records import fetch_numbered
from services.store.scope import Scope, followed_since

KEYS: dict[str, Callable[[Any], Any]] = {
    "resources": attrgetter("resource"),
    "configurations": attrgetter("resource", "configuration"),
    "limits": attrgetter("resource"),  # but for temporary exceptions, which are dated
    "dfax": attrgetter("constraint", "resource"),
    "ramp_rates": attrgetter("resource", "mw"),
    "transitions": attrgetter("resource", "from_configuration", "to_configuration"),
}

LATEST = date(9000, 1, 1)
"""A day on which the latest of everything holds."""


class Origin(NamedTuple):
    """When a batch was recorded, and the operating days that it came with."""

    recorded_at: Instant
    first_day: date | None
    last_day: date | None


class Held(NamedTuple):
    id: int
    origin: Origin
    row: Any


class Standing:
    """The standing data of one day."""

    def __init__(self, connection: Connection, day: date, scope: Scope) -> None:
        self._connection, self._day, self._scope = connection, day, scope
        live = followed_since(connection, day, scope.upto) is not None
        self._closed_at = hours_of(day).stop if live else NEVER

    def replaces(self, new: Origin, old: Origin) -> bool:
        """The later row holds, unless it came too late for this day, or with other days than this."""
        if new.recorded_at >= self._closed_at:
            return False
        if new.first_day is None or new.last_day is None:
            return True
        old_since = old.first_day or day_of(old.recorded_at)
        if new.first_day > self._day:
            return False
        # Loading an old day as history must not undo what newer days brought.
        return not (new.last_day < self._day and new.last_day < old_since and (old.first_day or date.min) <= self._day)

    def held(self, name: str, constraints: Collection[str] = ()) -> dict[Any, Held]:
        """By key, in the order in which the keys first came. Of `dfax`, only the constraints named."""
        table, key_of = FACT_TABLES[name], KEYS[name]
        where = self._scope.sees(table)
        if name == "limits":
            where += [table.c.on_day.is_(None), table.c.end.is_(None)]
        elif name == "dfax":
            where.append(table.c.constraint.in_(constraints))
        rows = fetch_numbered(self._connection, name, *where)
        origins = self._origins({entry for _, entry, _ in rows})
        held: dict[Any, Held] = {}
        for number, entry, row in rows:
            key, origin = key_of(row), origins.get(entry)
            if origin and (key not in held or held[key].origin is origin or self.replaces(origin, held[key].origin)):
                held[key] = Held(number, origin, row)
        return held

    def _origins(self, entries: set[int]) -> dict[int, Origin]:
        if not entries:
            return {}
        query = select(audit.c.id, audit.c.recorded_at, audit.c.first_day, audit.c.last_day)
        return {row[0]: Origin(*row[1:]) for row in self._connection.execute(query.where(audit.c.id.in_(entries)))}
