"""Keeping up with one day as batches arrive."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from threading import Lock, RLock
from typing import NamedTuple
from weakref import WeakSet

from sqlalchemy import Connection, select

from models.audit import Entry
from models.decisions import Carried
from models.facts import Facts
from models.hours import NEVER, Instant
from models.progress import Progress, silent
from models.rule_sets import RuleSet
from models.tables import FACT_TABLES, audit
from services.rules import OperatingDay, evaluate
from services.store.audit.chain import read_entries
from services.store.database.connections import Database
from services.store.views.carry_cache import CarryCache
from services.store.views.day_facts import load_commitments, load_dated, load_day
from services.store.views.scope import Scope, scope_of
from services.store.views.standing_data import STANDING_KEYS

_RESHAPING = {*STANDING_KEYS, "voids", "withdrawals"}
"""The tables whose rows do more than add to a day, so that it must be read afresh."""


class _Seen(NamedTuple):
    """A view, and how much of the store it rests on. It never changes, so any follower may go on from it."""

    view: OperatingDay
    head: Entry
    scope: Scope
    commitments: frozenset[int]


def _wrote(entries: Sequence[Entry]) -> set[str]:
    return {table for entry in entries for table in entry.contents if table in FACT_TABLES or table in _RESHAPING}


class Followers:
    """A store's followers. The window, the desk and the jobs follow the same days, and read each only once."""

    def __init__(self, database: Database, carry_cache: CarryCache) -> None:
        self.database, self.carry_cache = database, carry_cache
        self._all: WeakSet[Follower] = WeakSet()
        self._lock = Lock()

    def follow(self, day: date, rules: RuleSet) -> "Follower":
        follower = Follower(self, day, rules)
        with self._lock:
            self._all.add(follower)
        return follower

    def seen(self, day: date, rules: RuleSet) -> list[_Seen]:
        """The most recent first."""
        with self._lock:
            found = [each.seen for each in self._all if each.seen and (each.day, each.rules) == (day, rules)]
        return sorted(found, key=lambda seen: -seen.head.id)


class Follower:
    """One day under one rule set. Safe to call from any thread; after an error, just call it again."""

    def __init__(self, others: Followers, day: date, rules: RuleSet) -> None:
        self.day, self.rules = day, rules
        self.seen: _Seen | None = None
        self._others = others
        self._lock = RLock()

    @property
    def last_entry(self) -> int:
        """The last batch that the latest view has seen: keep it with a run."""
        return self.seen.scope.upto if self.seen else 0

    def has_news(self) -> bool:
        """Whether anything at all has been written since the latest view. One indexed query."""
        with self._others.database.connect() as connection:
            last = connection.scalar(select(audit.c.hash).order_by(audit.c.id.desc()).limit(1))
        return self.seen is None or last != self.seen.head.hash

    def view(self, as_of: Instant | None = None, progress: Progress = silent) -> OperatingDay:
        """The day as known at `as_of`: give the clock's time to follow it live, or None to count every row.

        It is the same object as last time if the time is the same and nothing new bears on the day.
        """
        with self._lock, self._others.database.reading() as connection:
            head = read_entries(connection, newest=1)[-1]
            if not (self.seen and self.seen.head == head and self.seen.view.as_of == as_of):
                step = _Step(connection, head=head, scope=scope_of(connection, self.day, as_of, head.id), as_of=as_of)
                carried = self._carried(step, progress)
                starts = [self.seen] if self.seen else []
                starts += [seen for seen in self._others.seen(self.day, self.rules) if seen is not self.seen]
                self.seen = next(step.advanced(starts, carried), None) or step.loaded(self.day, self.rules, carried)
            return self.seen.view

    def _carried(self, step: "_Step", progress: Progress) -> Carried:
        """Tomorrow rests on today, which changes all day: go on from a view of it rather than replay it each time."""
        carry_cache, connection, eve = self._others.carry_cache, step.connection, self.day - timedelta(days=1)
        if (held := carry_cache.held(connection, self.day, self.rules, step.scope, step.as_of)) is not None:
            return held
        if views := self._others.seen(eve, self.rules):
            carried = carry_cache.into(connection, eve, self.rules, step.scope, step.as_of, progress)
            for seen in step.advanced(views, carried):
                return seen.view.handed_on()
        return carry_cache.into(connection, self.day, self.rules, step.scope, step.as_of, progress)


class _Step(NamedTuple):
    """Where a view is to be brought."""

    connection: Connection
    head: Entry
    scope: Scope
    as_of: Instant | None

    def loaded(self, day: date, rules: RuleSet, carried: Carried) -> _Seen:
        view = evaluate(load_day(self.connection, day, self.scope), day, rules, self.as_of, carried)
        commitments = frozenset(load_commitments(self.connection, day, self.scope))
        return _Seen(view=view, head=self.head, scope=self.scope, commitments=commitments)

    def advanced(self, starts: list[_Seen], carried: Carried) -> Iterator[_Seen]:
        """From each start that does not need the day read afresh."""
        return filter(None, (self._advanced(seen, carried) for seen in starts))

    def _advanced(self, seen: _Seen, carried: Carried) -> _Seen | None:
        connection, view = self.connection, seen.view
        news = read_entries(connection, audit.c.id >= seen.head.id, audit.c.id <= self.head.id)
        if news[:1] != [seen.head]:  # the store was restored, or another thread has seen further than this one
            return None
        wrote = _wrote(news[1:])
        if wrote & _RESHAPING or self._shifts(seen.scope):
            return None
        if self.scope.early_at != seen.scope.early_at:  # other commitments may have been open then
            return None
        if "offers" in wrote and not view.facts.offers:  # its first offers decide which standing data holds
            return None
        new = self.scope._replace(after=seen.scope.upto)
        more = Facts(**{name: load_dated(connection, name, view.day, new) for name in wrote - {"commitments"}})
        if {row.constraint for row in more.constraints} - {row.constraint for row in view.facts.constraints}:
            return None  # its distribution factors have not been read
        commitments = seen.commitments
        if "commitments" in wrote:
            rows = load_commitments(connection, view.day, self.scope)
            added = [number for number in rows if number not in commitments]
            # An open row that turns out to have ended days ago is read no more, and nor is what ended it.
            if (added and added[0] < max(commitments, default=0)) or not commitments <= rows.keys():
                return None
            more.commitments, commitments = [rows[number] for number in added], frozenset(rows)
        if (
            more.counts()
            or self.as_of != view.as_of
            or (carried.offers, carried.runs) != (view.carried.offers, view.carried.runs)
        ):
            view = view.advance(more, self.as_of, carried)
        return _Seen(view=view, head=self.head, scope=self.scope, commitments=commitments)

    def _shifts(self, before: Scope) -> bool:
        """Whether moving the time shows or hides a batch that was there already."""
        early, late = sorted(NEVER if at is None else at for at in (self.scope.recorded_by, before.recorded_by))
        between = audit.c.recorded_at > early, audit.c.recorded_at <= late, audit.c.id + 0 <= before.upto
        return early < late and bool(_wrote(read_entries(self.connection, *between)))
