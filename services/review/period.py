"""The days under review."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from models.errors import BadInputError
from models.hours import Instant, hours_of
from models.progress import Progress
from models.rule_sets import RuleSet
from services.days import History
from services.rules import OperatingDay, evaluate

MOST_DAYS = 366


def share_of(progress: Progress, done: int, parts: int) -> Progress:
    """The progress of one among equal parts."""
    return lambda share, step: progress((done + share) / parts, step)


@dataclass(frozen=True)
class Period:
    """From `first` to `last` inclusive. `rules` serves wherever only one rule set is looked at."""

    source: History
    first: date
    last: date
    rules: RuleSet
    as_of: Instant | None = None
    live: bool = False
    """`as_of` is the present, so on the days that have ended every row counts."""
    cores: int | None = None
    """How many processes may share the days. None: as many as are worth starting."""
    kept: list[OperatingDay] = field(default_factory=list, compare=False)
    """Views of one day, for work that asks for them again and again."""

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

    def as_of_on(self, day: date) -> Instant | None:
        ended = self.live and self.as_of is not None and hours_of(day).stop <= self.as_of
        return None if ended else self.as_of

    def kept_on(self, day: date) -> list[OperatingDay]:
        return [view for view in self.kept if (view.day, view.as_of) == (day, self.as_of_on(day))]

    def view(self, day: date, rules: RuleSet) -> OperatingDay:
        """The views of the first day to be asked for are kept. For a range, see `services.review.spread`."""
        as_of, alike = self.as_of_on(day), self.kept_on(day)
        if view := next((view for view in alike if view.rules == rules), None):
            return view
        carried = self.source.carried(day, rules, as_of)
        view = (
            alike[0].under(rules, carried)
            if alike
            else evaluate(self.source.facts(day, as_of), day, rules, as_of, carried)
        )
        if alike or not self.kept:
            self.kept.append(view)
        return view
