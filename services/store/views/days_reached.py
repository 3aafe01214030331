"""Which operating days a batch is about, and the first days whose offers or runs it can change."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from sqlalchemy import Connection, func, select

from models.audit import Days
from models.facts import Facts
from models.hours import Instant, day_of, hours_of
from models.register import REGISTER_TABLES
from models.tables import FACT_TABLES
from services.store.database.stored_values import CHUNK
from services.store.views.scope import is_followed_live, offer_days

# The tables that can change what a day hands on to the next: its accepted offers and its runs.
_SPANS = ("commitments", "conditions", "constraints", "dispatch", "tps_results", "limits")
REACHING_TABLES = ("offers", "elections", "approvals", *_SPANS)
CARRY_TABLES = ("resources", "configurations", "limits", "dfax")


def days_of(facts: Facts) -> Days | None:
    """The first and last day of some facts: their offers' days, else those of their other dated rows."""
    days = {row.day for row in facts.offers}
    if not days:
        for name, rows in facts.tables().items():
            if rows and "day" in rows[0]._fields:
                days.update(row.day for row in rows)
            elif rows and "start" in rows[0]._fields and name != "limits":
                days.update(day_of(at) for row in rows for at in (row.start, (row.end or row.start + 1) - 1))
    return Days(first=min(days), last=max(days)) if days else None


def reached_by_dated_rows(connection: Connection, facts: Facts) -> Iterator[date]:
    tables = facts.tables()
    yield from {row.day for row in facts.offers}
    for name in _SPANS:
        if starts := [row.start for row in tables[name] if row.start is not None]:
            yield day_of(min(starts))
    yield from {row.effective for name in REGISTER_TABLES for row in tables[name] if row.effective}
    yield from {day_of(row.effective) for row in facts.elections}
    yield from {day_of(row.decided_at) for row in facts.approvals if row.offer_id is None}
    offers = FACT_TABLES["offers"]
    if decided := {row.offer_id for row in facts.approvals}:
        yield from connection.scalars(select(offers.c.day).where(offers.c.id.in_(decided)).distinct())


def reached_by_replacement(connection: Connection, first_day: date | None, now: Instant) -> date:
    """The first day on which new standing data holds over old."""
    since = first_day or date.min
    for day in offer_days(connection):
        if since <= day < day_of(now) and (now < hours_of(day).stop or not is_followed_live(connection, day)):
            return first_day or day
    return max(since, day_of(now))


def reached_by_new_keys(connection: Connection, name: str, rows: list[Any]) -> Iterator[date]:
    """Keys that are new to a standing table hold on every day, so they bear on the first day that names them."""
    offers, limited = FACT_TABLES["offers"], FACT_TABLES["constraints"]
    if rows and name != "dfax":
        resources = {row.resource for row in rows}
        named = [offers.c.resource.in_(resources)] if len(resources) <= CHUNK else []
        yield from connection.scalars(select(offers.c.day).where(*named).order_by(offers.c.day).limit(1))
    elif rows:
        constraints = {row.constraint for row in rows}
        start = connection.scalar(select(func.min(limited.c.start)).where(limited.c.constraint.in_(constraints)))
        if start is not None:
            yield day_of(start)


def most_telling(days: Iterable[date], own: Days | None, today: date) -> list[date]:
    """For a preview that cannot show them all: a batch's own days first, and those nearest to today."""
    return sorted(days, key=lambda day: (not (own and own.first <= day <= own.last), abs(day - today)))
