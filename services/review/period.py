"""The days under review."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from models.errors import BadInputError
from models.hours import Instant
from models.progress import Progress
from models.rule_sets import RuleSet
from services.days import Days
from services.rules import OperatingDay, evaluate

MOST_DAYS = 366


def share_of(progress: Progress, done: int, parts: int) -> Progress:
    """The progress of one among equal parts."""
    return lambda share, step: progress((done + share) / parts, step)


@dataclass(frozen=True)
class Period:
    """From `first` to `last` inclusive. `rules` serves wherever only one rule set is looked at."""

    source: Days
    first: date
    last: date
    rules: RuleSet
    as_of: Instant | None = None

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise BadInputError(f"The range ends on {self.last}, which is before it begins, on {self.first}.")
        if (count := (self.last - self.first).days + 1) > MOST_DAYS:
            raise BadInputError(f"The range has {count:,} days, and may have {MOST_DAYS}.")

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(days=count) for count in range((self.last - self.first).days + 1)]

    @property
    def name(self) -> str:
        """For a file."""
        return str(self.first) if self.first == self.last else f"{self.first}-to-{self.last}"

    def view(self, day: date, rules: RuleSet) -> OperatingDay:
        return self.source.evaluate(day, rules, self.as_of)

    def views(self, progress: Progress) -> Iterator[tuple[OperatingDay, Progress]]:
        """One day at a time, so that a long range needs no more memory; each with its share of the progress."""
        days = self.days
        for done, day in enumerate(days):
            within = share_of(progress, done, len(days))
            within(0.0, f"Reading {day}")
            yield self.view(day, self.rules), within


class KeptDays:
    """A source that remembers the views of one day, for work that asks for them again and again."""

    def __init__(self, source: Days, day: date, *known: OperatingDay) -> None:
        self._source, self._day = source, day
        self._kept = {(view.rules.name, view.as_of): view for view in known}

    def days(self) -> list[date]:
        return self._source.days()

    def evaluate(self, day: date, rules: RuleSet, as_of: Instant | None = None) -> OperatingDay:
        if day != self._day:
            return self._source.evaluate(day, rules, as_of)
        if (rules.name, as_of) not in self._kept:
            self._kept[rules.name, as_of] = self._evaluate(rules, as_of)
        return self._kept[rules.name, as_of]

    def _evaluate(self, rules: RuleSet, as_of: Instant | None) -> OperatingDay:
        # What earlier days hand on depends on the rule set. Where they hand on nothing, the facts in hand will do.
        for view in list(self._kept.values()):
            inherits = view.carried.offers or any(row.start < view.hours.start for row in view.facts.commitments)
            if view.as_of == as_of and not inherits:
                return evaluate(view.facts, view.day, rules, as_of, view.carried, view.settings)
        return self._source.evaluate(self._day, rules, as_of)
