"""The audit trail's records."""

import json
from datetime import date
from typing import Literal, NamedTuple

from models.facts import Election, Limits
from models.hours import Instant
from models.register import kind_of

StoreAction = Literal["create", "migrate", "upgrade", "copy", "restore", "import", "run", "grant", "revoke", "settings"]
DeskAction = Literal["request", "approve", "deny", "commitment", "release", "alert", "end_alert", "switch_to_cost"]
ElectionAction = Literal["election", "override", "propose", "countersign", "reject"]
MendingAction = Literal["void", "void_row", "correct"]
ShiftAction = Literal["acknowledge", "handover", "accept_handover"]
RegisterAction = Literal[
    "add_resource", "change_resource", "retire_resource", "reinstate_resource", "limits", "exception", "end_exception"
]
Action = StoreAction | DeskAction | ElectionAction | RegisterAction | MendingAction | ShiftAction
ProposalNoun = Literal["override", "exception"]


class Days(NamedTuple):
    """Operating days, both ends included."""

    first: date
    last: date


class Written(NamedTuple):
    """What an entry wrote to one table."""

    rows: int
    sha256: str


SCHEDULER_RAN = "The scheduler ran"
"""How the summary of a run that nobody asked for begins."""


class Entry(NamedTuple):
    """One action, and the batch of rows that it wrote."""

    id: int  # from 1, without gaps
    recorded_at: Instant
    operator: str
    workstation: str
    action: Action
    resource: str | None
    summary: str
    contents: dict[str, Written]  # by table
    first_day: date | None  # the operating days that the batch came with; None: it is for no day in particular
    last_day: date | None
    bears_from: date | None  # the first day whose offers or runs it can change; None: it changes none
    hash: str  # over all of the above and the hash before

    @property
    def counts(self) -> dict[str, int]:
        return {table: written.rows for table, written in self.contents.items()}

    @property
    def signer(self) -> str:
        """A scheduled run is recorded under the login that had Offerdesk open, but is not that operator's doing."""
        scheduled = self.action == "run" and self.summary.startswith(SCHEDULER_RAN)
        return f"scheduler ({self.operator})" if scheduled else self.operator

    def bears_on(self, day: date) -> bool:
        """Whether its facts may change that day's results."""
        return self.bears_from is not None and self.bears_from <= day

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
    """An override or an exception that needs a second person."""

    submitted_at: Instant
    resource: str
    election: str  # an override's; for an exception, its kind
    effective: Instant
    fuel_cost_policy: str | None
    operator: str
    reason: str
    ref: str | None
    entered_by: str  # the login that entered or imported it, who may not countersign it
    terms: str | None = None  # an exception's row, as JSON
    id: int = 0
    file: str = ""
    line: int = 0

    @classmethod
    def of(cls, row: Election | Limits, entered_by: str, now: Instant) -> "Proposal":
        if isinstance(row, Election):
            return cls(**row._asdict(), entered_by=entered_by)
        return cls(
            submitted_at=now,
            resource=row.resource,
            election=kind_of(row),
            effective=row.start or now,
            fuel_cost_policy=None,
            operator=entered_by,
            reason=row.reason or "",
            ref=None,
            entered_by=entered_by,
            terms=json.dumps({name: value for name, value in row._asdict().items() if value is not None}),
            file=row.file,
            line=row.line,
        )

    @property
    def noun(self) -> ProposalNoun:
        return "exception" if self.terms else "override"

    @property
    def title(self) -> str:
        return f"{self.noun} {self.id}"

    @property
    def exception(self) -> Limits:
        assert self.terms, "it is an override"
        return Limits(**json.loads(self.terms))

    @property
    def row(self) -> Election | Limits:
        """What it asks to have stored."""
        return self.exception if self.terms else Election(**{name: getattr(self, name) for name in Election._fields})
