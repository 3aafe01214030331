"""Looking at each day of a range: on several cores where that pays, and with only a few days in memory at a time."""

import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, TypeVar

from models.progress import Progress
from models.rule_sets import RuleSet
from services.collector import paused_collector
from services.review.period import Period, share_of
from services.review.processes import in_processes
from services.review.steps import Handed, Step, Work, steps_through
from services.rules import OperatingDay

T = TypeVar("T")
_MOST_PROCESSES = 4
"""A day must be replayed before the next can begin, so more would only wait."""
_WORTH_PROCESSES = 3_000
"""Resources, times days, times rule sets. Less is done in the time that a process takes to start."""


def each_day(period: Period, look_at: Callable[[OperatingDay, Progress], T], progress: Progress) -> Iterator[T]:
    """Under the period's rule set, in order. Another process must be able to import `look_at`."""
    return each_day_under(period, [period.rules], partial(_only, look_at), progress)


def _only(look_at: Callable[[OperatingDay, Progress], T], views: list[OperatingDay], progress: Progress) -> T:
    return look_at(views[0], progress)


def each_day_under(
    period: Period,
    rule_sets: Sequence[RuleSet],
    look_at: Callable[[list[OperatingDay], Progress], T],
    progress: Progress,
    days: Sequence[date] | None = None,
) -> Iterator[T]:
    """The same, with a view under each rule set; of all the period's days, or of some."""
    days = period.days if days is None else days
    if len(days) == 1 and period.kept_on(days[0]):
        with paused_collector():
            views = []
            for rules in rule_sets:
                progress(0.0, f"Working out {days[0]} under {rules.title}")
                views.append(period.view(days[0], rules))
            result = look_at(views, progress)
        yield result
        return
    work = Work(source=period.source, rule_sets=rule_sets, look_at=look_at)
    steps = steps_through(period, days, rule_sets)
    count = min(period.cores or _processes_for(work, steps), len(steps))
    results = in_processes(work, steps, count, progress) if count > 1 else _here(work, steps, progress)
    yield from (result for step, result in zip(steps, results, strict=True) if step.wanted)


def _processes_for(work: Work, steps: list[Step]) -> int:
    alone = len(steps) < 2 or multiprocessing.current_process().daemon  # which may not have children
    if alone or work.source.fleet_size() * len(steps) * len(work.rule_sets) < _WORTH_PROCESSES:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_PROCESSES)


def _here(work: Work, steps: list[Step], progress: Progress) -> Iterator[Any]:
    handed: Handed = []
    for done, step in enumerate(steps):
        following: Handed = []
        result = work.take(step, work.begin(step, handed), following.extend, share_of(progress, done, len(steps)))
        work.hold(step, handed := following)
        yield result
