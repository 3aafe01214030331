"""Which run stands for each part of a day."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from models.runs import Run, Slot
from services.jobs.results import digests, release_of
from services.jobs.timetable import Subject
from services.store import Store


class Standing(NamedTuple):
    run: Run
    digest: str
    release: str


def precedence(run: Run) -> tuple[int, int]:
    """The later knowledge stands, whichever was published last: a late run never displaces a newer result."""
    return run.as_of, run.id


class _Page:
    def __init__(self) -> None:
        self.slots: set[Slot] = set()
        self.standing: dict[Subject, Standing] = {}


class Ledger:
    """It reads each run once. Not for sharing between threads."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._pages: dict[date, _Page] = {}
        self._last_entry = 0
        self._last_run: Run | None = None

    def standing(self, day: date) -> dict[Subject, Standing]:
        return dict(self._page(day).standing)

    def slots(self, day: date) -> Collection[Slot]:
        return self._page(day).slots

    def keep_only(self, days: Collection[date]) -> None:
        self._pages = {day: page for day, page in self._pages.items() if day in days}

    def _page(self, day: date) -> _Page:
        if (last_entry := self._store.last_entry()) != self._last_entry:
            self._take_in_news()
            self._last_entry = last_entry
        if day not in self._pages:
            page = _Page()
            for run in self._store.runs.find(day):
                self._enter(page, run)
            self._pages[day] = page
        return self._pages[day]

    def _take_in_news(self) -> None:
        last = self._last_run
        runs = self._store.runs.find(after=last.id - 1) if last else []
        if runs[:1] != [last]:  # there were none, or the store has been restored
            self._pages, runs = {}, self._store.runs.find(newest=1)
        for run in runs:
            if run.day in self._pages:
                self._enter(self._pages[run.day], run)
        self._last_run = runs[-1] if runs else None

    def _enter(self, page: _Page, run: Run) -> None:
        if run.slot not in page.slots:
            result = self._store.runs.result(run)
            for subject, digest in digests(result).items():
                if subject not in page.standing or precedence(run) > precedence(page.standing[subject].run):
                    page.standing[subject] = Standing(run=run, digest=digest, release=release_of(result))
            page.slots.add(run.slot)
