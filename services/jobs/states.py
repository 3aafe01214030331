"""How each job is doing, on whichever workstation. It is read from the store, so a viewer sees it too."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, partial
from typing import Literal, NamedTuple

from models.hours import HOUR, Instant, spoken
from models.runs import Claim, JobName, Run
from models.table import Column, Table
from models.wording import first_few
from services.jobs.arrivals import REJECTED
from services.jobs.attempts import NO_DAY, is_running
from services.jobs.clocks import clock_skew
from services.jobs.followed_days import is_fed
from services.jobs.inbox import Filed
from services.jobs.results import counted
from services.jobs.timetable import (
    INBOX,
    JOBS,
    REFRESH,
    SUMMARIES,
    TIMED_JOBS,
    Job,
    days_in_reach,
    is_late,
    next_night_try,
    next_turn,
    turns_due,
)
from services.jobs.turns import THROUGH, is_owed
from services.reports.columns import tabulate
from services.store import Store

Condition = Literal["failing", "overdue", "rejected", "wrong clock", "running", "ran late", "on time", "idle"]
_REJECTION_SHOWN_SECONDS = HOUR


class JobState(NamedTuple):
    job: Job
    condition: Condition
    detail: str
    """A sentence: the error and the next try, where it is running, or the last run's summary."""
    last: Run | None
    next_due: Instant | None
    """None for a job that runs whenever there is something to do."""
    claim: Claim | None
    """What is failing or running, and on which workstation."""

    @property
    def needs_attention(self) -> bool:
        return self.condition in ("failing", "overdue", "rejected", "wrong clock")


def job_states(store: Store) -> list[JobState]:
    now = store.clock()
    fed, first_day = cache(partial(is_fed, store)), days_in_reach(now)[0]
    # Nobody will try again a day that is out of reach, or the folders of a workstation that has been shut down.
    claims = [
        claim
        for claim in store.runs.claims()
        if (claim.expires_at + HOUR > now if claim.slot.day == NO_DAY else claim.slot.day >= first_day)
    ]
    overdue = _overdue(store, now, fed)
    return [_state(store, job, now, claims, overdue.get(job.name), fed) for job in JOBS.values()]


def _state(
    store: Store, job: Job, now: Instant, claims: list[Claim], missed: Instant | None, fed: Callable[[date], bool]
) -> JobState:
    last, coming = next(iter(store.runs.find(job=job.name, newest=1)), None), next_turn(job.name, now)
    next_due = coming.slot.due if coming else next_night_try(now) if job == SUMMARIES else None
    mine = [claim for claim in claims if claim.slot.job == job.name]

    def state(condition: Condition, detail: str, claim: Claim | None = None) -> JobState:
        return JobState(job, condition, detail, last=last, next_due=next_due, claim=claim)

    if failed := next((claim for claim in mine if claim.error), None):
        return state("failing", _failure(failed, now), failed)
    if running := next((claim for claim in mine if is_running(claim, now)), None):
        return state("running", f"Running on {running.workstation} ({running.operator}).", running)
    if dropped := next((claim for claim in mine if claim.slot.due and not claim.slot.sequence), None):
        return state("overdue", f"{dropped.workstation} began the run due at {spoken(dropped.slot.due)}, and stopped.")
    if missed is not None:
        return state("overdue", f"Due at {spoken(missed)}, and no workstation has run it.")
    if job == INBOX and (rejected := _rejected_lately(store, now)):
        return state("rejected", rejected)
    if job == REFRESH and (skew := clock_skew(store)):
        return state("wrong clock", skew.text)
    if coming and not fed(coming.slot.day):
        return state("idle", f"There are no offers for {coming.slot.day}.")
    return state("ran late" if last and last.late else "on time", last.summary if last else "")


def _overdue(store: Store, now: Instant, fed: Callable[[date], bool]) -> dict[JobName, Instant]:
    """Each job's first turn that no runner has seen to."""
    through, overdue = store.runs.recall(THROUGH), dict[JobName, Instant]()
    for turn in turns_due(now):
        job, day, due = turn.slot.job, turn.slot.day, turn.slot.due
        unseen = now < turn.current_until if through is None or through > now else due > through
        if not unseen or job in overdue or not is_late(due, store.clock) or not fed(day):
            continue
        if is_owed(store, turn, now) and all(run.slot != turn.slot for run in store.runs.find(day, job)):
            overdue[job] = due
    return overdue


def _failure(claim: Claim, now: Instant) -> str:
    again = "Trying again now" if is_running(claim, now) else f"Next try at {spoken(claim.expires_at)}"
    return f"{claim.error} ({counted(claim.attempts, 'try', 'tries')}, last on {claim.workstation}. {again}.)"


class Rejection(NamedTuple):
    at: Instant
    filed: Filed


def rejections(store: Store, since: Instant) -> list[Rejection]:
    """A file stops counting once one of its name has been imported."""
    latest: dict[str, Rejection] = {}
    for run in store.runs.find(job=INBOX.name, newest=100):
        if since < run.finished_at:
            for filed in map(Filed._make, store.runs.result(run)["files"]):
                latest[filed.file] = Rejection(run.finished_at, filed)
    return [each for each in latest.values() if each.filed.outcome == REJECTED]


def _rejected_lately(store: Store, now: Instant) -> str | None:
    rejected = [f"{filed.file} (see {filed.folder})" for _, filed in rejections(store, now - _REJECTION_SHOWN_SECONDS)]
    return f"Rejected {first_few(rejected[::-1], 1)}." if rejected else None


def headline(states: Sequence[JobState], held_up: bool = False) -> str:
    """`held_up`: this workstation's jobs are waiting for something, which the store cannot show."""
    if held_up:
        return "Jobs held up"
    for condition in ("failing", "overdue"):
        if jobs := [state.job for state in states if state.condition == condition]:
            return f"{jobs[0].title if len(jobs) == 1 else counted(len(jobs), 'job')} {condition}"
    if any(state.condition == "wrong clock" for state in states):
        return "Clocks disagree"
    if any(state.condition == "rejected" for state in states):
        return "Inbox file rejected"
    if all(state.condition == "idle" for state in states if state.job in TIMED_JOBS):
        return "Jobs idle"
    return "Jobs caught up" if any(state.condition == "ran late" for state in states) else "Jobs on time"


def states_table(states: Sequence[JobState]) -> Table:
    cells: dict[Column, Callable[[JobState], object]] = {
        Column("job", "Job"): lambda state: state.job.name,
        Column("state", "State"): lambda state: state.condition,
        Column("last_run", "Last run", "count"): lambda state: state.last and state.last.id,
        Column("last_at", "Last ran", "time"): lambda state: state.last and state.last.finished_at,
        Column("next_due", "Next due", "time"): lambda state: state.next_due,
        Column("detail", "Detail"): lambda state: state.detail or None,
    }
    return tabulate(states, cells)
