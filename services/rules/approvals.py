"""A dispatcher's decision on a dual-fuel switch (R18)."""

from models.decisions import Decision
from models.facts import Approval, OfferRow
from models.hours import positions, spoken, spoken_hours
from models.offers import Offer
from models.schedules import COST
from services.rules.book import Book
from services.rules.market import Market
from services.rules.offers import has_curve_on
from services.rules.submissions import lay, plan_of
from services.rules.update import value_of


def requested_hours(hours: range, row: OfferRow, after: int) -> range:
    """The positions of a request's hours that have not ended by a time."""
    start, end = (hours.start, hours.stop) if row.start is None or row.end is None else (row.start, row.end)
    covered = positions(hours, start, end)
    return range(max(covered.start, positions(hours, after, hours.stop).start), covered.stop)


def decide(market: Market, book: Book, approval: Approval, row: OfferRow) -> None:
    at = next((at for at in book.exceptions if book.judgements[at].row is row), None)
    if at is None or book.judgements[at].outcome != "needs_approval":
        outcome = "" if at is None else f": it was already {book.judgements[at].outcome}"
        book.decisions.append(Decision(approval, row.resource, False, f"the row was not waiting{outcome}"))
        return
    request = book.judgements[at]
    hours = requested_hours(market.hours, row, approval.decided_at)
    if approval.decision == "deny":
        book.judgements[at] = request._replace(outcome="denied", decision=approval)
        book.decisions.append(Decision(approval, row.resource, True, "denied"))
    elif obstacle := _obstacle(market, book, approval, row, hours):
        flag = f"An approval by {approval.operator} at {spoken(approval.decided_at)} did not take: {obstacle}."
        book.judgements[at] = request._replace(flags=(*request.flags, flag))
        book.decisions.append(Decision(approval, row.resource, False, obstacle))
    else:
        for schedule, available in ((approval.use_schedule, True), (row.schedule, False)):
            if schedule is not None and hours:
                change = row._replace(schedule=schedule, offer=Offer(available=available))
                lay(market, book, change, approval.decided_at, hours, plan_of(book, change, hours))
        applied = spoken_hours([market.hours[hour] for hour in hours]) if hours else "no hour, since all had ended"
        detail = f"{request.detail}; the approval applied to {applied}"
        flags = request.flags + _shared_fuel(book, approval.use_schedule, hours)
        book.judgements[at] = request._replace(outcome="approved", decision=approval, detail=detail, flags=flags)
        book.decisions.append(Decision(approval, row.resource, True, f"approved for {applied}"))


def _shared_fuel(book: Book, use: int | None, hours: range) -> tuple[str, ...]:
    """R16.6 would refuse this of the owner. A dispatcher is only told."""
    schedules = book.deciding()
    for hour in hours:
        fuels = {
            schedule: value_of(layers.offers[hour], "fuel")
            for schedule, layers in schedules.items()
            if schedule in COST and has_curve_on(layers.offers[hour], book.unit.stores)
        }
        if use is not None and (fuel := fuels.pop(use, None)) and fuel in fuels.values():
            return (f"Cost {use} is now a second usable cost schedule on {fuel}.",)
    return ()


def _obstacle(market: Market, book: Book, approval: Approval, row: OfferRow, hours: range) -> str | None:
    use = approval.use_schedule
    if use is not None and (use not in COST or use == row.schedule):
        return f"schedule {use} is not another cost schedule"
    bare = {
        market.hours[hour]
        for configuration in plan_of(book, row, hours)
        for hour in hours
        if not any(
            has_curve_on(offer._replace(available=True) if schedule == use else offer, book.unit.stores)
            for schedule, layers in book.layers.get(configuration, {}).items()
            if schedule in COST and schedule != row.schedule
            for offer in [layers.offers[hour]]
        )
    }
    return f"{spoken_hours(sorted(bare))} would have no usable cost schedule" if bare else None
