"""Reports on what was submitted, and what became of it."""

from collections.abc import Iterable

from models.decisions import Judgement
from models.facts import AncillaryOffer, Election, OfferRow
from models.table import Column, Table
from services.reports.columns import FLAGS, RESOURCE, SCHEDULE, WHY, tabulate, tabulate_pairs
from services.rules import OperatingDay, changes_of, why_judgement

_REF, _FILE, _LINE = Column("ref", "Ref"), Column("file", "File"), Column("line", "Line", "count")


def _kind(row: OfferRow | Election | AncillaryOffer) -> str:
    return "offer" if isinstance(row, OfferRow) else row.election if isinstance(row, Election) else row.product


def judged(judgements: Iterable[Judgement]) -> Table:
    """The `submissions` report of some of a day's rows."""
    return tabulate_pairs(
        ((each, each.row) for each in judgements),
        {
            _REF: lambda _, row: row.ref,
            _FILE: lambda _, row: row.file or None,
            _LINE: lambda _, row: row.line or None,
            RESOURCE: lambda _, row: row.resource,
            Column("submitted_at", "Submitted", "time"): lambda _, row: row.submitted_at,
            Column("outcome", "Outcome"): lambda each, _: each.outcome,
            Column("code", "Code"): lambda each, _: each.code,
            Column("rule", "Rule"): lambda each, _: each.rule,
            Column("kind", "Kind"): lambda _, row: _kind(row),
            SCHEDULE: lambda _, row: row.schedule if isinstance(row, OfferRow) else None,
            Column("from", "From", "time"): lambda _, row: row.effective if isinstance(row, Election) else row.start,
            Column("to", "To", "time"): lambda _, row: None if isinstance(row, Election) else row.end,
            Column("changes", "Changes"): lambda each, _: "; ".join(changes_of(each)) or None if each.before else None,
            FLAGS: lambda each, _: " ".join(each.flags) or None,
            WHY: lambda each, _: why_judgement(each),
        },
    )


def submissions(day: OperatingDay) -> Table:
    return judged(day.judgements())


def approvals(day: OperatingDay) -> Table:
    return tabulate(
        day.decisions(),
        {
            _REF: lambda each: each.approval.ref or None,
            _FILE: lambda each: each.approval.file or None,
            _LINE: lambda each: each.approval.line or None,
            RESOURCE: lambda each: each.resource,
            Column("decided_at", "Decided", "time"): lambda each: each.approval.decided_at,
            Column("decision", "Decision"): lambda each: each.approval.decision,
            Column("operator", "Operator"): lambda each: each.approval.operator,
            Column("reason", "Reason"): lambda each: each.approval.reason,
            Column("use_schedule", "Made available", "count"): lambda each: each.approval.use_schedule,
            Column("took", "Took effect", "flag"): lambda each: each.took,
            WHY: lambda each: f"{each.detail[0].upper()}{each.detail[1:]}.",
        },
    )
