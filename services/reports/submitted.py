"""Reports on what was submitted, and what became of it."""

from collections.abc import Iterable
from typing import Any

from models.decisions import Judgement
from models.facts import Election, OfferRow
from models.table import Column, Table
from services.reports.columns import FLAGS, RESOURCE, SCHEDULE, WHY
from services.rules import OperatingDay, changes_of, why_judgement

_SOURCE = (Column("ref", "Ref"), Column("file", "File"), Column("line", "Line", "count"))
_SUBMISSION = (
    *(*_SOURCE, RESOURCE),
    Column("submitted_at", "Submitted", "time"),
    Column("outcome", "Outcome"),
    Column("code", "Code"),
    Column("rule", "Rule"),
    Column("kind", "Kind"),
    SCHEDULE,
    Column("from", "From", "time"),
    Column("to", "To", "time"),
    Column("changes", "Changes"),
    *(FLAGS, WHY),
)


def _about(judgement: Judgement) -> tuple[Any, ...]:
    row = judgement.row
    if isinstance(row, OfferRow):
        return "offer", row.schedule, row.start, row.end
    if isinstance(row, Election):
        return row.election, None, row.effective, None
    return row.product, None, row.start, row.end


def judged(judgements: Iterable[Judgement]) -> Table:
    """The `submissions` report of some of a day's rows."""
    rows = [
        (
            *(each.row.ref, each.row.file or None, each.row.line or None, each.row.resource, each.row.submitted_at),
            *(each.outcome, each.code, each.rule, *_about(each)),
            "; ".join(changes_of(each)) or None if each.before else None,
            " ".join(each.flags) or None,
            why_judgement(each),
        )
        for each in judgements
    ]
    return Table(_SUBMISSION, rows)


def submissions(day: OperatingDay) -> Table:
    return judged(day.judgements())


def approvals(day: OperatingDay) -> Table:
    columns = (
        *(*_SOURCE, RESOURCE),
        Column("decided_at", "Decided", "time"),
        Column("decision", "Decision"),
        Column("operator", "Operator"),
        Column("reason", "Reason"),
        Column("use_schedule", "Made available", "count"),
        Column("took", "Took effect", "flag"),
        WHY,
    )
    rows = [
        (
            *(row.ref or None, row.file or None, row.line or None, resource, row.decided_at, row.decision),
            *(row.operator, row.reason, row.use_schedule, took, f"{detail[0].upper()}{detail[1:]}."),
        )
        for row, resource, took, detail in day.decisions()
    ]
    return Table(columns, rows)
