"""Rows in their stored form: numbers, text and bytes that come back the same from SQLite and PostgreSQL.

Days are ISO text and flags are 0 or 1. Hashes and comparisons are made on this form.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache, lru_cache
from types import NoneType
from typing import Any

from sqlalchemy import Boolean, Column, Connection, Date, Double, Integer, Select, Table, Text, cast, func, select
from sqlalchemy.sql import ColumnElement, type_coerce

from models.audit import Written
from models.errors import BadInputError

Row = tuple[Any, ...]

CHUNK = 5000
"""Rows to a statement."""

canonical_json = json.JSONEncoder(
    separators=(",", ":"), sort_keys=True, check_circular=False, default=lambda blob: hashlib.sha256(blob).hexdigest()
).encode


@lru_cache(maxsize=65536)
def _text(value: str) -> str:
    if "\0" in value:
        raise BadInputError(f"{value!r} holds a NUL character, which cannot be stored.")
    # A file's name may hold bytes that are no text at all.
    return value if value.isascii() else value.encode(errors="backslashreplace").decode()


def _number(value: float) -> float:
    if value - value != 0:
        raise BadInputError(f"{value} is not a number that can be stored.")
    return value + 0.0  # SQLite would drop the sign of -0.0, and PostgreSQL keep it


def _whole(value: int) -> int:
    if abs(value) >= 2**63:
        raise BadInputError(f"{value} is too large to be stored.")
    return int(value)


@lru_cache(maxsize=65536)
def _points(values: tuple[float, ...]) -> str:
    return canonical_json([value + 0.0 for value in values])


@lru_cache(maxsize=65536)
def _read_points(text: str) -> tuple[float, ...]:
    return tuple(json.loads(text))


@cache
def _converters(column: Column[Any]) -> tuple[Callable[[Any], Any], Callable[[Any], Any] | None]:
    """To the stored form, and back where that differs."""
    if column.table.name == "offers" and column.name in ("mw", "price"):
        return _points, _read_points
    kinds: list[tuple[Any, Callable[[Any], Any], Callable[[Any], Any] | None]] = [
        (Text, _text, None),
        (Double, _number, None),
        (Integer, _whole, None),
        (Boolean, int, bool),
        (Date, date.isoformat, date.fromisoformat),
    ]
    return next(((store, load) for kind, store, load in kinds if isinstance(column.type, kind)), (bytes, None))


@cache
def _stored_types(column: Column[Any]) -> set[type]:
    kinds: list[tuple[Any, set[type]]] = [(Double, {float, int}), (Boolean, {int}), (Date, {str})]
    return next((held for kind, held in kinds if isinstance(column.type, kind)), {column.type.python_type}) | {NoneType}


def _convert(values: Sequence[Any], convert: Callable[[Any], Any] | None) -> Iterable[Any]:
    if convert is None:
        return values
    # Columns repeat themselves a great deal, so each value is converted once.
    converted = {value: None if value is None else convert(value) for value in set(values)}
    return map(converted.__getitem__, values)


def to_stored(column: Column[Any], values: Sequence[Any]) -> Iterable[Any]:
    if (default := column.info.get("null_means")) is not None:
        values = [None if value == default else value for value in values]
    return _convert(values, _converters(column)[0])


def from_stored(column: Column[Any], values: Sequence[Any]) -> Iterable[Any]:
    # Text in place of a number would otherwise fail far from the store, or be passed over.
    if not set(map(type, values)) <= _stored_types(column):
        raise TypeError(f"{column} holds a value of another type")
    loaded = _convert(values, _converters(column)[1])
    default = column.info.get("null_means")
    return loaded if default is None else (default if value is None else value for value in loaded)


def select_stored(connection: Connection, columns: Iterable[Column[Any]]) -> Select[*tuple[Any, ...]]:
    def plain(column: Column[Any]) -> ColumnElement[Any]:
        if connection.dialect.name == "sqlite":
            return type_coerce(column, Text)  # as it is, even where someone has put text in place of a number
        if isinstance(column.type, Date):
            return func.to_char(column, "YYYY-MM-DD")
        return cast(column, Integer) if isinstance(column.type, Boolean) else column

    return select(*map(plain, columns))


def last_id(connection: Connection, table: Table) -> int:
    return connection.scalar(select(func.max(table.c.id))) or 0


def chunks(connection: Connection, table: Table) -> Iterator[Sequence[Sequence[Any]]]:
    """A whole table in stored form, in order of id."""
    query = select_stored(connection, table.c).order_by(table.c.id).limit(CHUNK)
    rows = connection.execute(query).all()
    while rows:
        yield rows
        rows = connection.execute(query.where(table.c.id > rows[-1][0])).all()


def insert_stored(connection: Connection, table: Table, rows: list[Row]) -> None:
    """Straight through the driver, since SQLAlchemy's handling of each value would double an import's time."""
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(quote(column.name) for column in table.c)})"
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({', '.join('?' * len(table.c))})", rows)
        return
    # One message, with no parameters. The server cannot time out a client that stops in the middle of a COPY or of
    # sending parameters, and it would hold the writers' lock for as long as it stood still.
    from psycopg.sql import SQL, Literal

    types = (column.type.compile(connection.dialect) for column in table.c)
    values = ", ".join(f"(row ->> {position})::{kind}" for position, kind in enumerate(types))
    text = json.dumps(rows, separators=(",", ":"), ensure_ascii=False, default=lambda blob: f"\\x{blob.hex()}")
    driver: Any = connection.connection.driver_connection
    statement = SQL(f"INSERT INTO {target} SELECT {values} FROM jsonb_array_elements({{}}) AS row")
    driver.execute(statement.format(Literal(text)), prepare=False)


class Digest:
    """SHA-256 over rows, each as a JSON object and a comma. NULLs are left out, so a new column changes no hash."""

    def __init__(self, table: Table) -> None:
        self._names = [column.name for column in table.c]
        self._hash = hashlib.sha256()
        self.rows = 0

    def add(self, rows: Sequence[Sequence[Any]]) -> None:
        names = self._names
        objects = [{name: value for name, value in zip(names, row, strict=True) if value is not None} for row in rows]
        self._hash.update(f"{canonical_json(objects)[1:-1]},".encode())
        self.rows += len(rows)

    def result(self) -> Written:
        return Written(rows=self.rows, sha256=self._hash.hexdigest())
