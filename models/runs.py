"""Kept runs of the scheduled jobs, and the claims that make each run once."""

from datetime import date
from typing import Any, Literal, NamedTuple

from models.hours import Instant

JobName = Literal["day-ahead", "rebid", "intraday", "hourly", "refresh", "handoff", "inbox", "summaries"]
"""Kept with each run, so they never change."""


class Slot(NamedTuple):
    """What a run is unique by."""

    job: JobName
    day: date
    due: Instant
    sequence: int = 0  # 0 for the scheduled run; refreshes and "Run now" count up from it


class Run(NamedTuple):
    job: JobName
    day: date
    due: Instant
    sequence: int
    as_of: Instant
    started_at: Instant
    finished_at: Instant
    late: bool
    manual: bool
    operator: str
    workstation: str
    rules: dict[str, Any]  # RuleSet.to_json()
    settings: dict[str, Any]  # Settings.to_json()
    last_entry: int  # the last batch that it saw
    summary: str
    id: int = 0

    @property
    def slot(self) -> Slot:
        return Slot(job=self.job, day=self.day, due=self.due, sequence=self.sequence)


class Claim(NamedTuple):
    """A slot that has been taken and not yet published: it is running, or it failed."""

    slot: Slot
    operator: str
    workstation: str
    claimed_at: Instant
    expires_at: Instant  # from then on anyone may take it
    attempts: int
    failed_at: Instant | None  # of the latest failure
    error: str | None
