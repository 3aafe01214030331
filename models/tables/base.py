"""What all append-only tables share."""

from typing import Any

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table
from sqlalchemy.schema import SchemaItem

metadata = MetaData()

APPEND_ONLY: dict[str, Table] = {}
"""The tables whose rows are written with an audit entry, and hashed into it."""


def row_id() -> Column[Any]:
    """Writers take turns and number rows themselves, so ids rise in the order of arrival on every database."""
    return Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False)


def append_only(name: str, *items: SchemaItem) -> Table:
    # `entry` is no foreign key: an entry holds its rows' hash and so is written after them, and SQLite settles a
    # deferred key by scanning every table. `audit verify` finds rows without an entry.
    APPEND_ONLY[name] = Table(name, metadata, row_id(), Column("entry", BigInteger, nullable=False), *items)
    return APPEND_ONLY[name]
