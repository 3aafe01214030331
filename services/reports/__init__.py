"""The reports: each turns an operating day into a table. A column, once released, stays."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from models.progress import Progress, silent
from models.table import Table
from services.reports.constraints import constraints
from services.reports.limits import breaches
from services.reports.market_power import supply, tps
from services.reports.schedules import offer, selection, status, summary
from services.reports.stack import stack
from services.reports.submitted import approvals, judged, submissions
from services.rules import OperatingDay

if TYPE_CHECKING:
    from services.review.period import Period

__all__ = [
    "PERIOD_REPORTS",
    "REPORTS",
    "approvals",
    "judged",
    "offer",
    "over_period",
    "selection",
    "stack",
    "status",
    "submissions",
    "summary",
    "supply",
    "tps",
]

REPORTS: dict[str, Callable[[OperatingDay], Table]] = {
    report.__name__: report
    for report in (selection, status, offer, summary, tps, constraints, supply, submissions, approvals, breaches, stack)
}

PERIOD_REPORTS = (
    "settlement",
    "segments",
    "credits",
    "compare",
    "differences",
    "findings",
    "trends",
    "statistics",
    "constraint-statistics",
    "markups",
)
"""These cover a range of days. Their code is loaded only when one is asked for, which keeps the others quick."""


def over_period(name: str, period: "Period", progress: Progress = silent) -> Table:
    from services.reports.periods import BY_NAME

    return BY_NAME[name](period, progress)
