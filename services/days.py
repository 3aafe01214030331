"""Somewhere that operating days come from: a store, or a case that is not stored."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Protocol

from models.decisions import Carried
from models.facts import Facts
from models.hours import Instant, day_of
from models.rule_sets import RuleSet
from models.summaries import SummaryKey
from services.collector import paused_collector
from services.rules import OperatingDay, carried_into, evaluate


class History(Protocol):
    """Facts that no longer change, for work over many days. It can be sent to another process."""

    def fleet_size(self) -> int: ...

    def facts(self, day: date, as_of: Instant | None) -> Facts:
        """At least those that bear on the day."""

    def handing_days(self) -> list[date]:
        """Those that can hand something on, rising: they have offers, or a real-time start."""

    def carried(self, day: date, rules: RuleSet, as_of: Instant | None) -> Carried:
        """What earlier days hand on to a day. Unless it `holds` that, it works through them."""

    def holds(self, day: date, rules: RuleSet) -> bool: ...

    def hold(self, day: date, rules: RuleSet, carried: Carried) -> None: ...

    def summarised(self, keys: Sequence[SummaryKey]) -> set[SummaryKey]:
        """Those for which it has kept a summary that still holds."""

    def summary(self, key: SummaryKey) -> bytes | None: ...

    def keep_summaries(self, payloads: Mapping[SummaryKey, bytes]) -> None: ...


class Days(Protocol):
    def days(self) -> list[date]:
        """The days that have offers, rising."""

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay: ...

    def history(self) -> History: ...


class CaseDays:
    """A case is its own history, and keeps no summaries."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._last: dict[tuple[str, Instant | None], tuple[date, Carried]] = {}

    def days(self) -> list[date]:
        return self._facts.offer_days()

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay:
        return evaluate(self._facts, day, rules, as_of, self.carried(day, rules, as_of))

    def history(self) -> History:
        return self

    def fleet_size(self) -> int:
        return len(self._facts.resources)

    def facts(self, day: date, as_of: Instant | None) -> Facts:
        return self._facts

    def handing_days(self) -> list[date]:
        return sorted({*self.days(), *(day_of(row.start) for row in self._facts.commitments if row.kind == "RT")})

    def carried(self, day: date, rules: RuleSet, as_of: Instant | None) -> Carried:
        # A range of days is asked for in order, so each goes on from the one before.
        last = self._last.get((rules.name, as_of))
        with paused_collector():
            carried = carried_into(self._facts, day, rules, as_of, last if last and last[0] <= day else None)
        self._last[rules.name, as_of] = day, carried
        return carried

    def holds(self, day: date, rules: RuleSet) -> bool:
        return False

    def hold(self, day: date, rules: RuleSet, carried: Carried) -> None:
        pass

    def summarised(self, keys: Sequence[SummaryKey]) -> set[SummaryKey]:
        return set()

    def summary(self, key: SummaryKey) -> bytes | None:
        return None

    def keep_summaries(self, payloads: Mapping[SummaryKey, bytes]) -> None:
        pass
