"""Somewhere that operating days come from: a store, or a case that is not stored."""

from datetime import date
from typing import Protocol

from models.facts import Facts
from models.hours import Instant
from models.rule_sets import RuleSet
from services.rules import OperatingDay, evaluate


class Days(Protocol):
    def days(self) -> list[date]:
        """The days that have offers, rising."""

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay: ...


class CaseDays:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts

    def days(self) -> list[date]:
        return self._facts.offer_days()

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay:
        return evaluate(self._facts, day, rules, as_of)
