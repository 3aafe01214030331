"""What earlier days hand on to a day, kept so that opening a day does not mean reading all the days before it.

A kept value names the batches that it rests on: those that bear on an earlier day. When another arrives, be it a void,
it no longer matches, and is worked out again from the last day that still does.
"""

import hashlib
import json
import zlib
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from itertools import pairwise
from threading import Lock

from sqlalchemy import Connection, delete, func, insert, select

from models.decisions import Carried, CarriedRun
from models.errors import OfferdeskError
from models.facts import Facts, OfferRow
from models.hours import Instant, day_of
from models.progress import Progress, silent
from models.rule_sets import RuleSet
from models.settings import settings_file
from models.tables import FACT_TABLES, audit, carried
from models.version import VERSION
from services.rules import hand_on
from services.store.database.connections import Database
from services.store.database.records import decode, encode, record_columns
from services.store.views.day_facts import load_day
from services.store.views.scope import Scope, offer_days

_COLUMNS = record_columns(FACT_TABLES["offers"], OfferRow)
_IN_MEMORY = 8


def _pack(value: Carried) -> bytes:
    offers = encode(_COLUMNS, value.offers, {}) if value.offers else []
    return zlib.compress(json.dumps([offers, value.runs, value.known_by], separators=(",", ":")).encode(), 1)


def _unpack(payload: bytes) -> Carried | None:
    try:
        offers, runs, known_by = json.loads(zlib.decompress(payload))
        rows = tuple(decode(_COLUMNS, OfferRow, offers))
        return Carried(offers=rows, runs=tuple(map(CarriedRun._make, runs)), known_by=known_by)
    except (zlib.error, ValueError, TypeError):
        return None


def basis_of(connection: Connection, day: date, rules: RuleSet, scope: Scope) -> str:
    where = [audit.c.bears_from < day, audit.c.id + 0 <= scope.upto]
    if scope.recorded_by is not None:
        where.append(audit.c.recorded_at + 0 <= scope.recorded_by)
    batches, last = connection.execute(select(func.count(), func.max(audit.c.id)).where(*where)).one()
    head = connection.scalar(select(audit.c.hash).where(audit.c.id == last))
    supposed = scope.supposed if (scope.supposed.bears_from or date.max) < day else None
    worked_by = repr((VERSION, rules.to_json(), settings_file(), head, supposed))
    return f"{last or 0:020}:{batches}:{hashlib.sha256(worked_by.encode()).hexdigest()}"


def _holds(value: Carried, as_of: Instant | None) -> bool:
    return as_of is None or value.known_by is None or value.known_by <= as_of


def handing_days(connection: Connection, scope: Scope) -> list[date]:
    """Those that can hand something on: they have offers, or a real-time start."""
    table = FACT_TABLES["commitments"]
    starts = select(table.c.start).where(table.c.kind == "RT", *scope.sees(table))
    return sorted({*offer_days(connection, scope), *map(day_of, connection.scalars(starts.distinct()))})


class CarryCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._recent: OrderedDict[tuple[date, str], Carried] = OrderedDict()
        self._lock = Lock()

    def into(
        self,
        connection: Connection,
        day: date,
        rules: RuleSet,
        scope: Scope,
        as_of: Instant | None = None,
        progress: Progress = silent,
        load: Callable[[date], Facts] | None = None,
    ) -> Carried:
        """What `services.rules.carried_into` would give for all the facts in `scope`.

        `load` gives a day's facts in that scope, for a caller that has read some already.
        """

        def holding(later: date) -> Carried | None:
            return self.held(connection, later, rules, scope, as_of)

        if (value := holding(day)) is not None:
            return value
        days = [*(earlier for earlier in handing_days(connection, scope) if earlier < day), day]
        if len(days) == 1:
            self._note(day, basis_of(connection, day, rules, scope), Carried())
        starts = ((n, kept) for n in range(len(days) - 2, 0, -1) if (kept := holding(days[n])) is not None)
        first, value = next(starts, (0, Carried()))
        steps, whole = list(pairwise(days[first:])), True
        for done, (earlier, later) in enumerate(steps):
            progress(done / len(steps), f"Carrying {earlier} forward")
            facts = load(earlier) if load else load_day(connection, earlier, scope)
            if whole:
                handed = self._kept(connection, later, rules, scope)
                if handed is None:
                    handed = hand_on(facts, earlier, rules, value)
                    self.put(connection, later, rules, scope, handed)
                whole = _holds(handed, as_of)
            value = handed if whole and handed is not None else hand_on(facts, earlier, rules, value, as_of)
        return value

    def held(
        self, connection: Connection, day: date, rules: RuleSet, scope: Scope, as_of: Instant | None
    ) -> Carried | None:
        """The same, if it has been worked out already."""
        kept = self._kept(connection, day, rules, scope)
        return kept if kept is not None and _holds(kept, as_of) else None

    def has(self, connection: Connection, day: date, rules: RuleSet, scope: Scope) -> bool:
        """Whether the store keeps it, without reading it."""
        kept = select(carried.c.basis).where(carried.c.day == day, carried.c.rules == rules.name)
        return bool(connection.scalar(kept) == basis_of(connection, day, rules, scope))

    def put(self, connection: Connection, day: date, rules: RuleSet, scope: Scope, value: Carried) -> None:
        """`value` is what earlier days hand on when every row counts."""
        basis = basis_of(connection, day, rules, scope)
        self._note(day, basis, value)
        if scope.supposed.bears_from is None:
            self._keep(day, rules, basis, value)

    def _kept(self, connection: Connection, day: date, rules: RuleSet, scope: Scope) -> Carried | None:
        basis = basis_of(connection, day, rules, scope)
        with self._lock:
            if (day, basis) in self._recent:
                self._recent.move_to_end((day, basis))
                return self._recent[day, basis]
        where = carried.c.day == day, carried.c.rules == rules.name, carried.c.basis == basis
        payload = connection.scalar(select(carried.c.payload).where(*where))
        value = None if payload is None else _unpack(payload)
        if value is not None:
            self._note(day, basis, value)
        return value

    def _note(self, day: date, basis: str, value: Carried) -> None:
        with self._lock:
            self._recent[day, basis] = value
            while len(self._recent) > _IN_MEMORY:
                self._recent.popitem(last=False)

    def _keep(self, day: date, rules: RuleSet, basis: str, value: Carried) -> None:
        where, payload = (carried.c.day == day, carried.c.rules == rules.name), _pack(value)
        # A viewer, a read-only file or a busy store goes without: it is only slower next time.
        with suppress(OfferdeskError), self._database.writing(wait=False) as connection:
            before = connection.scalar(select(carried.c.basis).where(*where))
            if before is None or before[:20] <= basis[:20]:  # a view of the past does not displace the present's
                connection.execute(delete(carried).where(*where))
                connection.execute(insert(carried).values(day=day, rules=rules.name, basis=basis, payload=payload))
