"""What a shift is told of, and what its operators put on record about it."""

from typing import Literal, NamedTuple

from models.hours import Instant

Priority = Literal["urgent", "action", "info"]
"""The first two need someone, and sound until they are acknowledged."""

EventKind = Literal[
    "request",
    "alert",
    "no_offer",
    "override",
    "exception",
    "job",
    "inbox",
    "clock",
    "handover",
    "takeover",
    "switches",
    "run",
    "desk",
]


class Acknowledgement(NamedTuple):
    """It repeats its event, since a failure that has been mended leaves no other trace."""

    event: str  # the event's key
    event_at: Instant
    priority: Priority
    kind: EventKind
    resource: str | None
    text: str
    operator: str
    acknowledged_at: Instant


class Event(NamedTuple):
    key: str  # the same on every workstation
    at: Instant
    priority: Priority
    kind: EventKind
    text: str
    resource: str | None = None
    hour: Instant | None = None  # the first that it bears on
    moved: frozenset[str] = frozenset()  # the resources whose schedules it changes
    number: int | None = None  # of its request, run, handover or audit entry
    lasting: bool = False  # it stays open, acknowledged or not, until it is dealt with
    settled: bool = False  # it has been dealt with, so it needs no acknowledgement
    acknowledgement: Acknowledgement | None = None

    @property
    def unacknowledged(self) -> bool:
        return self.priority != "info" and not self.settled and self.acknowledgement is None

    @property
    def is_open(self) -> bool:
        return self.unacknowledged or (self.lasting and not self.settled)


class Item(NamedTuple):
    """A line of a handover."""

    at: Instant
    text: str
    operator: str | None  # who decided it, or acknowledged it


class Briefing(NamedTuple):
    """What a handover says besides its note."""

    since: Instant
    standing: list[str]  # sentences on capping and alerts
    open: list[Item]
    decided: list[Item]


class Handover(NamedTuple):
    id: int
    written_at: Instant
    operator: str
    note: str
    briefing: Briefing
    accepted_by: str | None = None
    accepted_at: Instant | None = None
