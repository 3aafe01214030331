"""The reports: each turns an operating day into a table. A column, once released, stays."""

from collections.abc import Callable

from models.table import Table
from services.reports.market_power import supply, tps
from services.reports.schedules import offer, selection, status, summary
from services.reports.submitted import approvals, judged, submissions
from services.rules import OperatingDay

__all__ = ["REPORTS", "approvals", "judged", "offer", "selection", "status", "submissions", "summary", "supply", "tps"]

REPORTS: dict[str, Callable[[OperatingDay], Table]] = {
    report.__name__: report for report in (selection, status, offer, summary, tps, supply, submissions, approvals)
}
