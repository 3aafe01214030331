"""The audit trail, roles, settings and kept runs, and the few working tables that may change."""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Date, Index, LargeBinary, Table, Text

from models.tables.base import append_only, metadata, row_id


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


audit = Table(
    "audit",
    metadata,
    row_id(),
    *_required(BigInteger, "recorded_at"),
    *_required(Text, "operator", "workstation", "action"),
    Column("resource", Text),
    *_required(Text, "summary", "contents"),
    Column("first_day", Date),
    Column("last_day", Date),
    Column("bears_from", Date),
    *_required(Text, "hash"),
    Index("audit_by_bearing", "bears_from", "recorded_at", "id"),
    Index("audit_by_time", "recorded_at"),
)

files = append_only(
    "files",
    *_required(Text, "name"),
    *_required(BigInteger, "size"),
    *_required(Text, "sha256"),
    Index("files_by_sha256", "sha256"),
)

roles = append_only("roles", *_required(Text, "operator", "role"), *_required(Boolean, "granted"))

settings = append_only("settings", *_required(Text, "name", "value"))

proposals = append_only(
    "proposals",
    *_required(BigInteger, "submitted_at"),
    *_required(Text, "resource", "election"),
    *_required(BigInteger, "effective"),
    Column("fuel_cost_policy", Text),
    *_required(Text, "operator", "reason"),
    Column("ref", Text),
    *_required(Text, "entered_by", "file"),
    *_required(BigInteger, "line"),
    Column("terms", Text),
)

signatures = append_only(
    "signatures",
    *_required(BigInteger, "proposal"),
    *_required(Boolean, "agreed"),
    *_required(Text, "operator", "reason"),
    Index("signatures_by_proposal", "proposal"),
)

# Whether the entry `target` is entered in error. Its latest row counts: voiding a void writes the opposite.
voids = append_only("voids", *_required(BigInteger, "target"), *_required(Boolean, "voided"))

# A row of facts that no longer counts, for as long as the entry that withdrew it does.
withdrawals = append_only(
    "withdrawals",
    *_required(Text, "table_name"),
    *_required(BigInteger, "row_id", "row_entry"),
    Column("successor", BigInteger),  # the row that corrects it, and takes its place in the order of arrival
    Index("withdrawals_by_row", "table_name", "row_id"),
)

# An import would have stored something else but for the entry `target`, as when it left out rows that were there.
reliances = append_only("reliances", *_required(BigInteger, "target"), Index("reliances_by_target", "target"))
acknowledgements = append_only(
    "acknowledgements",
    *_required(Text, "event"),
    *_required(BigInteger, "event_at"),
    *_required(Text, "priority", "kind"),
    Column("resource", Text),
    *_required(Text, "text", "operator"),
    *_required(BigInteger, "acknowledged_at"),
    Index("acknowledgements_by_event", "event"),
    Index("acknowledgements_by_time", "event_at"),
)

handovers = append_only(
    "handovers",
    *_required(BigInteger, "written_at"),
    *_required(Text, "operator", "note", "briefing"),  # the briefing is JSON
)

acceptances = append_only(
    "acceptances",
    *_required(BigInteger, "handover"),
    *_required(Text, "operator"),
    *_required(BigInteger, "accepted_at"),
)

runs = append_only(
    "runs",
    *_required(Text, "job"),
    *_required(Date, "day"),
    *_required(BigInteger, "due", "sequence", "as_of", "started_at", "finished_at"),
    *_required(Boolean, "late", "manual"),
    *_required(Text, "operator", "workstation", "rules", "settings"),
    *_required(BigInteger, "last_entry"),
    *_required(Text, "summary"),
    *_required(LargeBinary, "result"),  # JSON, deflated
    Index("runs_once", "day", "job", "due", "sequence", unique=True),
)

# The last entry's number, kept apart so that a trail whose end was cut off shows.
head = Table("head", metadata, row_id(), *_required(BigInteger, "entry"))

claims = Table(
    "claims",
    metadata,
    Column("job", Text, primary_key=True),
    Column("day", Date, primary_key=True),
    Column("due", BigInteger, primary_key=True),
    Column("sequence", BigInteger, primary_key=True),
    *_required(Text, "holder", "operator", "workstation"),
    *_required(BigInteger, "claimed_at", "expires_at", "attempts"),
    Column("failed_at", BigInteger),
    Column("error", Text),
)

state = Table("state", metadata, Column("name", Text, primary_key=True), *_required(Text, "value"))

# What earlier days hand on to a day. Derived from the facts: any row may be deleted, and is worked out again.
carried = Table(
    "carried",
    metadata,
    Column("day", Date, primary_key=True),
    Column("rules", Text, primary_key=True),
    *_required(Text, "basis"),
    *_required(LargeBinary, "payload"),
)

# Days summed up for the range reports. Any row of this may be deleted too.
summaries = Table(
    "summaries",
    metadata,
    Column("day", Date, primary_key=True),
    Column("rules", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    *_required(Text, "basis"),
    *_required(LargeBinary, "payload"),
)
