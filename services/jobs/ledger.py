"""Which run stands for each part of a day."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from models.runs import Run, Slot
from services.jobs.results import digests
from services.jobs.timetable import INBOX, Subject
from services.store import Store


class Standing(NamedTuple):
    run: Run
    digest: str


def precedence(run: Run) -> tuple[int, int]:
    """The later knowledge stands, whichever was published last: a late run never displaces a newer result."""
    return run.as_of, run.id


class _Page:
    def __init__(self) -> None:
        self.last: Run | None = None
        self.slots: set[Slot] = set()
        self.standing: dict[Subject, Standing] = {}


class Ledger:
    """It reads each run once. Not for sharing between threads."""

    def __init__(self, store: Store) -> None:
        self._runs = store.runs
        self._pages: dict[date, _Page] = {}

    def standing(self, day: date) -> dict[Subject, Standing]:
        return dict(self._page(day).standing)

    def slots(self, day: date) -> Collection[Slot]:
        return self._page(day).slots

    def keep_only(self, days: Collection[date]) -> None:
        self._pages = {day: page for day, page in self._pages.items() if day in days}

    def _page(self, day: date) -> _Page:
        page = self._pages.get(day) or _Page()
        runs = self._runs.find(day, after=page.last.id - 1 if page.last else 0)
        if page.last and runs[:1] != [page.last]:  # the store has been restored
            page, runs = _Page(), self._runs.find(day)
        for run in runs[1:] if page.last else runs:
            for subject, digest in ({} if run.job == INBOX.name else digests(self._runs.result(run))).items():
                if subject not in page.standing or precedence(run) > precedence(page.standing[subject].run):
                    page.standing[subject] = Standing(run, digest)
            page.slots.add(run.slot)
            page.last = run
        self._pages[day] = page
        return page
