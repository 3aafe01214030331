"""Writing: rows and their hash-chained audit entry, in one transaction."""

import hashlib
import json
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, insert, select, update
from sqlalchemy.sql import ColumnElement

from models.audit import Action, Days, Entry, Written
from models.facts import Facts
from models.hours import Instant
from models.tables import FACT_TABLES, audit, head, withdrawals
from services.store.database.records import StoredRow, decode, encode
from services.store.database.stored_values import (
    CHUNK,
    Digest,
    Row,
    canonical_json,
    insert_stored,
    last_id,
    select_stored,
    to_stored,
)


class Author(NamedTuple):
    operator: str
    workstation: str


def link(previous: str, entry: Sequence[Any]) -> str:
    """An entry's hash, from the hash before it and its own stored columns."""
    named = {column.name: value for column, value in zip(audit.c, entry, strict=True) if value is not None}
    return hashlib.sha256(canonical_json(named | {"hash": previous}).encode()).hexdigest()


def read_entries(connection: Connection, *where: ColumnElement[bool], newest: int | None = None) -> list[Entry]:
    """Oldest first. With `newest`, only so many from the end."""
    query = select_stored(connection, audit.c).where(*where).order_by(audit.c.id.desc()).limit(newest)
    return _entries(connection.execute(query).all()[::-1])


def _entries(rows: Sequence[Sequence[Any]]) -> list[Entry]:
    return [entry._replace(contents=read_contents(entry.contents)) for entry in decode(list(audit.c), Entry, rows)]


def read_contents(text: str) -> dict[str, Written]:
    return {table: Written._make(written) for table, written in json.loads(text).items()}


class Batch:
    """One action's rows. Add to it, then `seal` it, inside `Database.writing`."""

    def __init__(self, connection: Connection, author: Author, now: Instant) -> None:
        self.connection = connection
        self.author = author
        self.now = now
        last = connection.execute(select(audit.c.id, audit.c.hash).order_by(audit.c.id.desc()).limit(1)).first()
        last_number = last.id if last else 0
        self._previous: str = last.hash if last else ""
        # Were the end of the trail cut off, the gap stays for `verify` to find.
        self.id: int = max(last_number, connection.scalar(select(head.c.entry)) or 0) + 1
        self._digests: dict[str, Digest] = {}

    @property
    def unsealed(self) -> bool:
        return bool(self._digests)

    def add(self, table: Table, **values: Any) -> int:
        """One row of a table that is not a fact's. Returns its id."""
        return self._insert(table, [_stored(list(table.c)[2:], values)])

    def add_all(self, table: Table, rows: Sequence[dict[str, Any]]) -> None:
        if rows:
            self._insert(table, [_stored(list(table.c)[2:], values) for values in rows])

    def withdraw(self, name: str, rows: Sequence[StoredRow], successor: int | None = None) -> None:
        """Rows of one table of facts stop counting, for as long as this batch counts."""
        marks = [{"table_name": name, "row_id": row.id, "row_entry": row.entry, "successor": successor} for row in rows]
        self.add_all(withdrawals, marks)

    def add_facts(self, facts: Facts, wrote: Callable[[str, int], None] | None = None) -> None:
        for name, records in facts.tables().items():
            table = FACT_TABLES[name]
            for first in range(0, len(records), CHUNK):
                chunk = records[first : first + CHUNK]
                offer_days = self._offer_days(chunk) if name == "approvals" else {}
                self._insert(table, encode(list(table.c)[2:], chunk, offer_days))
                if wrote:
                    wrote(name, len(chunk))

    def _offer_days(self, approvals: list[Any]) -> dict[int, date]:
        offers = FACT_TABLES["offers"]
        query = select(offers.c.id, offers.c.day).where(offers.c.id.in_({row.offer_id for row in approvals}))
        return {row.id: row.day for row in self.connection.execute(query)}

    def _insert(self, table: Table, rows: list[Row]) -> int:
        first = last_id(self.connection, table) + 1
        rows = [(number, self.id, *row) for number, row in enumerate(rows, first)]
        insert_stored(self.connection, table, rows)
        self._digests.setdefault(table.name, Digest(table)).add(rows)
        return first

    def seal(
        self,
        action: Action,
        summary: str,
        resource: str | None = None,
        days: Days | None = None,
        bears_from: date | None = None,
    ) -> Entry:
        contents = {name: digest.result() for name, digest in self._digests.items()}
        entry = Entry(
            id=self.id,
            recorded_at=self.now,
            operator=self.author.operator,
            workstation=self.author.workstation,
            action=action,
            resource=resource,
            summary=summary,
            contents=contents,
            first_day=days.first if days else None,
            last_day=days.last if days else None,
            bears_from=bears_from,
            hash="",
        )
        row = _stored(list(audit.c), entry._asdict() | {"contents": canonical_json(contents)})
        row = (*row[:-1], link(self._previous, row))
        insert_stored(self.connection, audit, [row])
        if not self.connection.execute(update(head).values(entry=self.id)).rowcount:
            self.connection.execute(insert(head).values(id=1, entry=self.id))
        self.id, self._previous, self._digests = self.id + 1, row[-1], {}
        return _entries([row])[0]


def _stored(columns: list[Any], values: dict[str, Any]) -> Row:
    return tuple(value for column in columns for value in to_stored(column, [values[column.name]]))
