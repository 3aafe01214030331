"""Records to and from the rows of their tables."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, Table
from sqlalchemy.sql import ColumnElement

from models.facts import Commitment, OfferRow
from models.hours import Instant, day_of, hours_of
from models.offers import Offer
from models.tables import FACT_TABLES, RECORDS
from services.store.database.stored_values import Row, from_stored, select_stored, to_stored

_OFFER_AT = OfferRow._fields.index("offer")
_OFFER_END = _OFFER_AT + len(Offer._fields)


class StoredRow(NamedTuple):
    id: int
    entry: int
    fact: Any


def is_open(row: Commitment) -> bool:
    """A real-time row with no end lasts until a release or another such row (R13), on whatever day that is."""
    return row.end is None and row.kind == "RT"


def _holding_day(start: Instant | None, end: Instant | None) -> date | None:
    if start is None:
        return None
    day = day_of(start)
    return day if end is None or end <= hours_of(day).stop else None


def _values(name: str, records: Sequence[Any], offer_days: Mapping[int, date]) -> dict[str, Sequence[Any]]:
    values: dict[str, Sequence[Any]] = dict(zip(records[0]._fields, zip(*records, strict=True), strict=True))
    if name == "offers":
        values.update(zip(Offer._fields, zip(*values["offer"], strict=True), strict=True))
    elif name == "elections":
        values["on_day"] = [day_of(row.effective) if row.election == "switch_to_cost" else None for row in records]
    elif name == "approvals":
        values["on_day"] = [offer_days.get(row.offer_id) for row in records]
    elif name == "commitments":
        values["on_day"] = [None if is_open(row) else _holding_day(row.start, row.end) for row in records]
    elif name == "limits":  # a persistent exception lies in no one day
        values["on_day"] = [None if row.end is None else _holding_day(row.start, row.end) for row in records]
    elif "start" in values and "day" not in values:
        values["on_day"] = list(map(_holding_day, values["start"], values["end"]))
    return values


def encode(columns: Sequence[Column[Any]], records: Sequence[Any], offer_days: Mapping[int, date]) -> list[Row]:
    """Some columns of one table, in stored form. An approval belongs to the day of the offers row that it decides."""
    values = _values(columns[0].table.name, records, offer_days)
    return list(zip(*(to_stored(column, values[column.name]) for column in columns), strict=True))


def record_columns(table: Table, record: Any) -> list[Column[Any]]:
    return [table.c[name] for field in record._fields for name in (Offer._fields if field == "offer" else [field])]


def decode(columns: Sequence[Column[Any]], record: Any, rows: Sequence[Sequence[Any]]) -> list[Any]:
    if not rows:
        return []
    values: list[Iterable[Any]] = list(map(from_stored, columns, zip(*rows, strict=True)))
    if record is OfferRow:
        values[_OFFER_AT:_OFFER_END] = [_make(Offer, values[_OFFER_AT:_OFFER_END])]
    return list(_make(record, values))


def _make(record: Any, values: list[Iterable[Any]]) -> Iterable[Any]:
    return map(tuple.__new__, repeat(record), zip(*values, strict=True))


def _rows(
    connection: Connection, columns: list[Column[Any]], where: Sequence[ColumnElement[bool]], most: int | None = None
) -> Sequence[Row]:
    table = columns[0].table
    # The order of the indexes. By id alone, SQLite would walk the whole table rather than use one.
    query = select_stored(connection, columns).where(*where).order_by(table.c.entry, table.c.id).limit(most)
    with connection.execute(query) as result:
        assert result.cursor
        return result.cursor.fetchall()  # the driver's plain tuples: a day has 50,000


def fetch(connection: Connection, table: Table, record: Any, *where: ColumnElement[bool]) -> list[Any]:
    """Records in the order of arrival."""
    columns = record_columns(table, record)
    return decode(columns, record, _rows(connection, columns, where))


def fetch_stored(
    connection: Connection, name: str, *where: ColumnElement[bool], most: int | None = None
) -> list[StoredRow]:
    """Facts in the order of arrival, each with its id and its entry."""
    table, record = FACT_TABLES[name], RECORDS[name]
    columns = record_columns(table, record)
    rows = _rows(connection, [table.c.id, table.c.entry, *columns], where, most)
    records = decode(columns, record, [row[2:] for row in rows])
    return list(_make(StoredRow, [map(itemgetter(0), rows), map(itemgetter(1), rows), records]))
