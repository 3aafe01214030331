"""What people decided over a period, for the printed review."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, get_args

from models.audit import DeskAction, ElectionAction, Entry, MendingAction
from models.decisions import Judgement
from models.facts import DESK, Election, OfferRow
from models.hours import NEVER, Instant, day_of, positions, spoken, spoken_hours
from models.progress import Progress
from models.schedules import schedule_name
from models.table import Column, Table
from services.reports.columns import RESOURCE, tabulate
from services.review.period import Period
from services.rules import OperatingDay, alert_name

_REQUEST_OUTCOMES = {"approved": "approved", "denied": "denied", "needs_approval": "not decided"}
_DECISIONS = {*get_args(DeskAction), *get_args(ElectionAction), *get_args(MendingAction)} - {
    "request",
    "approve",
    "deny",
}
_BY = Column("operator", "By")


class Request(NamedTuple):
    """A fuel switch, and what became of it."""

    judgement: Judgement
    off: str
    hours: str


class Ruling(NamedTuple):
    """Any other decision."""

    at: Instant
    operator: str | None
    what: str


def requests_on(day: OperatingDay) -> Iterator[Request]:
    for each in day.exceptions:
        if each.outcome in _REQUEST_OUTCOMES and isinstance(row := each.row, OfferRow):
            whole = row.start is None or row.end is None
            covered = positions(day.hours, row.start or day.hours.start, row.end or day.hours.stop)
            hours = "all day" if whole else spoken_hours([day.hours[position] for position in covered])
            yield Request(judgement=each, off=schedule_name(row.schedule), hours=hours)


def imported_rulings(day: OperatingDay) -> Iterator[Ruling]:
    """Alerts, overrides and switches to cost that came in files. The audit trail has those entered at the desk."""
    for alert in day.alerts:
        if alert.file != DESK:
            span = f"{spoken(alert.start)} to {spoken(alert.end, alert.start)}"
            yield Ruling(at=alert.declared_at, operator=None, what=f"{alert_name(alert)}, {span}.")
    for each in day.judgements():
        if isinstance(row := each.row, Election) and each.outcome == "accepted" and row.file != DESK:
            if row.election == "switch_to_cost":
                what = f"{row.resource} switched to cost from {spoken(row.effective)}."
            elif row.is_override and day.day in (day_of(row.submitted_at), day_of(row.effective)):
                opted = row.election.replace("opt_", "opted ")
                what = f"{row.resource} was {opted} by override from {day_of(row.effective)}: {row.reason}"
            else:
                continue
            yield Ruling(at=row.submitted_at, operator=row.operator, what=what)


class DayDecided(NamedTuple):
    requests: list[Request]
    rulings: list[Ruling]


def decided_on(day: OperatingDay, _: Progress) -> DayDecided:
    return DayDecided(requests=list(requests_on(day)), rulings=list(imported_rulings(day)))


def desk_rulings(period: Period, entries: Iterable[Entry]) -> Iterator[Ruling]:
    """Those made during the period, or for one of its days."""
    for entry in entries:
        for_it = (
            entry.first_day and entry.last_day and entry.first_day <= period.last and period.first <= entry.last_day
        )
        known = entry.recorded_at <= (NEVER if period.as_of is None else period.as_of)
        if (
            entry.action in _DECISIONS
            and known
            and (for_it or period.first <= day_of(entry.recorded_at) <= period.last)
        ):
            yield Ruling(at=entry.recorded_at, operator=entry.operator, what=entry.summary)


def request_table(requests: Iterable[Request]) -> Table:
    return tabulate(
        sorted(requests, key=lambda each: each.judgement.row.submitted_at or 0),
        {
            Column("submitted_at", "Asked", "time"): lambda each: each.judgement.row.submitted_at,
            RESOURCE: lambda each: each.judgement.row.resource,
            Column("off", "Off"): lambda each: each.off,
            Column("hours", "Hours"): lambda each: each.hours,
            Column("outcome", "Outcome"): lambda each: _REQUEST_OUTCOMES[each.judgement.outcome],
            Column("decided_at", "At", "time"): lambda each: (made := each.judgement.decision) and made.decided_at,
            _BY: lambda each: (made := each.judgement.decision) and made.operator,
            Column("reason", "Reason"): lambda each: (made := each.judgement.decision) and made.reason,
        },
    )


def ruling_table(rulings: Iterable[Ruling]) -> Table:
    """One that bears on several days is listed once."""
    return tabulate(
        sorted(dict.fromkeys(rulings), key=lambda each: each.at),
        {
            Column("at", "At", "time"): lambda each: each.at,
            _BY: lambda each: each.operator,
            Column("what", "What"): lambda each: each.what,
        },
    )
