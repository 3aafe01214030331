"""What one day adds to the statistics of a period."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from models.decisions import SUPPLIED
from models.hours import hour_ending
from models.progress import Progress, silent
from services.review.markup import Markup, added_up, markups_of
from services.review.summaries import Summary
from services.rules import OperatingDay, TpsTest


class FailedHour(NamedTuple):
    """A committed hour after a failed test: capped, or else left on price."""

    resource: str
    owner: str
    he: str
    constraint: str
    capped: bool
    capped_mwh: float


class OneTest(NamedTuple):
    market: str
    constraint: str
    failed: bool  # by at least one supplier
    relief_mw: float
    supply_mw: float  # in the relevant market
    passing: int  # suppliers
    failing: int


class DayStatistics(NamedTuple):
    committed_hours: int
    committed_mwh: float
    failed_hours: list[FailedHour]
    tests: list[OneTest]
    markups: list[Markup]


def _failed_hours(day: OperatingDay, name: str) -> Iterator[FailedHour]:
    choice, constraint = None, SUPPLIED
    for status in day.statuses(name):
        if not (status.choice and (status.capped or status.escaped)):
            continue
        if status.choice is not choice and (failure := day.capped_by(status)):
            choice, constraint = status.choice, failure.constraint
        yield FailedHour(
            resource=name,
            owner=day.resources[name].owner or name,
            he=hour_ending(status.hour),
            constraint=constraint,
            capped=status.capped,
            capped_mwh=day.economic_max(status) if status.capped else 0.0,
        )


def _run_of(test: TpsTest) -> OneTest:
    return OneTest(
        market=test.need.market,
        constraint=test.need.constraint,
        failed=bool(test.failing),
        relief_mw=test.need.relief_mw,
        supply_mw=test.relevant_mw,
        passing=len(test.scores) - len(test.failing),
        failing=len(test.failing),
    )


def statistics_of(day: OperatingDay, progress: Progress = silent) -> DayStatistics:
    committed_mw, failed_hours, markups = list[float](), list[FailedHour](), list[Markup]()
    for done, name in enumerate(day.resources):
        progress(done / len(day.resources), f"Counting the hours of {day.day}")
        committed_mw += map(day.economic_max, day.statuses(name))
        failed_hours += _failed_hours(day, name)
        markups += markups_of(day, name)
    return DayStatistics(
        committed_hours=len(committed_mw),
        committed_mwh=sum(committed_mw, 0.0),
        failed_hours=failed_hours,
        tests=list(map(_run_of, day.tests())),
        markups=added_up(markups),
    )


def _read(values: list[Any]) -> DayStatistics:
    plain = DayStatistics._make(values)
    return plain._replace(
        failed_hours=list(map(FailedHour._make, plain.failed_hours)),
        tests=list(map(OneTest._make, plain.tests)),
        markups=list(map(Markup._make, plain.markups)),
    )


STATISTICS = Summary[DayStatistics](name="statistics", make=statistics_of, read=_read)
