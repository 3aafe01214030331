"""Reading what bears on one operating day, and nothing else."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Table, and_, or_
from sqlalchemy.sql import ColumnElement

from models.facts import Commitment, Facts
from models.hours import HOUR, Instant, ceil_hour, day_of, floor_hour, hours_of
from models.tables import FACT_TABLES, RECORDS
from services.collector import paused_collector
from services.store.database.records import fetch, fetch_stored
from services.store.views.scope import Scope
from services.store.views.standing_data import STANDING_KEYS, StandingData


def overlapping(table: Table, start: Instant, end: Instant) -> ColumnElement[bool]:
    """Rows on the days of a span, and longer rows that touch it. Both halves use the table's index."""
    longer = and_(table.c.on_day.is_(None), table.c.end > start, table.c.start < end)
    return or_(table.c.on_day.between(day_of(start), day_of(end - 1)), longer)


def _bears_on(table: Table, day: date) -> ColumnElement[bool]:
    hours = hours_of(day)
    if "day" in table.c:
        return table.c.day == day
    if table.name == "elections":
        return or_(table.c.on_day == day, table.c.on_day.is_(None))
    if table.name == "approvals":
        # One that came before its request is bound to no row, and the rules match it by its ref.
        then = table.c.decided_at.between(hours_of(day - timedelta(days=1)).start, hours.stop)
        return or_(table.c.on_day == day, and_(table.c.on_day.is_(None), then))
    return overlapping(table, hours.start, hours.stop)


def load_commitments(connection: Connection, day: date, scope: Scope) -> dict[int, Commitment]:
    """By id: the day's commitments, and those of other days that can make them extensions or end them (R13)."""
    table, hours = FACT_TABLES["commitments"], hours_of(day)
    found: dict[int, Commitment] = {}

    def take(start: Instant, end: Instant, resources: Collection[str] | None = None) -> list[Commitment]:
        where = [overlapping(table, start, end), *scope.sees(table)]
        where += [table.c.start < end, or_(table.c.end > start, table.c.start >= start)]
        if resources is not None:
            where.append(table.c.resource.in_(resources))
        rows = fetch_stored(connection, "commitments", *where)
        new = {row.id: row.fact for row in rows if row.id not in found}
        found.update(new)
        return list(new.values())

    rows = take(hours.start, hours.stop)
    if onward := {row.resource: row.end for row in sorted(rows, key=_end) if _end(row) > hours.stop}:
        take(hours.stop, ceil_hour(max(end or 0 for end in onward.values())), onward)
    # Whoever was committed in the hour before midnight does not start again at it (R22).
    rows += take(hours.start - HOUR, hours.start, {row.resource for row in rows if row.start < hours.start + HOUR})
    # Going back, a day-ahead row stands whatever came before it, but a real-time row may extend the hour before.
    while reach := [(row.resource, at) for row in rows if (at := _looks_back_to(row)) < hours.start]:
        rows = take(min(at for _, at in reach), hours.start, {resource for resource, _ in reach})
    return dict(sorted(found.items()))


def _end(row: Commitment) -> Instant:
    return row.end or row.start


def _looks_back_to(row: Commitment) -> Instant:
    return floor_hour(row.start) - (HOUR if row.kind == "RT" else 0)


def load_dated(connection: Connection, name: str, day: date, scope: Scope) -> list[Any]:
    table = FACT_TABLES[name]
    return fetch(connection, table, RECORDS[name], _bears_on(table, day), *scope.sees(table))


@paused_collector()
def load_day(connection: Connection, day: date, scope: Scope) -> Facts:
    tables = {
        name: load_dated(connection, name, day, scope)
        for name in FACT_TABLES
        if name not in (*STANDING_KEYS, "commitments")
    }
    tables["commitments"] = list(load_commitments(connection, day, scope).values())
    standing = StandingData(connection, day, scope)
    constraints = {row.constraint for row in tables["constraints"]}
    for name in STANDING_KEYS:
        tables[name] = [held.row for held in standing.held(name, constraints).values()]
    tables["limits"] += load_dated(connection, "limits", day, scope)
    return Facts(**tables)
