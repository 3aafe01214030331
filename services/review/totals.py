"""How much a rule set caps and pays: on one day, and added up over a period."""

from collections import defaultdict
from dataclasses import dataclass, field
from math import isnan
from typing import NamedTuple

from models.hours import Instant
from models.progress import Progress, part, silent
from models.rule_sets import RuleSet, rule_sets
from services.review.period import Period
from services.review.summaries import Summary, summaries
from services.review.treatment import chosen_cost
from services.rules import OperatingDay, largest_offer
from services.settlement import settle


class DayTotals(NamedTuple):
    """A resource counts whether it was committed or only selected day-ahead. Hours are committed ones."""

    capped_mw: dict[str, float]  # each one's greatest economic maximum while capped
    committed_capped: list[str]
    on_price: list[str]  # after a failed test
    capped_hours: int
    hours_on_price: int
    capped_mwh: float
    peak_mw: float
    credits: float | None  # None: nothing is metered. NaN: an estimate cannot be worked out


def _selected_mw(day: OperatingDay, name: str) -> list[float]:
    """Its size in the day-ahead selection, if that capped it."""
    choice = day.selection(name)
    cleared = day.scheduled(choice, chosen_cost(choice).hours[0].hour, choice.at) if choice and choice.capped else None
    return [largest_offer(cleared).eco_max] if cleared else []


def totals_of(day: OperatingDay, progress: Progress = silent) -> DayTotals:
    step = f"{day.day} under {day.rules.title}"
    capped_mw, committed_capped, on_price = dict[str, float](), list[str](), list[str]()
    mw_by_hour = defaultdict[Instant, float](float)
    capped_hours = hours_on_price = 0
    for done, name in enumerate(day.resources):
        progress(0.5 * done / len(day.resources), step)
        choice, statuses = day.selection(name), day.statuses(name)
        capped = {status.hour: day.economic_max(status) for status in statuses if status.capped}
        escaped = sum(status.escaped for status in statuses)
        if capped or (choice and choice.capped):
            capped_mw[name] = max([0.0, *_selected_mw(day, name), *capped.values()])
        if capped:
            committed_capped.append(name)
        if escaped or (choice and choice.escaped):
            on_price.append(name)
        for hour, mw in capped.items():
            mw_by_hour[hour] += mw
        capped_hours += len(capped)
        hours_on_price += escaped
    credits = [statement.total for statement in settle(day, part(progress, 0.5, 1))]
    return DayTotals(
        capped_mw=capped_mw,
        committed_capped=committed_capped,
        on_price=on_price,
        capped_hours=capped_hours,
        hours_on_price=hours_on_price,
        capped_mwh=sum(mw_by_hour.values(), 0.0),
        peak_mw=max(mw_by_hour.values(), default=0.0),
        credits=sum(credits) if credits else None,
    )


TOTALS = Summary[DayTotals](name="totals", make=totals_of, read=DayTotals._make)


@dataclass
class Tally:
    """One rule set over a period, in which a resource counts once."""

    rules: RuleSet
    capped_mw: dict[str, float] = field(default_factory=dict)
    committed_capped: set[str] = field(default_factory=set)
    on_price: set[str] = field(default_factory=set)
    capped_hours: int = 0
    hours_on_price: int = 0
    capped_mwh: float = 0.0
    peak_mw: float = 0.0
    credits: float | None = None

    def add(self, day: DayTotals) -> None:
        self.capped_mw |= {name: mw for name, mw in day.capped_mw.items() if mw >= self.capped_mw.get(name, 0.0)}
        self.committed_capped.update(day.committed_capped)
        self.on_price.update(day.on_price)
        self.capped_hours += day.capped_hours
        self.hours_on_price += day.hours_on_price
        self.capped_mwh += day.capped_mwh
        self.peak_mw = max(self.peak_mw, day.peak_mw)
        if day.credits is not None:
            self.credits = (self.credits or 0.0) + day.credits

    @property
    def total_credits(self) -> float | None:
        """None where nothing is metered, or where any one estimate cannot be worked out."""
        return None if self.credits is None or isnan(self.credits) else self.credits


def tallies_in(period: Period, progress: Progress = silent) -> list[Tally]:
    """Under every rule set."""
    tallies = [Tally(rules) for rules in rule_sets().values()]
    for day in summaries(period, TOTALS, [tally.rules for tally in tallies], progress):
        for tally, totals in zip(tallies, day, strict=True):
            tally.add(totals)
    return tallies
