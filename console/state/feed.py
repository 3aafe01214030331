"""The thread that reads the store for the window, so that neither a slow query nor the rules can hold it."""

import threading
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from console.state.board_lines import LineMaker, Lines
from console.state.data_age import Arrivals
from console.state.tasks import explain
from models.audit import Entry
from models.errors import CancelledError, OfferdeskError
from models.hours import MINUTE, Instant, day_of
from models.roles import Role, StoreSettings
from models.rule_sets import RuleSet, rule_set
from services.rules import OperatingDay
from services.store import Store
from services.store.shift_rows import latest_data

POLL_SECONDS = 1.0
_DAY = timedelta(days=1)
_ENTRIES_SEARCHED = 200


class Wanted(NamedTuple):
    """What the operator has chosen to look at."""

    day: date | None = None  # None: today
    rules: str | None = None  # None: the rule set in force
    as_of: Instant | None = None  # None: live
    opening: bool = False  # no day has been chosen yet, so a store that is not being fed shows its nearest


class _Request(NamedTuple):
    number: int
    wanted: Wanted


class Site(NamedTuple):
    """What is true of the store whichever day is on show."""

    last_entry: int
    days: list[date]
    roles: frozenset[Role]
    settings: StoreSettings
    last_data: Entry | None  # the latest that stored facts


class Day(NamedTuple):
    view: OperatingDay
    lines: Lines


class Snapshot(NamedTuple):
    wanted: Wanted
    site: Site
    shown: Day
    live: tuple[Day, ...]
    now: Instant
    newest_data: Instant | None  # of the day on show


def opening_day(days: list[date], today: date) -> date:
    """Today, where the store is being fed; otherwise the latest day gone by, or else the first to come."""
    if not days or today in days or today - _DAY in days:
        return today
    return max((day for day in days if day < today), default=days[0])


class _Followed:
    def __init__(self, store: Store, day: date, rules: RuleSet) -> None:
        self.follower, self.maker = store.follow(day, rules), LineMaker()


class Feed:
    """`deliver` is called after every poll, on this thread, with the number of the request that it answers and a
    new snapshot, or None for no change, or why the store could not be read."""

    def __init__(self, store: Store, deliver: Callable[[int, Snapshot | str | None], None]) -> None:
        self._store, self._deliver = store, deliver
        self._request = _Request(number=0, wanted=Wanted())
        self._wake = threading.Event()
        self._stopping = False
        self._followed: dict[tuple[date, str, bool], _Followed] = {}
        self._arrivals = Arrivals()
        self._last: Snapshot | None = None
        self._fault = self._fault_words = ""
        self._thread = threading.Thread(target=self._run, name="feed", daemon=True)

    def ask(self, number: int, wanted: Wanted) -> None:
        self._request = _Request(number=number, wanted=wanted)
        self._wake.set()
        if self._thread.ident is None:
            self._thread.start()

    def stop(self, seconds: float) -> None:
        self._stopping = True
        self._wake.set()
        if self._thread.ident is not None:
            self._thread.join(seconds)

    def _run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            number, wanted = self._request
            try:
                if self._last is None:  # tomorrow can wait until the Board is filled
                    self._deliver(0, self._poll(wanted, ahead=False))
                self._deliver(number, self._poll(wanted))
            except CancelledError:
                continue
            except Exception as error:
                self._deliver(number, self._explained(error))
            self._wake.wait(POLL_SECONDS)
        self._followed, self._last = {}, None

    def _explained(self, error: Exception) -> str:
        """A fault that recurs every second is logged once."""
        if isinstance(error, OfferdeskError) or self._fault != repr(error):
            self._fault, self._fault_words = repr(error), explain(error)
        return self._fault_words

    def _poll(self, wanted: Wanted, ahead: bool = True) -> Snapshot | None:
        last, site, now = self._last, self._site(), self._store.clock()
        today, in_force = day_of(now), site.settings.rules
        used: dict[tuple[date, str, bool], Day] = {}

        def progress(share: float, step: str) -> None:
            if self._stopping or self._request.wanted != wanted:
                raise CancelledError

        def read(day: date, rules: str, as_of: Instant | None) -> Day:
            key = (day, rules, as_of is None)
            if key not in used:
                if key not in self._followed:
                    self._followed[key] = _Followed(self._store, day, rule_set(rules))
                followed = self._followed[key]
                at = now if as_of is None and today <= day <= today + _DAY else as_of
                view = followed.follower.view(at, progress)
                used[key] = Day(view=view, lines=followed.maker.lines(view, now if at is None else at))
            return used[key]

        shown = read(
            wanted.day or (opening_day(site.days, today) if wanted.opening else today),
            wanted.rules or in_force,
            wanted.as_of,
        )
        # A request must be noticed whichever day, time or rule set the operator is looking at.
        watched = (today, today + _DAY) if ahead else (today,)
        live = tuple(read(day, in_force, None) for day in watched if day in site.days)
        self._followed = {key: self._followed[key] for key in used}
        snapshot = Snapshot(wanted=wanted, site=site, shown=shown, live=live, now=now, newest_data=None)
        if last and _same(last, snapshot):
            return None
        self._last = snapshot._replace(
            newest_data=self._arrivals.newest(shown.view, latest_data(self._store, shown.view.day))
        )
        return self._last

    def _site(self) -> Site:
        store, last_entry = self._store, self._store.last_entry()
        if self._last and self._last.site.last_entry == last_entry:
            return self._last.site
        entries = reversed(store.entries(newest=_ENTRIES_SEARCHED))
        known = self._last.site.last_data if self._last else None
        last_data = next((entry for entry in entries if entry.action != "run" and entry.first_day), known)
        return Site(
            last_entry=last_entry,
            days=store.days(),
            roles=store.roles(),
            settings=store.settings(),
            last_data=last_data,
        )


def _same(last: Snapshot, new: Snapshot) -> bool:
    """Time alone counts as a change once a minute, and only where the day is followed live."""
    if last.wanted != new.wanted or last.site is not new.site or len(last.live) != len(new.live):
        return False
    if last.shown.view is not new.shown.view and last.now // MINUTE != new.now // MINUTE:
        return False
    return all(a.lines == b.lines for a, b in zip((last.shown, *last.live), (new.shown, *new.live), strict=True))
