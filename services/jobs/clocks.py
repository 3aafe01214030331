"""Noticing that this workstation's clock disagrees with the audit trail, or with the database server."""

from typing import NamedTuple

from models.hours import HOUR, MINUTE, spoken
from services.clock import system_clock
from services.jobs.results import counted
from services.jobs.training_clock import TrainingClock
from services.store import Store

TOLERANCE_SECONDS = MINUTE
_NEAR_SECONDS = 48 * HOUR
_ENTRIES_READ = 50


class Skew(NamedTuple):
    key: str  # the same for as long as the disagreement lasts
    text: str


def clock_skew(store: Store) -> Skew | None:
    if isinstance(store.clock, TrainingClock):
        return None
    return _against_server(store) or _against_trail(store)


def _span(seconds: float) -> str:
    if seconds >= _NEAR_SECONDS:
        return counted(round(seconds / (24 * HOUR)), "day")
    return counted(round(seconds / HOUR), "hour") if seconds >= 3 * HOUR else counted(round(seconds / MINUTE), "minute")


def _against_server(store: Store) -> Skew | None:
    asked_at, theirs, answered_at = system_clock(), store.database.server_time(), system_clock()
    if theirs is None or asked_at - TOLERANCE_SECONDS <= theirs <= answered_at + TOLERANCE_SECONDS:
        return None
    way = "behind" if theirs > answered_at else "ahead of"
    said = f"The clock of {store.workstation} is {_span(abs(theirs - answered_at))} {way} the database server's."
    return Skew(key=f"{way} the server", text=f"{said} Jobs and actions go by it, so put the wrong one right.")


def _against_trail(store: Store) -> Skew | None:
    """An entry that is dated far ahead counts only while it is the last, or one slip would be shown for years."""
    last_entry, now = store.last_entry(), store.clock()
    ahead = [
        entry
        for entry in store.entries(since=now + TOLERANCE_SECONDS + 1, newest=_ENTRIES_READ)
        if entry.action != "create" and entry.id <= last_entry
        if entry.id == last_entry or entry.recorded_at < now + _NEAR_SECONDS
    ]
    if not ahead:
        return None
    entry = max(ahead, key=lambda entry: entry.recorded_at)
    said = (
        f"A clock is, or was, wrong: audit entry {entry.id}, from {entry.workstation}, is dated "
        f"{spoken(entry.recorded_at, now)}, {_span(entry.recorded_at - now)} ahead of this clock. "
        "The hand-off files include what is dated ahead; the Board shows it when its time comes."
    )
    return Skew(key=f"behind {entry.workstation}", text=said)
