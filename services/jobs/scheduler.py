"""APScheduler, set up to prompt the runner. It holds nothing that matters: the store says what is due."""

import logging
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.jobstores.memory import MemoryJobStore
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.interval import IntervalTrigger


class _Prompts(MemoryJobStore):  # type: ignore[misc]
    def get_due_jobs(self, now: datetime) -> Any:
        """When the computer's clock is set back, APScheduler would wait for it to come round again."""
        for job in self.get_all_jobs():
            if job.next_run_time and job.next_run_time > now + 2 * job.trigger.interval:
                job.next_run_time = now
                self.update_job(job)
        return super().get_due_jobs(now)


def start_scheduler(prompts: Mapping[str, Callable[[], object]], seconds: float) -> Any:
    """Each prompt has a thread, so that a long import does not hold up the hour's run."""
    # It would warn every time that a prompt is skipped because the last is still at work.
    logger = logging.getLogger("apscheduler.prompts")
    logger.setLevel(logging.ERROR)
    scheduler = BackgroundScheduler(
        timezone=UTC,
        logger=logger,
        jobstores={"default": _Prompts()},
        executors={"default": ThreadPoolExecutor(len(prompts))},
        job_defaults={"coalesce": True, "max_instances": 1, "misfire_grace_time": None},
    )
    for name, prompt in prompts.items():
        trigger = IntervalTrigger(seconds=seconds, timezone=UTC)
        scheduler.add_job(prompt, trigger, id=name, next_run_time=datetime.now(UTC))
    scheduler.start()
    return scheduler
