"""The last entry that bears on each of a range of days. It may name one too many, but never misses one."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, Table, func, select

from models.hours import day_of, hours_of
from models.tables import FACT_TABLES, audit, voids, withdrawals
from services.store.views.days_reached import REACHING_TABLES
from services.store.views.standing_data import KEY_COLUMNS, undated

_OWN_DAY_TABLES = [table for name, table in FACT_TABLES.items() if name not in (*REACHING_TABLES, *KEY_COLUMNS)]
"""Such as meter readings and prices, which hand nothing on, so that an entry's `bears_from` leaves them out."""


class _Reach(NamedTuple):
    entry: int
    first: date
    last: date


def _reaches(connection: Connection, table: Table, first: date, last: date) -> Iterator[_Reach]:
    """Of the table's rows on some days, taken back or not."""
    on_day = table.c.day if "day" in table.c else table.c.on_day
    for day, entry in connection.execute(select(on_day, table.c.entry).where(on_day.between(first, last)).distinct()):
        yield _Reach(entry=entry, first=day, last=day)
    if "day" not in table.c:
        longer = on_day.is_(None), table.c.end > hours_of(first).start
        spans = select(table.c.entry, func.min(table.c.start), func.max(table.c.end)).where(*longer)
        for entry, start, end in connection.execute(spans.group_by(table.c.entry)):
            yield _Reach(entry=entry, first=day_of(start), last=day_of(end))


def _last_words(connection: Connection, upto: int) -> defaultdict[int, int]:
    """For each entry, the last one that took back or restored any of its rows."""
    words = defaultdict[int, int](int)
    for target, entry in connection.execute(select(voids.c.target, voids.c.entry).where(voids.c.entry <= upto)):
        words[target] = max(words[target], entry)
    voided = words.copy()
    taken = select(withdrawals.c.row_entry, withdrawals.c.entry).where(withdrawals.c.entry <= upto).distinct()
    for target, entry in connection.execute(taken):
        words[target] = max(words[target], entry, voided[entry])
    return words


def last_bearing(connection: Connection, first: date, last: date, upto: int) -> dict[date, int]:
    """Among the entries up to one; 0 where none does."""
    words, resources = _last_words(connection, upto), FACT_TABLES["resources"]
    onward = select(audit.c.bears_from, func.max(audit.c.id)).where(audit.c.bears_from <= last, audit.c.id + 0 <= upto)
    reaches = [
        _Reach(entry=entry, first=since, last=last)
        for since, entry in connection.execute(onward.group_by(audit.c.bears_from))
    ]
    # A new resource that names its owner's parent names it for the owner's other resources too, on every day.
    parents = select(resources.c.entry).where(resources.c.parent.is_not(None), *undated(resources)).distinct()
    reaches += [_Reach(entry=entry, first=first, last=last) for entry in connection.scalars(parents)]
    reaches += [reach for table in _OWN_DAY_TABLES for reach in _reaches(connection, table, first, last)]
    found = dict.fromkeys((first + timedelta(days=count) for count in range((last - first).days + 1)), 0)
    for reach in reaches:
        if reach.entry <= upto:
            entry = max(reach.entry, words[reach.entry])
            for day in [reach.first] if reach.first == reach.last and reach.first in found else found:
                if reach.first <= day <= reach.last:
                    found[day] = max(found[day], entry)
    return found
