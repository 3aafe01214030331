"""The runner, which the console and `offerdesk serve` both start and stop."""

import logging
import math
import time
from collections.abc import Callable
from datetime import date
from functools import partial
from threading import Event, Lock
from typing import Any, Literal, NamedTuple, TypeVar

from models.errors import CancelledError, OfferdeskError
from models.hours import NEVER, Instant, day_of
from models.roles import OPERATIONS, ROLE_TITLES, covers, spoken_roles
from models.runs import JobName, Run
from services.jobs.arrivals import SETTLE_SECONDS, Arrivals
from services.jobs.attempts import Attempts, Failure, explain, lock_of, own_slot
from services.jobs.clocks import clock_skew
from services.jobs.folders import folders_of
from services.jobs.followed_days import is_fed
from services.jobs.handoff import HandOff
from services.jobs.inbox import Inbox
from services.jobs.nightly import Nightly
from services.jobs.publisher import Publisher
from services.jobs.refresh import Refresh
from services.jobs.results import counted
from services.jobs.run_tables import spoken_failure, spoken_run
from services.jobs.timetable import (
    DAY,
    HANDOFF,
    HOURLY,
    INBOX,
    REFRESH,
    SUMMARIES,
    Turn,
    days_in_reach,
    job_named,
    night_of,
    turns_of,
)
from services.jobs.turns import Turns
from services.logs import log_failure
from services.store import ConnectionLostError, NotAllowedError, Store
from services.waiting import OnceEach, watched, when_free

T = TypeVar("T")
POLL_SECONDS = 1.0
_BRIEF_WAIT_SECONDS = 2  # such a wait for the store is not worth a line, and `stop` lets it end
_JOB_IN_HAND = "Waiting for the job in hand on this workstation."
_log = logging.getLogger(__name__)


class Ran(NamedTuple):
    """What came of "Run now"."""

    run: Run | None  # None: there was nothing to publish
    message: str


