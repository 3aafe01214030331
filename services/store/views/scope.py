"""Which batches a view sees."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, Table, exists, func, select
from sqlalchemy.sql import ColumnElement

from models.hours import Instant, hours_of
from models.tables import FACT_TABLES, audit

_OFFERS = FACT_TABLES["offers"]


class Scope(NamedTuple):
    upto: int  # the last entry
    recorded_by: Instant | None = None  # None: whenever they were recorded
    after: int = 0  # for taking in only what is new

    def sees(self, table: Table) -> list[ColumnElement[bool]]:
        where = [table.c.entry > self.after, table.c.entry <= self.upto]
        if self.recorded_by is not None:
            where.append(exists().where(audit.c.id == table.c.entry, audit.c.recorded_at <= self.recorded_by))
        return where


def offer_days(connection: Connection, upto: int | None = None) -> list[date]:
    """Stepping from day to day in the index, where DISTINCT would read all of it."""
    seen = [] if upto is None else [_OFFERS.c.entry <= upto]
    first = select(_OFFERS.c.day).where(*seen).order_by(_OFFERS.c.day).limit(1)
    days = select(first.scalar_subquery().label("day")).cte("days", recursive=True)
    following = first.where(_OFFERS.c.day > days.c.day).scalar_subquery()
    days = days.union_all(select(following).where(days.c.day.is_not(None)))
    return sorted(day for day in connection.scalars(select(days.c.day)) if day)


def followed_since(connection: Connection, day: date, upto: int) -> Instant | None:
    """When the day's first offers were recorded, or None if that was after it had ended: then it is history.

    A day that lives on offers carried over goes by the last day that has its own.
    """
    seen = _OFFERS.c.entry <= upto
    latest = select(_OFFERS.c.day).where(_OFFERS.c.day <= day, seen).order_by(_OFFERS.c.day.desc()).limit(1)
    first = select(func.min(_OFFERS.c.entry)).where(_OFFERS.c.day == latest.correlate(None).scalar_subquery())
    recorded: Instant | None = connection.scalar(
        select(audit.c.recorded_at).where(audit.c.id == first.scalar_subquery())
    )
    return recorded if recorded is not None and recorded < hours_of(day).stop else None


def scope_of(connection: Connection, day: date, as_of: Instant | None, upto: int) -> Scope:
    """On a day that was followed live, late data never changes an earlier view."""
    since = None if as_of is None else followed_since(connection, day, upto)
    return Scope(upto=upto, recorded_by=None if as_of is None or since is None else max(as_of, since))
