"""The audit trail's records."""

from datetime import date
from typing import Any, NamedTuple

from models.hours import Instant

DESK = "desk"
"""The `file` of a fact that was entered at the desk. Its `line` is the number of its audit entry."""


class Entry(NamedTuple):
    """One action, and the batch of rows that it wrote."""

    id: int  # from 1, without gaps
    recorded_at: Instant
    operator: str
    workstation: str
    action: str  # create, import, approve, deny, request, election, override, commitment, run, grant...
    resource: str | None
    summary: str
    contents: dict[str, Any]  # for each table written: [rows, their SHA-256]
    first_day: date | None  # the operating days that the batch came with; None: it is for no day in particular
    last_day: date | None
    bears_from: date | None  # the first day whose offers or runs it can change; None: it changes none
    hash: str  # over all of the above and the hash before

    @property
    def counts(self) -> dict[str, int]:
        return {table: rows for table, (rows, _) in self.contents.items()}

    @property
    def head(self) -> str:
        """What to keep elsewhere, to prove later that the trail up to here is unchanged."""
        return f"{self.id}:{self.hash}"


class Verdict(NamedTuple):
    """What checking the trail found."""

    entries: int
    rows: int
    head: str | None  # of the last entry that is sound
    fault_at: int | None = None  # the first entry that is altered or missing
    fault: str | None = None

    @property
    def intact(self) -> bool:
        return self.fault is None

    def __str__(self) -> str:
        if self.fault:
            return f"The audit trail is broken. {self.fault}"
        return f"The audit trail is intact: {self.entries:,} entries over {self.rows:,} rows."


class Proposal(NamedTuple):
    """An override that needs a second person."""

    submitted_at: Instant
    resource: str
    election: str
    effective: Instant
    fuel_cost_policy: str | None
    operator: str
    reason: str
    ref: str | None
    entered_by: str  # the login that entered or imported it, who may not countersign it
    id: int = 0
    file: str = ""
    line: int = 0
