"""The reports that cover a day or a range of days, by name."""

from collections.abc import Callable, Iterator

from models.progress import Progress, silent
from models.table import Table
from services.reports import credits, review
from services.review.compare import compare
from services.review.findings import findings_in
from services.review.period import Period
from services.review.spread import each_day
from services.review.totals import tallies_in
from services.review.trends import statistics_in
from services.rules import OperatingDay
from services.settlement import Statement, settle


def _statements_on(day: OperatingDay, progress: Progress) -> list[Statement]:
    return list(settle(day, progress))


def statements_in(period: Period, progress: Progress = silent) -> Iterator[Statement]:
    return (statement for day in each_day(period, _statements_on, progress) for statement in day)


BY_NAME: dict[str, Callable[[Period, Progress], Table]] = {
    "settlement": lambda period, progress: credits.settlement(statements_in(period, progress)),
    "segments": lambda period, progress: credits.segments(statements_in(period, progress)),
    "credits": lambda period, progress: credits.credits(statements_in(period, progress)),
    "compare": lambda period, progress: review.compare(tallies_in(period, progress)),
    "differences": lambda period, progress: review.differences(compare(period, progress).differences),
    "findings": lambda period, progress: review.findings(findings_in(period, progress)),
    "trends": lambda period, progress: review.trends(statistics_in(period, progress).trends),
    "statistics": lambda period, progress: review.statistics(statistics_in(period, progress).shares),
    "constraint-statistics": lambda period, progress: review.constraint_statistics(
        statistics_in(period, progress).constraints
    ),
    "markups": lambda period, progress: review.markups(statistics_in(period, progress).markups),
}
