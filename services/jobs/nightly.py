"""Summing up the days that have ended, so that a range report finds them done."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from models.hours import Instant, day_of
from models.progress import Progress
from models.rule_sets import RuleSet, rule_sets
from services.jobs.attempts import Attempts, lock_of
from services.jobs.timetable import DAY, SUMMARIES
from services.review.day_statistics import STATISTICS
from services.review.period import MOST_DAYS, Period
from services.review.summaries import Summary, summaries, unsummarised
from services.review.totals import TOTALS
from services.store import Store


class Nightly:
    def __init__(self, store: Store, attempts: Attempts, progress: Progress) -> None:
        self._store, self._attempts, self._progress = store, attempts, progress

    def sum_up(self, until: Instant, only: date | None = None) -> int | None:
        """How many days it summed up, the oldest first. None if it failed, or is being done elsewhere."""
        period = self._finished(only)
        if period is None:
            return 0
        missing = {day for summary, under in self._wanted() for day in unsummarised(period, summary, under)}
        for done, day in enumerate(sorted(missing)):
            if self._store.clock() >= until:
                return done
            # A day at a time, since a claim is good only for minutes.
            if not self._attempts.run(
                lock_of(SUMMARIES.name), partial(self._make, replace(period, first=day, last=day))
            ):
                return None
        return len(missing)

    def _finished(self, only: date | None) -> Period | None:
        """The last year of the days with offers. It takes one core, and leaves the rest to the desk."""
        store = self._store
        yesterday, days = day_of(store.clock()) - DAY, [only] if only else store.days()
        if not days or days[0] > yesterday:
            return None
        last = min(days[-1], yesterday)
        return Period(store.history(), max(days[0], last - (MOST_DAYS - 1) * DAY), last, store.rules(), cores=1)

    def _wanted(self) -> list[tuple[Summary[Any], list[RuleSet]]]:
        return [(TOTALS, list(rule_sets().values())), (STATISTICS, [self._store.rules()])]

    def _make(self, period: Period) -> None:
        for summary, under in self._wanted():
            list(summaries(period, summary, under, self._progress))
