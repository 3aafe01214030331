"""The first schema: facts, the audit trail, roles, settings and kept runs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

# Columns are written name:type, with ? where they may be NULL. Each of these tables begins with `id` and `entry`.
BATCHED = {
    "resources": """
        resource:text owner:text? parent:text? zone:text? kind:text offer_basis:text capacity_resource:flag
        dual_fuel:flag opted_in:flag startup_election:text ramp_rate:real? technology:text? pnode:text?
        storage_mwh:real? efficiency:real? masked:flag file:text line:int
    """,
    "configurations": "resource:text configuration:text mw:real starts_offline:flag file:text line:int",
    "limits": """
        resource:text start:int? end:int? min_down_time:real? min_run_time:real? max_run_time:real?
        notification_time:real? start_time:real? turn_down_ratio:real? max_daily_starts:real?
        max_weekly_starts:real? file:text line:int on_day:date?
    """,
    "offers": """
        day:date resource:text schedule:int available:flag? fuel:text? slope:flag? mw:text? price:text?
        no_load:real? start_hot:real? start_intermediate:real? start_cold:real? shutdown_cost:real? eco_min:real?
        eco_max:real? min_down_time:real? min_run_time:real? max_run_time:real? notification_time:real?
        start_time:real? max_daily_starts:real? max_weekly_starts:real? submitted_at:int? start:int? end:int?
        configuration:text? ref:text? file:text line:int
    """,
    "commitments": """
        resource:text kind:text start:int end:int? decided_at:int? self_scheduled:flag standby:flag start_state:text
        schedule:int? file:text line:int on_day:date?
    """,
    "conditions": "declared_at:int kind:text zone:text start:int end:int file:text line:int on_day:date?",
    "constraints": """
        constraint:text market:text start:int end:int relief_mw:real system_price:real lead_time:real? file:text
        line:int on_day:date?
    """,
    "dfax": "constraint:text resource:text dfax:real file:text line:int",
    "dispatch": "market:text resource:text start:int end:int mw:real file:text line:int on_day:date?",
    "tps_results": "market:text resource:text start:int end:int result:text file:text line:int on_day:date?",
    "elections": """
        submitted_at:int resource:text election:text effective:int fuel_cost_policy:text? operator:text?
        reason:text? ref:text? file:text line:int on_day:date?
    """,
    "approvals": """
        decided_at:int ref:text decision:text operator:text reason:text use_schedule:int? offer_id:int? file:text
        line:int on_day:date?
    """,
    "ancillary": """
        submitted_at:int day:date resource:text product:text start:int? end:int? price:real? cost:real? mw:real?
        available:flag? ref:text? file:text line:int
    """,
    "meter": """
        resource:text start:int end:int da_mw:real? da_lmp:real? rt_mw:real? rt_lmp:real? desired_mw:real?
        other_revenue:real? reduced:flag file:text line:int on_day:date?
    """,
    "prices": """
        market:text pnode:text start:int end:int lmp:real pnode_name:text? file:text line:int on_day:date?
    """,
    "requirements": "market:text start:int end:int mw:real file:text line:int on_day:date?",
    "supply": """
        market:text resource:text start:int end:int mw:real cost:real price:real? file:text line:int on_day:date?
    """,
    "load": "start:int end:int mw:real reserve_mw:real? file:text line:int on_day:date?",
    "ramp_rates": "resource:text mw:real ramp_rate:real file:text line:int",
    "transitions": "resource:text from_configuration:text to_configuration:text cost:real? file:text line:int",
    "initial_state": """
        day:date resource:text mw:real? hours_online:real? hours_offline:real? configuration:text? stored_mwh:real?
        must_run:flag file:text line:int
    """,
    "files": "name:text size:int sha256:text",
    "roles": "operator:text role:text granted:flag",
    "settings": "name:text value:text",
    "proposals": """
        submitted_at:int resource:text election:text effective:int fuel_cost_policy:text? operator:text reason:text
        ref:text? entered_by:text file:text line:int
    """,
    "signatures": "proposal:int agreed:flag operator:text reason:text",
    "runs": """
        job:text day:date due:int sequence:int as_of:int started_at:int finished_at:int late:flag manual:flag
        operator:text workstation:text rules:text settings:text last_entry:int summary:text result:bytes
    """,
}

OTHERS = {
    "audit": """
        id:int recorded_at:int operator:text workstation:text action:text resource:text? summary:text contents:text
        first_day:date? last_day:date? bears_from:date? hash:text
    """,
    "head": "id:int entry:int",
    "claims": """
        job:text day:date due:int sequence:int holder:text operator:text workstation:text claimed_at:int
        expires_at:int attempts:int failed_at:int? error:text?
    """,
    "state": "name:text value:text",
    "carried": "day:date rules:text basis:text payload:bytes",
}

KEYS = {"claims": "job day due sequence", "state": "name", "carried": "day rules"}

INDEXES = {
    "limits_by_day": ("limits", "on_day end"),
    "offers_by_day": ("offers", "day entry"),
    "commitments_by_day": ("commitments", "on_day end"),
    "conditions_by_day": ("conditions", "on_day end"),
    "constraints_by_day": ("constraints", "on_day end"),
    "dfax_by_constraint": ("dfax", "constraint resource entry"),
    "dispatch_by_day": ("dispatch", "on_day end"),
    "tps_results_by_day": ("tps_results", "on_day end"),
    "elections_by_day": ("elections", "on_day entry"),
    "approvals_by_day": ("approvals", "on_day entry"),
    "ancillary_by_day": ("ancillary", "day entry"),
    "meter_by_day": ("meter", "on_day end"),
    "prices_by_day": ("prices", "on_day end"),
    "requirements_by_day": ("requirements", "on_day end"),
    "supply_by_day": ("supply", "on_day end"),
    "load_by_day": ("load", "on_day end"),
    "initial_state_by_day": ("initial_state", "day entry"),
    "audit_by_bearing": ("audit", "bears_from recorded_at id"),
    "audit_by_time": ("audit", "recorded_at"),
    "files_by_sha256": ("files", "sha256"),
    "signatures_once": ("signatures", "proposal"),
    "runs_once": ("runs", "day job due sequence"),
}

TYPES: dict[str, Any] = {
    "text": sa.Text,
    "int": sa.BigInteger,
    "real": sa.Double,
    "flag": sa.Boolean,
    "date": sa.Date,
    "bytes": sa.LargeBinary,
}

REFUSAL = "Offerdesk records are append-only"


def _create(table: str, columns: str) -> None:
    made: list[sa.Column[Any]] = []
    for column in columns.split():
        name, kind = column.rstrip("?").split(":")
        # Only INTEGER makes a key SQLite's own row number.
        typed = sa.BigInteger().with_variant(sa.Integer, "sqlite") if name == "id" else TYPES[kind]
        made.append(sa.Column(name, typed, nullable=column.endswith("?"), autoincrement=False))
    op.create_table(table, *made, sa.PrimaryKeyConstraint(*KEYS.get(table, "id").split()))


def _guard(tables: list[str]) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for table in tables:
            for change in ("update", "delete"):
                op.execute(
                    f'CREATE TRIGGER {table}_no_{change} BEFORE {change} ON "{table}" '
                    f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
                )
        return
    op.execute(
        "CREATE FUNCTION offerdesk_append_only() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{REFUSAL}'; END $$"
    )
    for table in tables:
        op.execute(
            f'CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "{table}" '
            "FOR EACH STATEMENT EXECUTE FUNCTION offerdesk_append_only()"
        )


def upgrade() -> None:
    for table, columns in BATCHED.items():
        _create(table, f"id:int entry:int {columns}")
    for table, columns in OTHERS.items():
        _create(table, columns)
    for index, (table, columns) in INDEXES.items():
        op.create_index(index, table, columns.split(), unique=index.endswith("_once"))
    has_ref = sa.text("ref IS NOT NULL")
    op.create_index("offers_by_ref", "offers", ["ref"], sqlite_where=has_ref, postgresql_where=has_ref)
    _guard([*BATCHED, "audit"])
