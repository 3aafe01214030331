"""R19: opting in to intraday offers, and out."""

from datetime import date, timedelta

from models.decisions import Judgement, Refusal
from models.facts import Election
from models.hours import Instant, day_of, spoken, wall_clock
from models.settings import settings_on
from services.rules.book import Book


def election_deadline(effective: date) -> Instant:
    """R19: the first moment at which an ordinary election for a month is too late."""
    month_before = effective.replace(day=1) - timedelta(days=1)
    return wall_clock(month_before.replace(day=settings_on(effective).election_due_day) + timedelta(days=1))


def holds_from(election: Election) -> date:
    """R19: an override does not reach back, so one dated before its entry holds from its entry."""
    return max(day_of(election.effective), day_of(election.submitted_at))


def opted_in(book: Book, day: date) -> bool:
    """R19: the election that took effect last holds, and of two on one day the one entered last."""
    if not book.unit.generates:
        return True
    in_effect = [election for election in book.elections() if holds_from(election) <= day]
    if not in_effect:
        return book.unit.resource.opted_in
    return max(reversed(in_effect), key=holds_from).election == "opt_in"


def judge_election(book: Book, row: Election) -> Judgement:
    """R19: it takes effect on the first of a month and has a deadline, unless it is an override."""
    effective = day_of(row.effective)
    if not book.unit.generates:
        code, why = "bad_election", "demand response is always opted in"
    elif not row.is_override and effective.day != 1:
        code, why = "bad_election", f"an election takes effect on the first of a month, not {effective}"
    elif not row.is_override and row.submitted_at >= (deadline := election_deadline(effective)):
        due = f"an election for {effective:%B %Y} was due by the end of {day_of(deadline - 1)}"
        code, why = "too_late", f"{due}, and this came at {spoken(row.submitted_at)}"
    elif row.election == "opt_in" and not row.fuel_cost_policy:
        code, why = "no_policy", "opting in needs an approved fuel cost policy, and none is named"
    else:
        return Judgement(row=row, outcome="accepted")
    return Refusal(code=code, rule="R19", detail=why).of(row)
