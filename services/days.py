"""Somewhere that operating days come from: a store, or a case that is not stored."""

from datetime import date
from typing import Protocol

from models.decisions import Carried
from models.facts import Facts
from models.hours import Instant
from models.rule_sets import RuleSet
from services.collector import paused_collector
from services.rules import OperatingDay, carried_into, evaluate


class Days(Protocol):
    def days(self) -> list[date]:
        """The days that have offers, rising."""

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay: ...


class CaseDays:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._last: dict[tuple[str, Instant | None], tuple[date, Carried]] = {}

    def days(self) -> list[date]:
        return self._facts.offer_days()

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay:
        # A range of days is asked for in order, so each goes on from the one before.
        last = self._last.get((rules.name, as_of))
        with paused_collector():
            carried = carried_into(self._facts, day, rules, as_of, last if last and last[0] <= day else None)
        self._last[rules.name, as_of] = day, carried
        return evaluate(self._facts, day, rules, as_of, carried)
