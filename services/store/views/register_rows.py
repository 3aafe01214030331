"""Reading the register: the dated changes that lie over standing data, and exceptions."""

from datetime import date
from typing import Any

from sqlalchemy import Connection, Table, and_, or_
from sqlalchemy.sql import ColumnElement

from models.hours import Instant
from models.tables import FACT_TABLES
from services.store.database.records import StoredRow, fetch_stored
from services.store.views.scope import Scope
from services.store.views.standing_data import StandingData
from services.store.views.taken_back import corrected_places

_LIMITS = FACT_TABLES["limits"]


def _in_place(connection: Connection, name: str, scope: Scope, *where: ColumnElement[bool]) -> list[StoredRow]:
    """In the order of arrival, in which a correction has the place of the row that it corrects."""
    rows = fetch_stored(connection, name, *where, *scope.sees(FACT_TABLES[name]))
    places = corrected_places(connection, scope).get(name, {}) if rows else {}
    return sorted(rows, key=lambda row: places.get(row.id, row.id))


def dated_changes(connection: Connection, name: str, scope: Scope) -> list[Any]:
    """Those of every day, so that a day can tell a resource that is still to come from an unknown one."""
    return [row.fact for row in _in_place(connection, name, scope, FACT_TABLES[name].c.effective.is_not(None))]


def register_rows(connection: Connection, name: str, day: date, scope: Scope) -> list[Any]:
    """What `models.register.on_day` needs of `resources` or `limits`."""
    undated = [held.row for held in StandingData(connection, day, scope).held(name).values()]
    return undated + dated_changes(connection, name, scope)


def endless(table: Table, before: Instant) -> ColumnElement[bool]:
    """Persistent exceptions that begin before a time."""
    return and_(table.c.on_day.is_(None), table.c.end.is_(None), table.c.start < before)


def exceptions_after(connection: Connection, at: Instant, scope: Scope) -> list[StoredRow]:
    """Those in force at a time, and those still to come."""
    lasting = _LIMITS.c.start.is_not(None), or_(_LIMITS.c.end > at, _LIMITS.c.end.is_(None))
    return _in_place(connection, "limits", scope, *lasting)
