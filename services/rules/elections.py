"""Switch to cost (R17), opting in and out (R19), and regulation and reserve offers (R20)."""

from datetime import date, timedelta

from models.decisions import Judgement
from models.facts import AncillaryOffer, Election
from models.hours import Instant, day_of, floor_hour, spoken, spoken_hours, wall_clock
from models.schedules import COST
from models.settings import settings_on
from services.rules.book import Book
from services.rules.market import Market
from services.rules.offers import has_curve_on
from services.rules.submissions import refused
from services.rules.windows import Refusal, outside_day, outside_window, too_late


def election_deadline(effective: date) -> Instant:
    """The first moment at which an ordinary election for a month is too late."""
    month_before = effective.replace(day=1) - timedelta(days=1)
    return wall_clock(month_before.replace(day=settings_on(effective).election_due_day) + timedelta(days=1))


def holds_from(election: Election) -> date:
    """An override does not reach back: one dated before its entry holds from its entry."""
    return max(day_of(election.effective), day_of(election.submitted_at))


def judge_election(market: Market, book: Book, row: Election) -> Judgement:
    if row.election == "switch_to_cost":
        hour = market.hours.index(floor_hour(row.effective))
        if refusal := outside_window(market, row.submitted_at, market.hours[hour]) or _no_cost(market, book, hour):
            return refused(row, refusal)
        book.switch_to_cost(row.submitted_at, hour)
    elif refusal := _opting_refusal(book, row):
        return refused(row, refusal)
    else:
        book.elections.append((holds_from(row), row.election == "opt_in"))
    return Judgement(row, "accepted")


def _no_cost(market: Market, book: Book, first: int) -> Refusal | None:
    costs = [layers for schedule, layers in book.deciding().items() if schedule in COST]
    bare = [
        market.hours[hour]
        for hour in range(first, book.hours)
        if not any(has_curve_on(layers.offers[hour], book.unit.stores) for layers in costs)
    ]
    return Refusal("no_cost_schedule", "R17", f"{spoken_hours(bare)} has no usable cost schedule") if bare else None


def _opting_refusal(book: Book, row: Election) -> Refusal | None:
    effective = day_of(row.effective)
    if not book.unit.generates:
        return Refusal("bad_election", "R19", "demand response is always opted in")
    if not row.is_override:
        if effective.day != 1:
            return Refusal("bad_election", "R19", f"an election takes effect on the first of a month, not {effective}")
        if row.submitted_at >= (deadline := election_deadline(effective)):
            detail = f"an election for {effective:%B %Y} was due by the end of {day_of(deadline - 1)}"
            return Refusal("too_late", "R19", f"{detail}, and this came at {spoken(row.submitted_at)}")
    if row.election == "opt_in" and not row.fuel_cost_policy:
        return Refusal("no_policy", "R19", "opting in needs an approved fuel cost policy, and none is named")
    return None


def judge_ancillary(market: Market, book: Book, row: AncillaryOffer) -> Judgement:
    first_hour = market.hours.start if row.start is None else floor_hour(row.start)
    refusal = outside_day(market, row.start, row.end, "R20") or too_late(market, row.submitted_at, first_hour, "R20")
    if not refusal and (row.mw or 0) < 0:
        refusal = Refusal("bad_value", "R20", f"it offers {row.mw:,g} MW")
    dollars = row.price if row.price is not None else row.cost
    due = market.windows.rebid_close
    if not refusal and dollars is not None and row.submitted_at >= due and not book.opted_in(market.day):
        offered = f"a {'price' if row.price is not None else 'cost'} of ${dollars:,.2f}"
        detail = f"the resource has not opted in, so {offered} was due before {spoken(due)}"
        refusal = Refusal("opted_out", "R20", detail)
    return refused(row, refusal) if refusal else Judgement(row, "accepted")
