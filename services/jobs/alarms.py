"""What someone should be told about the jobs, the inbox and the clock."""

from typing import Literal, NamedTuple

from models.hours import HOUR, Instant
from services.jobs.clocks import clock_skew
from services.jobs.states import job_states, rejections
from services.store import Store

_REJECTION_SECONDS = 24 * HOUR


class Alarm(NamedTuple):
    key: str  # the same for as long as the trouble lasts
    kind: Literal["job", "inbox", "clock"]
    at: Instant
    text: str


def alarms(store: Store) -> list[Alarm]:
    """Of every workstation's jobs, and of this one's clock."""
    now, found = store.clock(), []
    for state in job_states(store):
        if state.condition in ("failing", "overdue"):
            key = f"{state.job.name} {state.condition} after run {state.last.id if state.last else 0}"
            at = (state.claim and state.claim.failed_at) or now
            found.append(Alarm(key, "job", at=at, text=f"{state.job.title}: {state.condition}. {state.detail}"))
    for at, filed in rejections(store, since=now - _REJECTION_SECONDS):
        said = f"The inbox rejected {filed.file} (see {filed.folder}). {' '.join(filed.reason.splitlines()[:2])}"
        found.append(Alarm(f"{filed.folder}/{filed.file}", "inbox", at=at, text=said))
    if skew := clock_skew(store):
        found.append(Alarm(f"clock {skew.key}", "clock", at=now, text=skew.text))
    return found
