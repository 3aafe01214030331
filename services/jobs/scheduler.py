"""The jobs as APScheduler knows them. It says when to look; the store says what has run."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.jobstores.memory import MemoryJobStore
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.interval import IntervalTrigger

from models.hours import MINUTE, Instant
from services.clock import Clock, system_clock
from services.jobs.timetable import INBOX, REFRESH, SUMMARIES, TIMED_JOBS, Job, next_night_try, next_turn
from services.jobs.training_clock import TrainingClock

Work = Callable[[], object]


class ClockTrigger(BaseTrigger):  # type: ignore[misc]
    """Fires when the store's clock, which need not be the computer's, shows the next of a series of times."""

    def __init__(self, clock: Clock, next_due: Callable[[Instant], Instant], least_wait: float = 0) -> None:
        self._clock, self._next_due, self._least_wait = clock, next_due, least_wait
        self.due = next_due(clock())

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        self.due = self._next_due(self._clock())
        # None would remove the job, and a time that has come would have APScheduler ask again at once.
        return max(self.aim(now) or now, now + timedelta(milliseconds=1))

    def aim(self, now: datetime) -> datetime | None:
        """The computer's time at which it falls due, at the clock's present pace. None while the clock is paused."""
        clock, shown = self._clock, self._clock()
        self.due = min(self.due, self._next_due(shown))  # the clock may have been set back
        if self.due <= shown:
            return now
        if clock is system_clock:
            return datetime.fromtimestamp(self.due, UTC)
        speed = (0 if clock.paused else clock.speed) if isinstance(clock, TrainingClock) else 1
        return now + timedelta(seconds=max((self.due - shown) / speed, self._least_wait)) if speed else None


class _Jobs(MemoryJobStore):  # type: ignore[misc]
    def get_due_jobs(self, now: datetime) -> Any:
        """Each time that the scheduler wakes, a clock may have been paused, sped up or set: so aim again."""
        for job in self.get_all_jobs():
            if isinstance(job.trigger, ClockTrigger):
                job.next_run_time = job.trigger.aim(now)
            elif job.next_run_time > now + 2 * job.trigger.interval:
                job.next_run_time = now
            self.update_job(job)
        return super().get_due_jobs(now)


def _timetable(clock: Clock, job: Job) -> ClockTrigger:
    return ClockTrigger(clock, lambda now: turn.slot.due if (turn := next_turn(job.name, now)) else now + MINUTE)


def start_scheduler(
    clock: Clock, *, take_turns: Work, sweep: Work, refresh: Work, inbox: Work, sum_up: Work, seconds: float
) -> Any:
    """`refresh` and `inbox` look for news every so many real `seconds`."""
    logger = logging.getLogger("apscheduler.jobs")
    logger.setLevel(logging.ERROR)  # it would warn every time that a look is skipped because the last is still at work
    scheduler = BackgroundScheduler(
        timezone=UTC,
        logger=logger,
        jobstores={"default": _Jobs()},
        # Neither an import nor the summaries hold up a run.
        executors={"default": ThreadPoolExecutor(3)} | {job.name: ThreadPoolExecutor(1) for job in (INBOX, SUMMARIES)},
        job_defaults={"coalesce": True, "max_instances": 1, "misfire_grace_time": None},
    )
    for job in TIMED_JOBS:
        scheduler.add_job(take_turns, _timetable(clock, job), id=job.name, name=job.title, max_instances=2)
    # A second past each minute, which leaves a turn that falls due on the minute to its own job.
    minutes = ClockTrigger(clock, lambda now: now + MINUTE - (now - 1) % MINUTE, least_wait=seconds)
    scheduler.add_job(sweep, minutes, id="sweep", name="Sweep for missed runs", max_instances=2)
    often, now = IntervalTrigger(seconds=seconds, timezone=UTC), datetime.now(UTC)
    scheduler.add_job(refresh, often, id=REFRESH.name, name=REFRESH.title, next_run_time=now)
    scheduler.add_job(inbox, often, id=INBOX.name, name=INBOX.title, next_run_time=now, executor=INBOX.name)
    nightly = ClockTrigger(clock, next_night_try, least_wait=seconds)
    scheduler.add_job(sum_up, nightly, id=SUMMARIES.name, name=SUMMARIES.title, executor=SUMMARIES.name)
    scheduler.start()
    return scheduler
