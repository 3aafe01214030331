"""Reading what bears on one operating day, and nothing else."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Table, and_, exists, func, or_, select
from sqlalchemy.sql import ColumnElement

from models.facts import Commitment, Facts
from models.hours import HOUR, Instant, ceil_hour, day_of, floor_hour, hours_of
from models.register import REGISTER_TABLES, is_undated
from models.tables import FACT_TABLES, RECORDS
from services.collector import paused_collector
from services.store.database.records import fetch, fetch_stored, is_open
from services.store.views.register_rows import dated_changes, endless
from services.store.views.scope import OPEN_MARGIN, Scope
from services.store.views.standing_data import STANDING_KEYS, StandingData
from services.store.views.taken_back import corrected_places

_COMMITMENTS = FACT_TABLES["commitments"]
_LATER_COMMITMENTS = _COMMITMENTS.alias()


def overlapping(table: Table, start: Instant, end: Instant) -> ColumnElement[bool]:
    """Rows on the days of a span, and longer rows that touch it. Both halves use the table's index."""
    longer = and_(table.c.on_day.is_(None), table.c.end > start, table.c.start < end)
    return or_(table.c.on_day.between(day_of(start), day_of(end - 1)), longer)


def open_between(start: Instant, end: Instant, scope: Scope) -> ColumnElement[bool]:
    """Commitments with no end that began before `end`, and that nothing had ended before `start` (R13)."""
    table, later = _COMMITMENTS, _LATER_COMMITMENTS
    decided, decided_later = (func.coalesce(each.c.decided_at, each.c.start) for each in (table, later))
    ended = exists().where(
        later.c.resource == table.c.resource,
        later.c.start < start,
        decided_later < start,
        or_(
            and_(later.c.kind == "RT", later.c.start > table.c.start),
            and_(later.c.kind == "release", later.c.start >= table.c.start, decided_later > decided),
        ),
        later.c.start >= table.c.start,
        later.c.id.in_(select(table.c.id).where(table.c.id == later.c.id, *scope.sees(table)).correlate(later)),
    )
    return and_(table.c.on_day.is_(None), table.c.end.is_(None), table.c.start < end, ~ended)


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
    if table.name == "limits":
        return or_(overlapping(table, hours.start, hours.stop), endless(table, hours.stop))
    return overlapping(table, hours.start, hours.stop)


def load_commitments(connection: Connection, day: date, scope: Scope) -> dict[int, Commitment]:
    """By id: the day's commitments, and those of other days that can make them extensions or end them (R13)."""
    table, hours = _COMMITMENTS, hours_of(day)
    found: dict[int, Commitment] = {}

    def take(
        start: Instant, end: Instant, resources: Collection[str] | None = None, margin: int = 0
    ) -> list[Commitment]:
        where = scope.sees(table) + ([] if resources is None else [table.c.resource.in_(resources)])
        touching = overlapping(table, start, end), table.c.start < end, or_(table.c.end > start, table.c.start >= start)
        rows = fetch_stored(
            connection, "commitments", or_(and_(*touching), open_between(start - margin, end, scope)), *where
        )
        new = {row.id: row.fact for row in rows if row.id not in found}
        found.update(new)
        return list(new.values())

    rows = take(hours.start, hours.stop, margin=max(OPEN_MARGIN, hours.start - scope.early_at))
    ends = [(hours.stop + OPEN_MARGIN if is_open(row) else row.end or row.start, row.resource) for row in rows]
    if onward := {resource: end for end, resource in sorted(ends) if end > hours.stop}:
        take(hours.stop, ceil_hour(max(onward.values())), onward)
    # Whoever was committed in the hour before midnight does not start again at it (R22).
    rows += take(hours.start - HOUR, hours.start, {row.resource for row in rows if row.start < hours.start + HOUR})
    # Going back, a day-ahead row stands whatever came before it, but a real-time row may extend the hour before.
    while reach := [(row.resource, at) for row in rows if (at := _looks_back_to(row)) < hours.start]:
        rows = take(min(at for _, at in reach), hours.start, {resource for resource, _ in reach})
    return dict(sorted(found.items()))


def has_commitments(connection: Connection, day: date, scope: Scope) -> bool:
    table, hours = _COMMITMENTS, hours_of(day)
    ending = and_(overlapping(table, hours.start, hours.stop), table.c.end > hours.start)
    committed = or_(ending, open_between(hours.start, hours.stop, scope))
    return connection.scalar(select(table.c.id).where(committed, *scope.sees(table)).limit(1)) is not None


def _looks_back_to(row: Commitment) -> Instant:
    return floor_hour(row.start) - (HOUR if row.kind == "RT" else 0)


def load_dated(
    connection: Connection, name: str, day: date, scope: Scope, places: dict[int, int] | None = None
) -> list[Any]:
    """In the order of arrival, in which a correction has the place that `places` gives it."""
    table = FACT_TABLES[name]
    where = _bears_on(table, day), *scope.sees(table)
    if not places:
        return fetch(connection, table, RECORDS[name], *where)
    rows = fetch_stored(connection, name, *where)
    return [row.fact for row in sorted(rows, key=lambda row: places.get(row.id, row.id))]


@paused_collector()
def load_day(connection: Connection, day: date, scope: Scope) -> Facts:
    places = corrected_places(connection, scope)
    tables = {
        name: load_dated(connection, name, day, scope, places.get(name))
        for name in FACT_TABLES
        if name not in (*STANDING_KEYS, "commitments")
    }
    tables["commitments"] = list(load_commitments(connection, day, scope).values())
    standing = StandingData(connection, day, scope)
    constraints = {row.constraint for row in tables["constraints"]}
    for name in STANDING_KEYS:
        tables[name] = [held.row for held in standing.held(name, constraints).values()]
    for name in REGISTER_TABLES:
        tables[name] += dated_changes(connection, name, scope)
    tables["limits"] += load_dated(connection, "limits", day, scope, places.get("limits"))
    if (change := scope.supposed.row) and change.new is not None:
        rows = tables[change.table]
        if change.old.fact in rows:
            rows[rows.index(change.old.fact)] = change.new
        elif change.table not in STANDING_KEYS or not is_undated(change.new):  # it may have moved to this day
            rows.append(change.new)
    return Facts(**tables)
