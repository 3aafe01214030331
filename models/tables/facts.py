"""One table for each kind of fact, with a column for each field of its record.

Times are UTC seconds, and a curve is two JSON arrays. A table without a `day` of its own has `on_day`, by which a
day's rows are found: the operating day that holds the whole row, or NULL where no single day does.
"""

from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from sqlalchemy import BigInteger, Boolean, Column, Date, Double, Index, Table, Text, text

from models.facts import Commitment, Facts, Limits, NodePrice, Resource
from models.offers import Offer
from models.tables.base import append_only

RECORDS: dict[str, Any] = {table.name: get_args(table.type)[0] for table in fields(Facts)}

_TYPES: dict[Any, Any] = {
    str: Text,
    Literal: Text,
    int: BigInteger,
    float: Double,
    bool: Boolean,
    date: Date,
    tuple: Text,
}


ADDED_FIELDS: dict[Any, set[str]] = {
    Commitment: {"purpose"},
    NodePrice: {"version"},
    Resource: {"fuel_cost_policy", "allows_opt_out", "retired", "effective", "changes"},
    Limits: {"exception", "reason", "effective", "changes"},
}
"""Fields that their table did not have at first. NULL stands for the field's default, in old rows and new alike."""


def _columns(record: Any) -> Iterator[Column[Any]]:
    for name, hint in record.__annotations__.items():
        kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        if hint is Offer:
            yield from _columns(Offer)
        elif name != "id":
            added = name in ADDED_FIELDS.get(record, ())
            info = {"null_means": record._field_defaults[name]} if added else {}
            yield Column(name, _TYPES[get_origin(kinds[0]) or kinds[0]], nullable=added or NoneType in kinds, info=info)


def _table(name: str, record: Any) -> Table:
    table = append_only(name, *_columns(record))
    if "day" in table.c:
        Index(f"{name}_by_day", table.c.day, table.c.entry)
    elif "start" in table.c or name in ("elections", "approvals"):
        table.append_column(Column("on_day", Date))
        Index(f"{name}_by_day", table.c.on_day, table.c.get("end", table.c.entry))
    return table


FACT_TABLES = {name: _table(name, record) for name, record in RECORDS.items()}

_HAS_REF = text("ref IS NOT NULL")
Index("offers_by_ref", FACT_TABLES["offers"].c.ref, sqlite_where=_HAS_REF, postgresql_where=_HAS_REF)
Index("commitments_by_resource", *FACT_TABLES["commitments"].c["resource", "start"])
Index("dfax_by_constraint", *FACT_TABLES["dfax"].c["constraint", "resource", "entry"])
