"""Voids and corrections, the resource register, and more columns of facts.

No stored row is touched. A new column is NULL in the rows that were there, and hashes leave NULLs out.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

# Columns are written name:type, with ? where they may be NULL.
NEW_COLUMNS = {
    "commitments": "purpose:text?",
    "prices": "version:int?",
    "resources": "fuel_cost_policy:text? allows_opt_out:flag? retired:flag? effective:date? changes:text?",
    "limits": "exception:text? reason:text? effective:date? changes:text?",
    "proposals": "terms:text?",
}

# Each of these begins with `id` and `entry`, and refuses updates and deletions.
APPEND_ONLY = {
    "voids": "target:int voided:flag",
    "withdrawals": "table_name:text row_id:int row_entry:int successor:int?",
    "reliances": "target:int",
    "acknowledgements": "event:text event_at:int priority:text kind:text resource:text? text:text operator:text "
    "acknowledged_at:int",
    "handovers": "written_at:int operator:text note:text briefing:text",
    "acceptances": "handover:int operator:text accepted_at:int",
}

# Outside the audit trail: each with its columns, then its key.
WORKING = {"summaries": ("day:date rules:text name:text basis:text payload:bytes", "day rules name")}

INDEXES = {
    "acknowledgements_by_event": ("acknowledgements", "event"),
    "acknowledgements_by_time": ("acknowledgements", "event_at"),
    "commitments_by_resource": ("commitments", "resource start"),
    "signatures_by_proposal": ("signatures", "proposal"),
    "withdrawals_by_row": ("withdrawals", "table_name row_id"),
    "reliances_by_target": ("reliances", "target"),
}

TYPES: dict[str, Any] = {
    "text": sa.Text,
    "int": sa.BigInteger,
    "real": sa.Double,
    "flag": sa.Boolean,
    "date": sa.Date,
    "bytes": sa.LargeBinary,
}


def _column(written: str) -> sa.Column[Any]:
    name, kind = written.rstrip("?").split(":")
    # Only INTEGER makes a key SQLite's own row number.
    typed = sa.BigInteger().with_variant(sa.Integer, "sqlite") if name == "id" else TYPES[kind]
    return sa.Column(name, typed, nullable=written.endswith("?"), autoincrement=False)


def _create(table: str, columns: str, key: str) -> None:
    op.create_table(table, *map(_column, columns.split()), sa.PrimaryKeyConstraint(*key.split()))


def _guard(table: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for change in ("update", "delete"):
            op.execute(
                f'CREATE TRIGGER {table}_no_{change} BEFORE {change} ON "{table}" '
                "BEGIN SELECT RAISE(ABORT, 'Offerdesk records are append-only'); END"
            )
    else:
        op.execute(
            f'CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "{table}" '
            "FOR EACH STATEMENT EXECUTE FUNCTION offerdesk_append_only()"
        )


def upgrade() -> None:
    for table, columns in NEW_COLUMNS.items():
        for column in columns.split():
            op.add_column(table, _column(column))
    for table, columns in APPEND_ONLY.items():
        _create(table, f"id:int entry:int {columns}", "id")
        _guard(table)
    for table, (columns, key) in WORKING.items():
        _create(table, columns, key)
    op.drop_index("signatures_once", "signatures")  # an override is signed again once its signature is voided
    for index, (table, columns) in INDEXES.items():
        op.create_index(index, table, columns.split())
