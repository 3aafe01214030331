"""The rule sets side by side, resource by resource. For their totals alone, totals.py is much quicker."""

from datetime import date
from typing import Literal, NamedTuple

from models.decisions import DispatchCost
from models.progress import Progress, part, silent
from models.rule_sets import rule_sets
from services.review.period import Period
from services.review.spread import each_day_under
from services.review.summaries import under_each
from services.review.totals import DayTotals, Tally, totals_of
from services.review.treatment import Mark, Moment, Treatment, marks_of, parting, treatment_of
from services.rules import OperatingDay

_Marks = dict[str, dict[Moment, Mark]]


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


class _DayCompared(NamedTuple):
    totals: list[DayTotals]
    differences: list[Difference]
    escapes: list[Escape]


def _marks(day: OperatingDay, progress: Progress) -> _Marks:
    progress(0.0, f"Comparing the resources of {day.day}")
    return {name: marks_of(day, name) for name in day.resources}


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


def _escapes(day: OperatingDay, marks: _Marks) -> list[Escape]:
    return [
        _escape(day, name, moments[0], its)
        for name, its in marks.items()
        if (moments := [moment for moment, mark in its.items() if mark.failed_on_price])
    ]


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


def _compared(views: list[OperatingDay], progress: Progress) -> _DayCompared:
    totals = under_each(totals_of, views, part(progress, 0, 0.85))
    marks = under_each(_marks, views, part(progress, 0.85, 1))
    escapes = [escape for day, its in zip(views, marks, strict=True) for escape in _escapes(day, its)]
    return _DayCompared(totals=totals, differences=_differences(views, marks), escapes=escapes)


def compare(period: Period, progress: Progress = silent) -> Comparison:
    found = Comparison(tallies=[Tally(rules) for rules in rule_sets().values()], differences=[], escapes=[])
    for day in each_day_under(period, list(rule_sets().values()), _compared, progress):
        for tally, totals in zip(found.tallies, day.totals, strict=True):
            tally.add(totals)
        found.differences.extend(day.differences)
        found.escapes.extend(day.escapes)
    found.differences.sort(key=lambda each: (each.kind != "capping", -each.hours_apart, each.day, each.resource))
    return found
