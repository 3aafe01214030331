"""The rows that an entry stored, and what has become of each."""

from typing import NamedTuple

from sqlalchemy import func, or_

from models.tables import FACT_TABLES
from services.store.access import Access
from services.store.database.records import StoredRow, fetch_stored
from services.store.views.taken_back import Withdrawal, withdrawn_rows

_NAMING = ("resource", "constraint", "pnode", "zone", "ref")


class EntryRow(NamedTuple):
    stored: StoredRow
    withdrawal: Withdrawal | None


def rows_of_entry(store: Access, entry: int, name: str, sought: str = "", most: int | None = None) -> list[EntryRow]:
    """`sought` is a part of a name or a ref, or the number of a line in the file."""
    table = FACT_TABLES[name]
    where = [table.c.entry == entry]
    if sought := sought.strip():
        named = [
            func.coalesce(table.c[column], "").icontains(sought, autoescape=True)
            for column in _NAMING
            if column in table.c
        ]
        where.append(or_(*named, table.c.line == (int(sought) if sought.isdecimal() and len(sought) < 10 else -1)))
    with store.database.reading() as connection:
        rows = fetch_stored(connection, name, *where, most=most)
        withdrawn = withdrawn_rows(connection, name, {row.id for row in rows})
    return [EntryRow(stored=row, withdrawal=withdrawn.get(row.id)) for row in rows]
