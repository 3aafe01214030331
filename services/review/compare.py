"""The rule sets side by side."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from math import isnan
from typing import Literal, NamedTuple

from models.decisions import DispatchCost
from models.hours import Instant
from models.progress import Progress, silent
from models.rule_sets import RuleSet, rule_sets
from services.collector import paused_collector
from services.review.period import Period, share_of
from services.review.treatment import (
    Mark,
    Moment,
    Treatment,
    chosen_cost,
    marks_of,
    parting,
    treatment_of,
)
from services.rules import OperatingDay, largest_offer
from services.settlement import settle

_Marks = dict[str, dict[Moment, Mark]]


@dataclass
class Tally:
    """One rule set over a period. A resource counts once, whether it was committed or only selected day-ahead."""

    rules: RuleSet
    capped_mw: dict[str, float] = field(default_factory=dict)  # each one's greatest economic maximum while capped
    committed_capped: set[str] = field(default_factory=set)
    on_price: set[str] = field(default_factory=set)
    capped_hours: int = 0
    hours_on_price: int = 0
    mw_by_hour: defaultdict[Instant, float] = field(default_factory=lambda: defaultdict(float))
    credits: list[float] = field(default_factory=list)  # of each metered resource and day

    @property
    def total_credits(self) -> float | None:
        """None where nothing is metered, or where any one estimate cannot be worked out."""
        total = sum(self.credits)
        return total if self.credits and not isnan(total) else None


class Difference(NamedTuple):
    """A resource that the rule sets do not treat alike, at the first moment at which they part."""

    day: date
    resource: str
    owner: str
    moment: Moment
    treatments: list[Treatment]

    @property
    def kind(self) -> Literal["capping", "offer"]:
        """capping: only some cap it. offer: all or none do, but it runs on different offers."""
        return "capping" if len({each.mark.capped for each in self.treatments}) > 1 else "offer"

    @property
    def hours_apart(self) -> int:
        hours = [each.capped_hours for each in self.treatments]
        return max(hours) - min(hours)


class Escape(NamedTuple):
    """A resource that failed the test, and that a rule set leaves on an uncapped price offer."""

    day: date
    resource: str
    treatment: Treatment
    costs: tuple[DispatchCost, ...]  # of the schedules that it was chosen from
    constraint: str | None  # that it failed on; None for a supplied result
    score: float | None


class Comparison(NamedTuple):
    tallies: list[Tally]
    differences: list[Difference]
    escapes: list[Escape]


def _count(tally: Tally, day: OperatingDay, name: str, marks: dict[Moment, Mark]) -> None:
    if any(mark.failed_on_price for mark in marks.values()):
        tally.on_price.add(name)
        tally.hours_on_price += sum(status.escaped for status in day.statuses(name))
    if not any(mark.capped for mark in marks.values()):
        return
    choice = day.selection(name)
    cleared = day.scheduled(choice, chosen_cost(choice).hours[0].hour, choice.at) if choice and choice.capped else None
    sizes = [largest_offer(cleared).eco_max] if cleared else []
    for status in day.statuses(name):
        if status.capped:
            sizes.append(day.economic_max(status))
            tally.committed_capped.add(name)
            tally.capped_hours += 1
            tally.mw_by_hour[status.hour] += sizes[-1]
    tally.capped_mw[name] = max([tally.capped_mw.get(name, 0.0), *sizes])


def _escape(day: OperatingDay, name: str, moment: Moment, marks: dict[Moment, Mark]) -> Escape:
    status = None if moment is None else day.status(name, moment)
    choice = status.choice if status else day.selection(name)
    verdict = day.deciding_verdict(name, choice.test) if choice and choice.test else None
    failing = verdict.score if verdict and verdict.score and verdict.score.failed else None
    return Escape(
        day=day.day,
        resource=name,
        treatment=treatment_of(day, name, moment, marks),
        costs=choice.costs if choice else (),
        constraint=verdict.test.need.constraint if verdict and failing else None,
        score=failing.score if failing else None,
    )


def _look_at(day: OperatingDay, tally: Tally, escapes: list[Escape], progress: Progress) -> _Marks:
    step = f"{day.day} under {day.rules.title}"
    marks: _Marks = {}
    for done, name in enumerate(day.resources):
        progress(0.5 + 0.3 * done / len(day.resources), step)
        its = marks[name] = marks_of(day, name)
        _count(tally, day, name, its)
        if moments := [moment for moment, mark in its.items() if mark.failed_on_price]:
            escapes.append(_escape(day, name, moments[0], its))
    tally.credits += [each.total for each in settle(day, lambda share, _: progress(0.8 + 0.2 * share, step))]
    return marks


def _differences(views: list[OperatingDay], marks: list[_Marks]) -> list[Difference]:
    found = []
    for name, resource in views[0].resources.items():
        if moments := parting([each[name] for each in marks]):
            treatments = [
                treatment_of(day, name, moments[0], each[name]) for day, each in zip(views, marks, strict=True)
            ]
            owner = resource.owner or name
            found.append(
                Difference(day=views[0].day, resource=name, owner=owner, moment=moments[0], treatments=treatments)
            )
    return found


def compare(period: Period, progress: Progress = silent) -> Comparison:
    found = Comparison(tallies=[Tally(rules) for rules in rule_sets().values()], differences=[], escapes=[])
    days, count = period.days, len(found.tallies)
    for done, day in enumerate(days):
        views, marks = [], []
        with paused_collector():
            for at, tally in enumerate(found.tallies):
                within = share_of(progress, done * count + at, len(days) * count)
                within(0.0, f"{day} under {tally.rules.title}")
                views.append(period.view(day, tally.rules))
                marks.append(_look_at(views[-1], tally, found.escapes, within))
            found.differences.extend(_differences(views, marks))
    found.differences.sort(key=lambda each: (each.kind != "capping", -each.hours_apart, each.day, each.resource))
    return found
