"""Capped hours, added up by day, hour, owner and constraint."""

from dataclasses import dataclass, field

from models.decisions import Choice
from models.hours import hour_ending
from models.progress import Progress, silent
from services.review.period import Period
from services.rules import OperatingDay, deciding_verdict

SUPPLIED = "(supplied result)"
GROUPINGS = {"day": "day", "he": "hour ending", "owner": "owner", "constraint": "constraint"}
RANKED = ("owner", "constraint")


@dataclass
class Total:
    resources: set[str] = field(default_factory=set)
    capped_hours: int = 0
    capped_mwh: float = 0.0
    hours_on_price: int = 0


Trends = dict[str, dict[str, Total]]
"""By what is counted (day, he, owner or constraint), then by its name. Each of the four adds up to the same."""


def _constraint(day: OperatingDay, choice: Choice) -> str:
    """Of those that it failed on, the one with its supplier's lowest score."""
    verdict = deciding_verdict(day, choice.resource, *choice.test) if choice.test else None
    return verdict.test.need.constraint if verdict and verdict.score and verdict.score.failed else SUPPLIED


def _add(trends: Trends, day: OperatingDay, name: str) -> None:
    choice, constraint = None, SUPPLIED
    for status in day.statuses(name):
        if not (status.choice and (status.capped or status.escaped)):
            continue
        if status.choice is not choice:
            choice, constraint = status.choice, _constraint(day, status.choice)
        offer = day.final_offer(status)
        names = (day.day.isoformat(), hour_ending(status.hour), day.resources[name].owner or name, constraint)
        for totals, key in zip(trends.values(), names, strict=True):
            total = totals.setdefault(key, Total())
            total.hours_on_price += status.escaped
            if status.capped and offer:
                total.resources.add(name)
                total.capped_hours += 1
                total.capped_mwh += offer.eco_max


def trends_in(period: Period, progress: Progress = silent) -> Trends:
    """Every day and hour is there, in order. Owners and constraints come with the most capped first."""
    trends: Trends = {by: {} for by in GROUPINGS}
    for day, within in period.views(progress):
        trends["day"][day.day.isoformat()] = Total()
        for hour in day.hours:
            trends["he"].setdefault(hour_ending(hour), Total())
        for done, name in enumerate(day.resources):
            within(done / len(day.resources), f"Counting the capped hours of {day.day}")
            _add(trends, day, name)
    trends["he"] = dict(sorted(trends["he"].items(), key=lambda each: (int(each[0].rstrip("*")), each[0])))
    for by in RANKED:
        trends[by] = dict(sorted(trends[by].items(), key=lambda each: (-each[1].capped_hours, each[0])))
    return trends
