"""Keeping up with one day as batches arrive."""

from collections.abc import Sequence
from datetime import date
from threading import RLock

from sqlalchemy import Connection, select

from models.audit import Entry
from models.facts import Facts
from models.hours import NEVER, Instant
from models.progress import Progress, silent
from models.rule_sets import RuleSet
from models.tables import FACT_TABLES, audit
from services.rules import OperatingDay, evaluate
from services.store.carrying import Carrier
from services.store.chain import read_entries
from services.store.database import Database
from services.store.loading import load_commitments, load_dated, load_day
from services.store.scope import Scope, scope_of
from services.store.standing import KEYS


def _wrote(entries: Sequence[Entry]) -> set[str]:
    return {table for entry in entries for table in entry.contents if table in FACT_TABLES}


class Follower:
    """One day under one rule set. Safe to call from any thread; after an error, just call it again."""

    def __init__(self, database: Database, carrier: Carrier, day: date, rules: RuleSet) -> None:
        self.day, self.rules = day, rules
        self._database, self._carrier = database, carrier
        self._lock = RLock()
        self._view: OperatingDay | None = None
        self._head: Entry | None = None
        self._as_of: Instant | None = None
        self._scope = Scope(0)
        self._commitments: set[int] = set()

    @property
    def last_entry(self) -> int:
        """The last batch that the latest view has seen: keep it with a run."""
        return self._scope.upto

    def has_news(self) -> bool:
        """Whether anything at all has been written since the latest view. One indexed query."""
        with self._database.connect() as connection:
            last = connection.scalar(select(audit.c.hash).order_by(audit.c.id.desc()).limit(1))
        return self._head is None or last != self._head.hash

    def view(self, as_of: Instant | None = None, progress: Progress = silent) -> OperatingDay:
        """The day as known at `as_of`: give the clock's time to follow it live, or None to count every row.

        It is the same object as last time if the time is the same and nothing new bears on the day.
        """
        with self._lock, self._database.reading() as connection:
            news = read_entries(connection, audit.c.id >= self._head.id) if self._head else []
            continues = bool(news) and news[0] == self._head  # not so after a restore
            head = (news if continues else read_entries(connection, newest=1))[-1]
            if continues and len(news) == 1 and as_of == self._as_of and self._view is not None:
                return self._view
            scope = scope_of(connection, self.day, as_of, head.id)
            view = self._advanced(connection, scope, as_of, news[1:]) if continues else None
            if view is None:
                view = self._loaded(connection, scope, as_of, progress)
            self._view, self._head, self._as_of, self._scope = view, head, as_of, scope
            return view

    def _loaded(self, connection: Connection, scope: Scope, as_of: Instant | None, progress: Progress) -> OperatingDay:
        carried = self._carrier.into(connection, self.day, self.rules, scope, as_of, progress)
        facts = load_day(connection, self.day, scope)
        commitments = set(load_commitments(connection, self.day, scope))
        view = evaluate(facts, self.day, self.rules, as_of, carried)
        self._commitments = commitments
        return view

    def _advanced(
        self, connection: Connection, scope: Scope, as_of: Instant | None, news: list[Entry]
    ) -> OperatingDay | None:
        """None where the day must be read afresh."""
        assert self._view is not None
        wrote = _wrote(news)
        if wrote & KEYS.keys() or self._shifts(connection, scope):
            return None
        if "offers" in wrote and not self._view.facts.offers:  # its first offers decide which standing data holds
            return None
        if self._carrier.into(connection, self.day, self.rules, scope, as_of) != self._view.carried:
            return None
        new = scope._replace(after=self._scope.upto)
        more = Facts(**{name: load_dated(connection, name, self.day, new) for name in wrote - {"commitments"}})
        if {row.constraint for row in more.constraints} - {row.constraint for row in self._view.facts.constraints}:
            return None  # its distribution factors have not been read
        commitments = self._commitments
        if "commitments" in wrote:
            rows = load_commitments(connection, self.day, scope)
            added = [number for number in rows if number not in commitments]
            if added and added[0] < max(commitments, default=0):
                return None
            more.commitments, commitments = [rows[number] for number in added], set(rows)
        if not more.counts() and as_of == self._as_of:
            return self._view
        view = self._view.advance(more, as_of)
        self._commitments = commitments
        return view

    def _shifts(self, connection: Connection, scope: Scope) -> bool:
        """Whether moving the time shows or hides a batch that was there already."""
        times = sorted(NEVER if at is None else at for at in (scope.recorded_by, self._scope.recorded_by))
        between = audit.c.recorded_at > times[0], audit.c.recorded_at <= times[1], audit.c.id + 0 <= self._scope.upto
        return times[0] < times[1] and bool(_wrote(read_entries(connection, *between)))
