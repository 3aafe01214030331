"""A store as it stood at one entry, for work over many days (`services.days.History`)."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import date

from sqlalchemy import ColumnElement, delete, func, insert, select

from models.decisions import Carried
from models.errors import OfferdeskError
from models.facts import Facts
from models.hours import Instant
from models.rule_sets import RuleSet, rule_set
from models.settings import settings_file
from models.summaries import SummaryKey
from models.tables import FACT_TABLES, audit, summaries
from models.version import VERSION
from services.store.database.address import address_of
from services.store.database.connections import Database
from services.store.views.bearing import last_bearing
from services.store.views.carry_cache import CarryCache, handing_days
from services.store.views.day_facts import load_day
from services.store.views.scope import Scope, scope_of


def _row_of(key: SummaryKey) -> list[ColumnElement[bool]]:
    return [summaries.c.day == key.day, summaries.c.rules == key.rules, summaries.c.name == key.name]


class StoredHistory:
    """A kept summary names its basis: the last entry that bears on its day, the release, the rules and the settings.

    It is given out only while that is still the basis, so nothing has to remember to drop it.
    """

    def __init__(self, database: Database, carry_cache: CarryCache, upto: int) -> None:
        self._database, self._carry_cache, self._upto = database, carry_cache, upto
        self._bases: dict[SummaryKey, str] = {}

    def __reduce__(self) -> tuple[Callable[[str, int], "StoredHistory"], tuple[str, int]]:
        """Another process opens the store for itself."""
        return _reopened, (self._database.address.reopened_by, self._upto)

    def fleet_size(self) -> int:
        with self._database.reading() as connection:
            return connection.scalar(select(func.count(FACT_TABLES["resources"].c.resource.distinct()))) or 0

    def facts(self, day: date, as_of: Instant | None) -> Facts:
        with self._database.reading() as connection:
            return load_day(connection, day, scope_of(connection, day, as_of, self._upto))

    # What days hand on

    def handing_days(self) -> list[date]:
        with self._database.reading() as connection:
            return handing_days(connection, Scope(self._upto))

    def carried(self, day: date, rules: RuleSet, as_of: Instant | None) -> Carried:
        with self._database.reading() as connection:
            return self._carry_cache.into(connection, day, rules, scope_of(connection, day, as_of, self._upto), as_of)

    def holds(self, day: date, rules: RuleSet) -> bool:
        with self._database.reading() as connection:
            return self._carry_cache.has(connection, day, rules, Scope(self._upto))

    def hold(self, day: date, rules: RuleSet, carried: Carried) -> None:
        with self._database.reading() as connection:
            if not self._carry_cache.has(connection, day, rules, Scope(self._upto)):
                self._carry_cache.put(connection, day, rules, Scope(self._upto), carried)

    # Summaries

    def summarised(self, keys: Sequence[SummaryKey]) -> set[SummaryKey]:
        if not keys:
            return set()
        self._find_bases(keys)
        days = summaries.c.day.between(min(keys).day, max(keys).day)
        with self._database.reading() as connection:
            rows = connection.execute(select(*summaries.c["day", "rules", "name", "basis"]).where(days))
            kept = {SummaryKey(day=row.day, rules=row.rules, name=row.name): row.basis for row in rows}
        return {key for key in keys if kept.get(key) == self._bases[key]}

    def summary(self, key: SummaryKey) -> bytes | None:
        self._find_bases([key])
        with self._database.reading() as connection:
            where = *_row_of(key), summaries.c.basis == self._bases[key]
            payload: bytes | None = connection.scalar(select(summaries.c.payload).where(*where))
        return payload

    def keep_summaries(self, payloads: Mapping[SummaryKey, bytes]) -> None:
        self._find_bases(list(payloads))
        # A viewer, a read-only file or a busy store goes without: it is only slower next time.
        with suppress(OfferdeskError), self._database.writing(wait=False) as connection:
            for key, payload in payloads.items():
                connection.execute(delete(summaries).where(*_row_of(key)))
                connection.execute(insert(summaries).values(**key._asdict(), basis=self._bases[key], payload=payload))

    def _find_bases(self, keys: Sequence[SummaryKey]) -> None:
        if keys := [key for key in keys if key not in self._bases]:
            with self._database.reading() as connection:
                entries = last_bearing(connection, min(keys).day, max(keys).day, self._upto)
                found = select(audit.c.id, audit.c.hash).where(audit.c.id.in_(set(entries.values())))
                hashes = {row.id: row.hash for row in connection.execute(found)}
            names = {key.rules for key in keys}
            worked_by = {name: repr((VERSION, rule_set(name).to_json(), settings_file())) for name in names}
            for key in keys:
                basis = f"{hashes.get(entries[key.day])} {worked_by[key.rules]}"
                self._bases[key] = hashlib.sha256(basis.encode()).hexdigest()


def _reopened(db: str, upto: int) -> StoredHistory:
    database = Database(address_of(db))
    return StoredHistory(database, CarryCache(database), upto)
