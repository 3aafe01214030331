"""Capped hours, added up by day, hour, owner and constraint."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from models.decisions import SUPPLIED
from models.hours import hour_ending
from models.progress import Progress, silent
from services.review.period import Period
from services.rules import OperatingDay

Grouping = Literal["day", "he", "owner", "constraint"]
GROUPINGS: dict[Grouping, str] = {"day": "day", "he": "hour ending", "owner": "owner", "constraint": "constraint"}
RANKED: tuple[Grouping, ...] = ("owner", "constraint")


class Total(NamedTuple):
    resources: int = 0
    capped_hours: int = 0
    capped_mwh: float = 0.0
    hours_on_price: int = 0


class _Hour(NamedTuple):
    """A committed hour after a failed test."""

    day: str
    he: str
    owner: str
    constraint: str
    capped_resource: str | None
    capped_mw: float
    on_price: bool


Trends = dict[Grouping, dict[str, Total]]
"""By what is counted, then by its name. Each of the four adds up to the same."""


def _hours(day: OperatingDay, name: str) -> Iterator[_Hour]:
    choice, constraint = None, SUPPLIED
    for status in day.statuses(name):
        if not (status.choice and (status.capped or status.escaped)):
            continue
        if status.choice is not choice and (failure := day.capped_by(status)):
            choice, constraint = status.choice, failure.constraint
        yield _Hour(
            day=day.day.isoformat(),
            he=hour_ending(status.hour),
            owner=day.resources[name].owner or name,
            constraint=constraint,
            capped_resource=name if status.capped else None,
            capped_mw=day.economic_max(status) if status.capped else 0.0,
            on_price=status.escaped,
        )


def trends_in(period: Period, progress: Progress = silent) -> Trends:
    """Every day and hour is there, in order. Owners and constraints come with the most capped first."""
    import pandas as pd  # half a second, which the other reports need not wait

    trends: Trends = {by: {} for by in GROUPINGS}
    hours: list[_Hour] = []
    for day, within in period.views(progress):
        trends["day"][day.day.isoformat()] = Total()
        trends["he"] |= dict.fromkeys(map(hour_ending, day.hours), Total())
        for done, name in enumerate(day.resources):
            within(done / len(day.resources), f"Counting the capped hours of {day.day}")
            hours += _hours(day, name)
    frame = pd.DataFrame(hours, columns=_Hour._fields)
    for by, totals in trends.items():
        summed = frame.groupby(by).agg(
            resources=("capped_resource", "nunique"),
            capped_hours=("capped_resource", "count"),
            capped_mwh=("capped_mw", "sum"),
            hours_on_price=("on_price", "sum"),
        )
        totals.update((key, Total(*total)) for key, *total in summed.itertuples())
    trends["he"] = {he: trends["he"][he] for he in sorted(trends["he"], key=lambda he: (int(he.rstrip("*")), he))}
    for by in RANKED:
        ranked = sorted((-total.capped_hours, name) for name, total in trends[by].items())
        trends[by] = {name: trends[by][name] for _, name in ranked}
    return trends
