"""Days summed up. A store keeps each summary for as long as no later fact, void or release bears on its day."""

import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from models.progress import Progress, silent
from models.rule_sets import RuleSet
from models.summaries import SummaryKey, SummaryName
from services.review.period import Period, share_of
from services.review.spread import each_day_under
from services.rules import OperatingDay

T = TypeVar("T")


class Summary(NamedTuple, Generic[T]):
    """One way of summing up a day under a rule set, as records that JSON can hold."""

    name: SummaryName
    make: Callable[[OperatingDay, Progress], T]
    read: Callable[[Any], T]  # from its JSON


def under_each(make: Callable[[OperatingDay, Progress], T], views: list[OperatingDay], progress: Progress) -> list[T]:
    return [make(view, share_of(progress, done, len(views))) for done, view in enumerate(views)]


def _keys(summary: Summary[Any], day: date, rule_sets: Sequence[RuleSet]) -> list[SummaryKey]:
    return [SummaryKey(day=day, rules=rules.name, name=summary.name) for rules in rule_sets]


def unsummarised(period: Period, summary: Summary[Any], rule_sets: Sequence[RuleSet]) -> list[date]:
    """The days for which nothing kept will do. Only the view in which every row counts is ever kept."""
    whole = [day for day in period.days if period.as_of_on(day) is None]
    kept = period.source.summarised([key for day in whole for key in _keys(summary, day, rule_sets)])
    return [day for day in period.days if not kept.issuperset(_keys(summary, day, rule_sets))]


def _kept(period: Period, summary: Summary[T], keys: list[SummaryKey]) -> list[T] | None:
    """None if one has been removed meanwhile, or is damaged."""
    try:
        return [summary.read(json.loads(zlib.decompress(period.source.summary(key) or b""))) for key in keys]
    except (zlib.error, ValueError, TypeError):
        return None


def summaries(
    period: Period, summary: Summary[T], rule_sets: Sequence[RuleSet], progress: Progress = silent
) -> Iterator[list[T]]:
    """For each day in order, under each rule set."""
    progress(0.0, "Looking for the days that are summed up already")
    days, missing = period.days, unsummarised(period, summary, rule_sets)
    work_out = partial(each_day_under, period, rule_sets, partial(under_each, summary.make), progress)
    fresh = work_out(missing)
    for done, day in enumerate(days):
        keys = _keys(summary, day, rule_sets)
        if not missing:
            progress(done / len(days), f"Adding up {day}")
        if day not in missing and (kept := _kept(period, summary, keys)):
            yield kept
            continue
        made = next(fresh if day in missing else work_out([day]))
        if period.as_of_on(day) is None:
            packed = (zlib.compress(json.dumps(each, separators=(",", ":")).encode()) for each in made)
            period.source.keep_summaries(dict(zip(keys, packed, strict=True)))
        yield made
