"""R18: a dual-fuel resource's request to give up a fuel, and a dispatcher's decision on it."""

from typing import NamedTuple

from models.decisions import Decision, Ground, Judgement
from models.facts import Approval, OfferRow
from models.hours import Instant, positions, spoken
from models.offers import Offer
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.curves import mean_price
from services.rules.offers.usable import LostFuel, Offers
from services.rules.selection.dispatch_cost import cents
from services.rules.submissions.update import Update, positions_of


class Request(NamedTuple):
    ground: Ground
    why: str


def as_request(update: Update) -> Request | None:
    """R18: a row that does nothing but make a cost schedule unavailable, where the owner may not do so alone."""
    if not update.is_dual_fuel_cost or "available" not in update.fields:
        return None
    gives_it_up = all(sent.available is False for sent in update.sent.values())
    if not gives_it_up or update.changed_fields() - {"available"} or not _has_a_curve(update):
        return None
    takes_away = f"it takes away cost {update.schedule}"
    if update.time >= update.terms.windows.results:
        if hours := update.committed_on_it(update.removals()):
            return Request(
                ground="committed", why=f"{takes_away}, on which {update.terms.in_words(hours)} is committed"
            )
        if hours := update.capped_at_it(update.removals()):
            return Request(ground="reference", why=f"{takes_away}, at which {update.terms.in_words(hours)} is capped")
        if late := update.outside_window():
            return Request(ground="late", why=f"{takes_away}, and only a dispatcher can allow that now: {late.detail}")
    # A dispatcher who has been told that the fuel is gone must be able to keep the price offers off it too.
    return Request(ground="phoned", why=f"{takes_away}, as reported by phone") if update.is_phoned else None


def _has_a_curve(update: Update) -> bool:
    return any(update.places(lambda before, _: before.mw))


def requested_hours(hours: range, row: OfferRow, after: Instant) -> range:
    """The positions of a request's hours that have not ended by a time."""
    covered = positions_of(row, hours)
    return range(max(covered.start, positions(hours, after, hours.stop).start), covered.stop)


def fuel_of(offers: Offers, schedule: int, position: int) -> str | None:
    """As it is compared: without letter case."""
    fuel = offers.sent(schedule).offers[position].fuel
    return fuel.casefold() if fuel else None


def default_fuel_schedule(offers: Offers, position: int) -> int | None:
    """R18: a price offer that names no fuel burns that of the cost schedule with the lowest mean price."""
    costs = {each: offer for each in offers.schedules if each in COST and (offer := offers.as_sent(each, position))}
    return min(costs, key=lambda each: cents(mean_price(costs[each])), default=None)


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
        flags=request.flags + _fuel_flags(offers, row.schedule, approval.use_schedule, hours),
    )
    return Ruled(decision=decision(True, f"approved for {applied}"), request=approved, offers=offers if hours else None)


def _approved(offers: Offers, row: OfferRow, use_schedule: int | None, hours: range) -> Offers:
    """R18: the schedule goes, and any that the dispatcher names becomes available. A fuel is lost to the whole plant.

    `Offers.is_usable` then leaves out the price offers that burn it.
    """
    configurations = list(offers.layers)
    lost = {position: _lost_fuel(offers, row.schedule, position) for position in hours}
    if use_schedule is not None:
        offers = offers.with_rows(use_schedule, configurations, dict.fromkeys(hours, Offer(available=True)))
    return offers.with_rows(row.schedule, configurations, dict.fromkeys(hours, Offer(available=False))).with_lost(lost)


def _lost_fuel(offers: Offers, schedule: int, position: int) -> LostFuel:
    """Settled at the approval, so that relabelling or repricing a cost schedule cannot bring a price offer back."""
    fuel, default = fuel_of(offers, schedule, position), default_fuel_schedule(offers, position)
    same_label = fuel is not None and default is not None and fuel == fuel_of(offers, default, position)
    return LostFuel(schedule=schedule, fuel=fuel, is_default=default == schedule or same_label)


def _obstacle(book: Book, approved: Offers, row: OfferRow, use_schedule: int | None, hours: range) -> str | None:
    """R18: an approval that would leave an hour with no usable cost schedule does not take."""
    if use_schedule is not None and (use_schedule not in COST or use_schedule == row.schedule):
        return f"schedule {use_schedule} is not another cost schedule"
    bare = [position for position in hours if not approved.usable_costs(position)]
    return f"{book.terms.in_words(bare)} would have no usable cost schedule" if bare else None


def _fuel_flags(approved: Offers, lost: int, use_schedule: int | None, hours: range) -> tuple[str, ...]:
    """A dispatcher is told of two schedules on one fuel (R16.6), and of another that is still on the lost fuel."""
    flags = []
    for position in hours:
        fuels = {each: fuel for each in approved.usable_costs(position) if (fuel := fuel_of(approved, each, position))}
        for schedule, fuel in fuels.items():
            if schedule == use_schedule and list(fuels.values()).count(fuel) > 1:
                flags.append(f"Cost {schedule} is now a second usable cost schedule on {fuel}.")
            elif fuel == fuel_of(approved, lost, position):
                flags.append(f"Cost {schedule} burns {fuel} too, and is still usable.")
    return tuple(dict.fromkeys(flags))
