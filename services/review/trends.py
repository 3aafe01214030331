"""A period's statistics: how much was capped, how each constraint's tests went, and what was asked above cost."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal, NamedTuple

from models.hours import hour_ending, hours_of
from models.progress import Progress, silent
from services.review.day_statistics import STATISTICS, FailedHour, OneTest
from services.review.markup import Markup
from services.review.period import Period
from services.review.summaries import summaries

Grouping = Literal["day", "he", "owner", "constraint"]
GROUPINGS: dict[Grouping, str] = {"day": "day", "he": "hour ending", "owner": "owner", "constraint": "constraint"}
RANKED: tuple[Grouping, ...] = ("owner", "constraint")
MarkupGrouping = Literal["owner", "technology"]
MARKUP_GROUPINGS: tuple[MarkupGrouping, ...] = ("owner", "technology")
_ROWS_HELD = 20_000
_Frame = Any  # pandas takes half a second to import, which the other reports need not wait


class Total(NamedTuple):
    resources: int = 0
    capped_hours: int = 0
    capped_mwh: float = 0.0
    hours_on_price: int = 0


Trends = dict[Grouping, dict[str, Total]]
"""By what is counted, then by its name. Each of the four adds up to the same."""


class Share(NamedTuple):
    """Of committed unit-hours, and of their economic maximums. It is None where nothing was committed."""

    committed_hours: int
    capped_hours: int
    committed_mwh: float
    capped_mwh: float

    @property
    def of_hours(self) -> float | None:
        return self.capped_hours / self.committed_hours if self.committed_hours else None

    @property
    def of_mwh(self) -> float | None:
        return self.capped_mwh / self.committed_mwh if self.committed_mwh else None


class Tested(NamedTuple):
    """One constraint in one market. The last four are means over its tests."""

    market: str
    constraint: str
    tests: int
    tests_failed: int  # by at least one supplier
    relief_mw: float
    supply_mw: float
    passing: float
    failing: float


class MeanMarkup(NamedTuple):
    """Prices are means in $/MWh, weighted by economic maximum."""

    unit_hours: int
    share_above_cost: float
    price: float
    cost: float

    @property
    def markup(self) -> float:
        return self.price - self.cost

    @property
    def markup_index(self) -> float | None:
        return self.markup / self.price if self.price > 0 else None


class Statistics(NamedTuple):
    shares: dict[date, Share]
    trends: Trends
    constraints: list[Tested]  # the most often failed first
    markups: dict[MarkupGrouping, dict[str, MeanMarkup]]  # the highest first

    @property
    def share(self) -> Share:
        """Over the whole period."""
        days = self.shares.values()
        return Share(
            committed_hours=sum(day.committed_hours for day in days),
            capped_hours=sum(day.capped_hours for day in days),
            committed_mwh=sum(day.committed_mwh for day in days),
            capped_mwh=sum(day.capped_mwh for day in days),
        )


class _Sums:
    """Rows summed by some of their fields as they come, so that a year takes no more room than a month."""

    def __init__(self, fields: Sequence[str], keys: Sequence[str]) -> None:
        self._fields, self._keys = list(fields), list(keys)
        self._rows: list[Any] = []
        self._summed: _Frame = None

    def add(self, rows: Sequence[Any]) -> None:
        self._rows += rows
        if len(self._rows) > _ROWS_HELD:
            self.frame()

    def frame(self) -> _Frame:
        """It has a column `rows` too: how many went into each sum."""
        import pandas as pd

        if self._rows or self._summed is None:
            more = pd.DataFrame(self._rows, columns=self._fields).assign(rows=1)
            both = more if self._summed is None else pd.concat([self._summed, more])
            self._summed, self._rows = both.groupby(self._keys, as_index=False).sum(), []
        return self._summed


def _total_of(hours: list[FailedHour]) -> Total:
    capped = [hour for hour in hours if hour.capped]
    return Total(
        resources=len({hour.resource for hour in capped}),
        capped_hours=len(capped),
        capped_mwh=sum((hour.capped_mwh for hour in capped), 0.0),
        hours_on_price=len(hours) - len(capped),
    )


def _totals_by(hours: _Frame, by: Grouping) -> dict[str, Total]:
    """The most capped first."""
    summed = hours.groupby(by)[["capped", "capped_mwh", "rows"]].sum()
    resources = hours[hours.capped > 0].groupby(by).resource.nunique()
    return {
        row.Index: Total(
            resources=int(resources.get(row.Index, 0)),
            capped_hours=int(row.capped),
            capped_mwh=float(row.capped_mwh),
            hours_on_price=int(row.rows - row.capped),
        )
        for row in summed.sort_values("capped", ascending=False, kind="stable").itertuples()
    }


def _by_hour(hours: _Frame, days: list[date]) -> dict[str, Total]:
    """Every hour is there, in order."""
    names = {hour_ending(hour) for day in days for hour in hours_of(day)}
    totals = _totals_by(hours, "he")
    return {he: totals.get(he, Total()) for he in sorted(names, key=lambda he: (int(he.rstrip("*")), he))}


def _tested(tests: _Frame) -> list[Tested]:
    return [
        Tested(
            market=row.market,
            constraint=row.constraint,
            tests=int(row.rows),
            tests_failed=int(row.failed),
            relief_mw=row.relief_mw / row.rows,
            supply_mw=row.supply_mw / row.rows,
            passing=row.passing / row.rows,
            failing=row.failing / row.rows,
        )
        for row in tests.sort_values("failed", ascending=False, kind="stable").itertuples()
    ]


def _mean_markups(markups: _Frame, by: MarkupGrouping) -> dict[str, MeanMarkup]:
    summed = markups.groupby(by)[["unit_hours", "hours_above_cost", "mwh", "price_dollars", "cost_dollars"]].sum()
    means = {
        row.Index: MeanMarkup(
            unit_hours=int(row.unit_hours),
            share_above_cost=row.hours_above_cost / row.unit_hours,
            price=row.price_dollars / row.mwh,
            cost=row.cost_dollars / row.mwh,
        )
        for row in summed.itertuples()
    }
    return {name: means[name] for name in sorted(means, key=lambda name: -means[name].markup)}


def statistics_in(period: Period, progress: Progress = silent) -> Statistics:
    hours = _Sums(FailedHour._fields, keys=("resource", "owner", "he", "constraint"))
    tests = _Sums(OneTest._fields, keys=("market", "constraint"))
    markups = _Sums(Markup._fields, keys=MARKUP_GROUPINGS)
    shares, by_day = dict[date, Share](), dict[str, Total]()
    for day, [summary] in zip(period.days, summaries(period, STATISTICS, [period.rules], progress), strict=True):
        total = by_day[day.isoformat()] = _total_of(summary.failed_hours)
        shares[day] = Share(
            committed_hours=summary.committed_hours,
            capped_hours=total.capped_hours,
            committed_mwh=summary.committed_mwh,
            capped_mwh=total.capped_mwh,
        )
        hours.add(summary.failed_hours)
        tests.add(summary.tests)
        markups.add(summary.markups)
    trends: Trends = {"day": by_day, "he": _by_hour(hours.frame(), period.days)}
    return Statistics(
        shares=shares,
        trends=trends | {by: _totals_by(hours.frame(), by) for by in RANKED},
        constraints=_tested(tests.frame()),
        markups={by: _mean_markups(markups.frame(), by) for by in MARKUP_GROUPINGS},
    )
