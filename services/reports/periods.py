"""The reports that cover a day or a range of days, by name."""

from collections.abc import Callable, Iterator

from models.progress import Progress, silent
from models.table import Table
from services.reports import credits, review
from services.review.compare import compare
from services.review.findings import findings_in
from services.review.period import Period
from services.review.trends import trends_in
from services.settlement import Statement, settle


def statements_in(period: Period, progress: Progress = silent) -> Iterator[Statement]:
    return (statement for day, within in period.views(progress) for statement in settle(day, within))


BY_NAME: dict[str, Callable[[Period], Table]] = {
    "settlement": lambda period: credits.settlement(statements_in(period)),
    "segments": lambda period: credits.segments(statements_in(period)),
    "credits": lambda period: credits.credits(statements_in(period)),
    "compare": lambda period: review.compare(compare(period).tallies),
    "differences": lambda period: review.differences(compare(period).differences),
    "findings": lambda period: review.findings(findings_in(period)),
    "trends": lambda period: review.trends(trends_in(period)),
}
