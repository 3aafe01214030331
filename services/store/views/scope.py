"""Which rows a view sees: those recorded by its time, less those voided or withdrawn by then."""

from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Connection, FromClause, Select, Table, case, exists, func, select
from sqlalchemy.sql import ColumnElement

from models.hours import HOUR, NEVER, Instant, hours_of
from models.tables import FACT_TABLES, audit, voids, withdrawals
from services.store.database.records import StoredRow

_OFFERS = FACT_TABLES["offers"]
# Aliases, so that a subquery is never taken to mean the table of the query around it.
_AUDIT, _VOIDS, _WITHDRAWALS = audit.alias(), voids.alias(), withdrawals.alias()

OPEN_MARGIN = 48 * HOUR
"""A day's decisions begin the day before, when a commitment that has ended since was still open."""


class RowChange(NamedTuple):
    table: str
    old: StoredRow
    new: Any  # the fact that corrects it; None where it is voided


class Retraction(NamedTuple):
    """What a void or a correction does to the store. A view may suppose one that is not stored, for its preview."""

    voided: frozenset[int] = frozenset()  # entries
    restored: frozenset[int] = frozenset()  # by voiding the void of them
    row: RowChange | None = None
    bears_from: date | None = None


class Scope(NamedTuple):
    upto: int  # the last entry
    recorded_by: Instant | None = None  # None: whenever they were recorded
    after: int = 0  # for taking in only what is new
    supposed: Retraction = Retraction()
    untouched: frozenset[str] = frozenset()  # tables that are known to have no withdrawn row, which spares asking
    early_at: Instant = NEVER  # the view's time, where that is further ahead of its day than OPEN_MARGIN

    def sees(self, table: Table) -> list[ColumnElement[bool]]:
        return [table.c.entry > self.after, *self._recorded(table), *self.standing(table)]

    def standing(self, table: Table) -> list[ColumnElement[bool]]:
        """The rows that have not been taken back, whenever they themselves were recorded."""
        return self.not_voided(table.c.entry) + (self.not_withdrawn(table) if table.name in FACT_TABLES else [])

    def not_withdrawn(self, table: Table) -> list[ColumnElement[bool]]:
        where: list[ColumnElement[bool]] = []
        if table.name not in self.untouched:
            counting = *self._recorded(_WITHDRAWALS), *self.not_voided(_WITHDRAWALS.c.entry)
            withdrawn = select(_WITHDRAWALS.c.row_id).where(_WITHDRAWALS.c.table_name == table.name, *counting)
            where.append(table.c.id.not_in(withdrawn))
        if (row := self.supposed.row) and row.table == table.name and row.new is None:
            where.append(table.c.id != row.old.id)
        return where

    def not_voided(self, entry: ColumnElement[int]) -> list[ColumnElement[bool]]:
        supposed = [entry.not_in(self.supposed.voided)] if self.supposed.voided else []
        return [entry.not_in(self.voided()), *supposed]

    @lru_cache(maxsize=8)  # noqa: B019  every table of a view asks
    def voided(self) -> Select[int]:
        """The entries whose latest mark says that they were entered in error."""
        last_void = func.max(case((_VOIDS.c.voided, _VOIDS.c.id)))
        query = select(_VOIDS.c.target).where(*self._recorded(_VOIDS))
        if self.supposed.restored:
            query = query.where(_VOIDS.c.target.not_in(self.supposed.restored))
        return query.group_by(_VOIDS.c.target).having(last_void == func.max(_VOIDS.c.id))

    def _recorded(self, table: FromClause) -> list[ColumnElement[bool]]:
        where = [table.c.entry <= self.upto]
        if self.recorded_by is not None:
            where.append(exists().where(_AUDIT.c.id == table.c.entry, _AUDIT.c.recorded_at <= self.recorded_by))
        return where


PRESENT = Scope(upto=NEVER)
"""All that the store holds, and that has not been taken back."""


def offer_days(connection: Connection, scope: Scope = PRESENT) -> list[date]:
    return sorted(day for day in connection.scalars(_offer_days(scope)) if day)


@lru_cache(maxsize=8)
def _offer_days(scope: Scope) -> Select[date]:
    """Stepping from day to day in the index, where DISTINCT would read all of it."""
    first = select(_OFFERS.c.day).where(_OFFERS.c.entry <= scope.upto, *scope.standing(_OFFERS))
    first = first.order_by(_OFFERS.c.day).limit(1)
    days = select(first.scalar_subquery().label("day")).cte("days", recursive=True)
    following = first.where(_OFFERS.c.day > days.c.day).scalar_subquery()
    days = days.union_all(select(following).where(days.c.day.is_not(None)))
    return select(days.c.day)


def followed_since(connection: Connection, day: date, *counting: ColumnElement[bool]) -> Instant | None:
    """When the day's first offers were recorded, or None if that was after it had ended: then it is history.

    A day that lives on offers carried over goes by the last day that has its own.
    """
    latest = select(_OFFERS.c.day).where(_OFFERS.c.day <= day, *counting).order_by(_OFFERS.c.day.desc()).limit(1)
    first = select(_OFFERS.c.entry).where(_OFFERS.c.day == latest.correlate(None).scalar_subquery(), *counting)
    recorded: Instant | None = connection.scalar(
        select(audit.c.recorded_at).where(audit.c.id == first.order_by(_OFFERS.c.entry).limit(1).scalar_subquery())
    )
    return recorded if recorded is not None and recorded < hours_of(day).stop else None


def is_followed_live(connection: Connection, day: date, scope: Scope = PRESENT) -> bool:
    return followed_since(connection, day, _OFFERS.c.entry <= scope.upto, *scope.standing(_OFFERS)) is not None


def scope_of(connection: Connection, day: date, as_of: Instant | None, upto: int) -> Scope:
    """On a day that was followed live, late data never changes an earlier view. Nor does a void, even of its offers."""
    since = None if as_of is None else followed_since(connection, day, _OFFERS.c.entry <= upto)
    recorded_by = None if as_of is None or since is None else max(as_of, since)
    touched = set(connection.scalars(select(withdrawals.c.table_name).distinct()))
    early_at = as_of if as_of is not None and as_of < hours_of(day).start - OPEN_MARGIN else NEVER
    return Scope(
        upto=upto, recorded_by=recorded_by, untouched=frozenset(FACT_TABLES.keys() - touched), early_at=early_at
    )