class Runner:
    """`on_run` is called once a run is kept, and `on_failure` for each failure, long wait and wrong clock."""

    def __init__(
        self,
        store: Store,
        on_run: Callable[[Run], object] | None = None,
        on_failure: Callable[[Failure], object] | None = None,
        *,
        poll_seconds: float = POLL_SECONDS,
        settle_seconds: float = SETTLE_SECONDS,
    ) -> None:
        self._store, self._on_run, self._on_failure = store, on_run, on_failure
        self._poll_seconds, self._settle_seconds = poll_seconds, settle_seconds
        self.scheduler: Any = None
        self._stopping, self._switch, self._jobs_lock, self._inbox_lock = Event(), Lock(), Lock(), Lock()
        self._attempts, self._inbox_attempts = Attempts(store, self._failed), Attempts(store, self._failed)
        self._publisher = Publisher(store, self._landed, self._progress)
        self._turns = Turns(self._publisher, self._attempts, self._between_turns)
        self._refresh = Refresh(self._publisher, self._attempts)
        self._handoff = HandOff(store, self._publisher.ledger, self._attempts)
        self._arrivals = Arrivals(settle_seconds)
        self._inbox = Inbox(store, self._inbox_attempts, self._arrivals, self._landed, self._progress)
        self._nightly_lock, self._nightly_attempts = Lock(), Attempts(store, self._failed)
        self._nightly = Nightly(store, self._nightly_attempts, self._progress)
        self._settled_entry: int | None = None  # the last entry when everything was last seen to
        self._healed = self._unwritten = False
        self._stopped_at, self._skew = math.inf, ""
        self._tell_of_wait = OnceEach(self._complain, after=_BRIEF_WAIT_SECONDS)
        self._latest: dict[str, Run] = {}
        self._troubles: dict[str, tuple[str, str]] = {}  # by thread of work: the error, and what was said
        self.caught_up_to: Instant | None = None
        """The clock's time when everything due was last seen to."""

    @property
    def trouble(self) -> str | None:
        """Why no job can run here. It clears by itself."""
        return next((said for _, said in self._troubles.copy().values()), None)

    @property
    def waiting(self) -> str | None:
        """What has been holding the jobs up here for more than a moment."""
        return self._tell_of_wait.lasting

    def start(self) -> None:
        from services.jobs.scheduler import start_scheduler

        with self._switch:
            if self.scheduler is None and not self._stopping.is_set():
                self.scheduler = start_scheduler(
                    self._store.clock,
                    take_turns=self.take_turns,
                    sweep=self.tick,
                    refresh=self.look_for_news,
                    inbox=self.look_in_inbox,
                    sum_up=self.sum_up,
                    seconds=self._poll_seconds,
                )

    def stop(self) -> None:
        """For good, even if `start` is still to come on another thread. An import in hand is cancelled."""
        self._stopping.set()
        self._stopped_at = min(self._stopped_at, time.monotonic())
        with self._switch:
            scheduler, self.scheduler = self.scheduler, None
            if scheduler is not None:
                scheduler.shutdown()
        with self._jobs_lock, self._inbox_lock, self._nightly_lock:
            self._publisher.days.keep_only(())

    def take_turns(self) -> None:
        """What a timed job does at its time: its turn, after any that is owed from before. It never raises."""
        with self._jobs_lock:
            self._guarded("jobs", self._take_turns)

    def tick(self) -> None:
        """The sweep: missed runs, and facts whose time has come. It never raises."""
        with self._jobs_lock:
            self._guarded("jobs", self._do_what_is_due)

    def look_for_news(self) -> None:
        """One read, unless something has been stored or a retry has come free. It never raises."""
        with self._jobs_lock:
            self._guarded("jobs", self._follow_news)

    def look_in_inbox(self) -> None:
        """It never raises."""
        with self._inbox_lock:
            self._guarded("inbox", lambda: self._store.may(OPERATIONS) and self._inbox.look())

    def sum_up(self) -> None:
        """The nightly job. What is left when the night is over waits for the next. It never raises."""
        now = self._store.clock()
        if (night := night_of(day_of(now))).start <= now < night.stop:
            with self._nightly_lock:
                self._guarded("summaries", lambda: self._store.may(OPERATIONS) and self._nightly.sum_up(night.stop))
                self._troubles.pop("summaries", None)  # it has been told, and stops no other job

    def _guarded(self, prompt: Literal["jobs", "inbox", "summaries"], work: Callable[[], object]) -> None:
        """An error that gets here could not be recorded in the store. It is told once, however long it lasts."""
        if self._stopping.is_set():
            return
        try:
            with watched(self._waiting):
                work()
        except CancelledError:
            pass
        except Exception as caught:
            # One outage is one trouble, whether a read or a write met it.
            error = caught.__cause__ if isinstance(caught.__cause__, ConnectionLostError) else caught
            told = dict(self._troubles.copy().values()).get(repr(error))
            self._troubles[prompt] = repr(error), (said := told or explain(error))
            if not told:
                self._complain(said)
        else:
            if self._troubles.pop(prompt, None) and not self._troubles:
                _log.info("Jobs are running again.")

    def _waiting(self, why: str) -> None:
        if time.monotonic() > self._stopped_at + _BRIEF_WAIT_SECONDS:
            raise CancelledError
        self._tell_of_wait(why)

    def _complain(self, said: str) -> None:
        self._failed(Failure(job=None, day=None, error=said))

    def _check_clock(self) -> None:
        skew = clock_skew(self._store)
        if skew and skew.key != self._skew:
            self._complain(skew.text)
        self._skew = skew.key if skew else ""

    def _take_turns(self) -> None:
        self._settled_entry = None
        self.require_role()
        self._turns.catch_up(self._store.clock())

    def _follow_news(self) -> None:
        stored = self._settled_entry != self._store.last_entry()
        if stored or "jobs" in self._troubles or self._attempts.has_news(self._store.clock()):
            self._do_what_is_due()

    def _do_what_is_due(self) -> None:
        self._settled_entry = None
        last_entry, now = self._store.last_entry(), self._store.clock()  # in this order, so that `now` sees the entry
        self.require_role()
        self._check_clock()
        days = days_in_reach(now)
        if in_order := self._turns.catch_up(now):
            self._refresh.check(now)
        self._hand_off(days)
        self._publisher.ledger.keep_only(days)
        self._publisher.days.keep_only(days[-3:])
        if in_order:
            self._settled_entry, self.caught_up_to = last_entry, now

    def _between_turns(self) -> None:
        """A long catch-up hands each result off as it comes, and can be stopped."""
        self._hand_off(days_in_reach(self._store.clock()))
        self._progress(0, "")

    def _hand_off(self, days: list[date]) -> None:
        if self._unwritten:  # a new result does not wait out an old one's back-off
            self._unwritten = False
            self._attempts.hurry(HANDOFF.name)
        self._healed |= self._handoff.write(days, missing=not self._healed)

    def require_role(self) -> None:
        if not covers(roles := self._store.roles(), OPERATIONS):
            raise NotAllowedError(
                f"No jobs run here: {self._store.operator} ({spoken_roles(roles)}) lacks the "
                f"{ROLE_TITLES[OPERATIONS]} role. An administrator can grant it."
            )

    def run_now(self, job: JobName, day: date | None = None) -> Ran:
        """As of now, beside the job's timed run. It works whether or not the runner has been started."""
        job_named(job)
        self.require_role()
        if job == INBOX.name:
            return self._empty_inbox()
        if job == SUMMARIES.name:
            return self._sum_up_now(day)
        with when_free(self._jobs_lock, _JOB_IN_HAND):
            self._settled_entry, now = None, self._store.clock()
            for name in {job, HANDOFF.name}:
                self._attempts.hurry(name)
            written, run = self._handoff.written, None
            if job == REFRESH.name:
                run, said = self._refresh_now(day, now)
            elif job != HANDOFF.name:
                turn = self._turn_for(job, day, now)
                run, said = self._take_now(turn), f"There is nothing to decide for {turn.slot.day}."
            days = sorted({*days_in_reach(now), day or day_of(now)})
            if not self._handoff.write(days, missing=job == HANDOFF.name):
                kept = f"Run {run.id} is kept, but its hand-off files are not written yet. " if run else ""
                raise OfferdeskError(kept + self._attempts.why_not(own_slot(HANDOFF.name, self._store)))
            if job == HANDOFF.name:
                count, folder = self._handoff.written - written, folders_of(self._store).handoff
                said = f"Wrote {counted(count, 'file')} in {folder}." if count else f"{folder} is up to date."
            return Ran(run, run.summary if run else said)

    def _turn_for(self, job: JobName, day: date | None, now: Instant) -> Turn:
        """The latest that has fallen due; but tomorrow's selection as soon as it has offers."""
        today = day_of(now)
        if day is None and job != HOURLY.name:
            tomorrow = today + DAY
            closed = turns_of(tomorrow)[0].slot.due <= now and is_fed(self._store, tomorrow)
            day = tomorrow if closed or tomorrow in self._store.days() else today
        turns = [turn for each in ([day] if day else [today, today + DAY]) for turn in turns_of(each)]
        turns = [turn for turn in turns if turn.slot.job == job]
        return next((turn for turn in reversed(turns) if turn.slot.due <= now), turns[0])

    def _take_now(self, turn: Turn) -> Run | None:
        if not is_fed(self._store, turn.slot.day):
            return None
        slot = self._store.runs.claim_next(turn.slot.job, turn.slot.day, turn.slot.due).slot
        try:
            return self._publisher.take_turn(turn, slot)
        finally:
            self._store.runs.release(slot)

    def _refresh_now(self, named: date | None, now: Instant) -> tuple[Run | None, str]:
        days = [named] if named else [day_of(now), day_of(now) + DAY]
        before, fed = self._latest.get(REFRESH.name), [day for day in days if is_fed(self._store, day)]
        for day in fed:
            lock = lock_of(REFRESH.name, day)
            if not self._attempts.run(lock, partial(self._refresh.publish, day, now, manual=True, history=bool(named))):
                raise OfferdeskError(self._attempts.why_not(lock))
        run = self._latest.get(REFRESH.name)
        said = "Nothing has changed since the last run." if fed else f"There is nothing to decide for {days[0]}."
        return None if run is before else run, said

    def _sum_up_now(self, day: date | None) -> Ran:
        with when_free(self._nightly_lock, _JOB_IN_HAND):
            self._nightly_attempts.hurry(SUMMARIES.name)
            count = self._nightly.sum_up(NEVER, day)
            if count is None:
                raise OfferdeskError(self._nightly_attempts.why_not(lock_of(SUMMARIES.name)))
        return Ran(None, f"Summed up {counted(count, 'day')}." if count else "No day that has ended lacks a summary.")

    def _empty_inbox(self) -> Ran:
        with when_free(self._inbox_lock, _JOB_IN_HAND):
            before = self._latest.get(INBOX.name)
            self._inbox_attempts.hurry(INBOX.name)
            done = self._inbox.look(manual=True)
            if done and self._arrivals.waiting and self._latest.get(INBOX.name) is before:
                self._stopping.wait(self._settle_seconds)
                done = self._inbox.look(manual=True)
            if not done:
                raise OfferdeskError(self._inbox_attempts.why_not(own_slot(INBOX.name, self._store)))
            if (run := self._latest.get(INBOX.name)) and run is not before:
                return Ran(run, run.summary)
            return Ran(None, f"There is no complete file in {folders_of(self._store).inbox}.")

    def _progress(self, _share: float, _step: str) -> None:
        if self._stopping.is_set():
            raise CancelledError

    def _landed(self, run: Run) -> None:
        self._latest[run.job] = run
        self._unwritten |= run.job != INBOX.name
        _log.info("%s", spoken_run(run))
        _tell(self._on_run, run)

    def _failed(self, failure: Failure) -> None:
        _log.warning("%s", spoken_failure(failure))
        _tell(self._on_failure, failure)


def _tell(listener: Callable[[T], object] | None, news: T) -> None:
    """A listener's fault is not the job's."""
    try:
        if listener:
            listener(news)
    except Exception as error:
        log_failure(error)
