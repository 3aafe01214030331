"""R18: a dual-fuel resource's request to give up a fuel, and a dispatcher's decision on it."""

from typing import NamedTuple

from models.decisions import Decision, Judgement
from models.facts import Approval, OfferRow
from models.hours import Instant, positions, spoken
from models.offers import Offer, value_of
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.configurations import configurations_meant
from services.rules.offers.usable import Offers
from services.rules.submissions.update import Update, positions_of


def why_it_is_a_request(update: Update) -> str | None:
    """R18: after the day-ahead results, it does nothing but take away the cost schedule that it is committed on."""
    if not update.is_dual_fuel_cost or update.time < update.terms.windows.results:
        return None
    if (
        "available" in update.fields
        and update.changed_fields() == {"available"}
        and (committed := update.committed_on_it(update.removals()))
    ):
        return f"it takes away cost {update.schedule}, on which {update.terms.in_words(committed)} is committed"
    return None


def requested_hours(hours: range, row: OfferRow, after: Instant) -> range:
    """The positions of a request's hours that have not ended by a time."""
    covered = positions_of(row, hours)
    return range(max(covered.start, positions(hours, after, hours.stop).start), covered.stop)


class Ruled(NamedTuple):
    decision: Decision
    request: Judgement | None  # as the decision leaves it
    offers: Offers | None = None  # the resource's offers from then on, if the decision changed them


def rule_on(book: Book, approval: Approval, row: OfferRow, request: Judgement | None) -> Ruled:
    """R18: an approval applies to the requested hours that have not ended. `request` is the row's judgement so far."""

    def decision(took: bool, detail: str) -> Decision:
        return Decision(approval=approval, resource=row.resource, took=took, detail=detail)

    if request is None or request.outcome != "needs_approval":
        already = f": it was already {request.outcome}" if request else ""
        return Ruled(decision=decision(False, f"the row was not waiting{already}"), request=request)
    if approval.decision == "deny":
        return Ruled(decision=decision(True, "denied"), request=request._replace(outcome="denied", decision=approval))
    hours = requested_hours(book.terms.hours, row, approval.decided_at)
    offers = _approved(book.latest_offers(), row, approval.use_schedule, hours)
    if obstacle := _obstacle(book, offers, row, approval.use_schedule, hours):
        flag = f"An approval by {approval.operator} at {spoken(approval.decided_at)} did not take: {obstacle}."
        return Ruled(decision=decision(False, obstacle), request=request._replace(flags=(*request.flags, flag)))
    applied = book.terms.in_words(hours) if hours else "no hour, since all had ended"
    approved = request._replace(
        outcome="approved",
        decision=approval,
        detail=f"{request.detail}; the approval applied to {applied}",
        flags=request.flags + _shared_fuel(offers, approval.use_schedule, hours),
    )
    return Ruled(decision=decision(True, f"approved for {applied}"), request=approved, offers=offers if hours else None)


def _approved(offers: Offers, row: OfferRow, use_schedule: int | None, hours: range) -> Offers:
    """R18: the requested schedule becomes unavailable, and any that the dispatcher names becomes available."""
    configurations = configurations_meant(offers.unit, offers.layers, row.configuration)
    if use_schedule is not None:
        offers = offers.with_rows(use_schedule, configurations, dict.fromkeys(hours, Offer(available=True)))
    return offers.with_rows(row.schedule, configurations, dict.fromkeys(hours, Offer(available=False)))


def _obstacle(book: Book, approved: Offers, row: OfferRow, use_schedule: int | None, hours: range) -> str | None:
    """R18: an approval that would leave an hour with no usable cost schedule does not take."""
    if use_schedule is not None and (use_schedule not in COST or use_schedule == row.schedule):
        return f"schedule {use_schedule} is not another cost schedule"
    configurations = configurations_meant(approved.unit, approved.layers, row.configuration)
    bare = [position for name in configurations for position in hours if not approved.usable_costs(position, name)]
    return f"{book.terms.in_words(bare)} would have no usable cost schedule" if bare else None


def _shared_fuel(approved: Offers, use_schedule: int | None, hours: range) -> tuple[str, ...]:
    """R16.6 would refuse this of the owner. A dispatcher is only told."""
    for position in hours if use_schedule is not None else ():
        fuels = {
            each: value_of(approved.sent(each).offers[position], "fuel") for each in approved.usable_costs(position)
        }
        if (fuel := fuels.pop(use_schedule or 0, None)) and fuel in fuels.values():
            return (f"Cost {use_schedule} is now a second usable cost schedule on {fuel}.",)
    return ()
