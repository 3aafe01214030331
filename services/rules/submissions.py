"""Judging an offers row (R16), and laying it in the book if it is accepted."""

from models.decisions import Judgement
from models.facts import AncillaryOffer, Election, OfferRow
from models.hours import Instant, floor_hour, positions
from models.offers import FIELD_TITLES, Offer
from models.schedules import COST, PLS, PRICE
from services.rules.book import Book
from services.rules.curves import curve_fault
from services.rules.fleet import Unit
from services.rules.layers import Step
from services.rules.market import Market
from services.rules.update import Update
from services.rules.update_rules import first_broken, flags_of, shown
from services.rules.windows import Refusal, outside_day, outside_window, window_at

_FIRST_PARAMETER = Offer._fields.index("min_down_time")
_NO_PARAMETERS = Offer()[_FIRST_PARAMETER:]


def refused(row: OfferRow | Election | AncillaryOffer, refusal: Refusal) -> Judgement:
    return Judgement(row, "refused", *refusal)


def unknown_resource(row: OfferRow | Election | AncillaryOffer) -> Judgement:
    return refused(row, Refusal("unknown_resource", "R16.1", f"there is no resource named {row.resource}"))


def plan_of(book: Book, row: OfferRow, hours: range | None) -> dict[str, list[Step]]:
    """What the row would do to each configuration. One that names none is for all of them."""
    if row.configuration or not book.unit.configurations:
        name = row.configuration or ""
        if name or len(book.layers) == (name in book.layers):
            return {name: book.layers_of(name, row.schedule).steps(row.offer, hours)}
    names = book.unit.configuration_names or tuple(book.layers)
    return {name: book.layers_of(name, row.schedule).steps(row.offer, hours) for name in names}


def lay(
    market: Market, book: Book, row: OfferRow, time: Instant, hours: range | None, plan: dict[str, list[Step]]
) -> None:
    book.take(time, row.schedule, plan, row.offer if hours is None else None)
    if time >= market.windows.close and row.schedule in COST:
        market.tester.updated(row.resource, time, book.at(time), range(book.hours) if hours is None else hours)


def judge_offer(market: Market, book: Book, row: OfferRow, time: Instant) -> Judgement:
    schedule, offer, start, end = row.schedule, row.offer, row.start, row.end
    if refusal := _malformed(market, book.unit, row):
        return refused(row, refusal)
    hours = None if start is None or end is None else positions(market.hours, start, end)
    plan = plan_of(book, row, hours)
    if (offer.eco_min is not None or offer.eco_max is not None) and (refusal := _limits_cross(offer, plan)):
        return refused(row, refusal)
    update = Update(market, book, row, time, window_at(market, time), plan)
    before, after = _before_and_after(update)
    if _needs_approval(update):
        committed = update.hours_in_words(update.committed_removals())
        detail = f"it takes away cost {schedule}, on which {committed} is committed"
        return Judgement(row, "needs_approval", None, "R18", detail, before=before, after=after)
    refusal = outside_window(market, time, market.hours.start if start is None else floor_hour(start))
    if refusal := refusal or first_broken(update):
        return Judgement(row, "refused", *refusal, before=before, after=after)
    flags = flags_of(update)
    lay(market, book, row, time, hours, plan)
    return Judgement(row, "accepted", None, None, "", flags, None, before, after)


def _malformed(market: Market, unit: Unit, row: OfferRow) -> Refusal | None:
    schedule, offer = row.schedule, row.offer
    if schedule not in unit.schedules:
        allowed = f"schedules are {min(COST)} to {max(COST)}, {PLS} and {PRICE}"
        if not unit.generates:
            allowed = f"demand response has schedule {PRICE} only"
        elif not unit.may_be_capped:
            allowed = f"a cost-based resource has schedules {min(COST)} to {max(COST)} only"
        return Refusal("bad_schedule", "R2", f"it is for schedule {schedule}, but {allowed}")
    has_curve = offer.mw is not None or offer.price is not None
    if has_curve and (fault := curve_fault(offer.mw or (), offer.price or (), market.settings.max_curve_points)):
        return Refusal("bad_curve", "R4", fault)
    if offer[_FIRST_PARAMETER:] != _NO_PARAMETERS:
        for field in Offer._fields[_FIRST_PARAMETER:]:
            if (getattr(offer, field) or 0) < 0:
                return Refusal("bad_value", "R16.1", f"the {FIELD_TITLES[field]} is negative: {shown(offer, field)}")
    if row.configuration and (names := unit.configuration_names) and row.configuration not in names:
        return Refusal("bad_value", "R16.1", f"configuration {row.configuration} is not one of {', '.join(names)}")
    return outside_day(market, row.start, row.end, "R16.1")


def _limits_cross(sent: Offer, plan: dict[str, list[Step]]) -> Refusal | None:
    for offer in (sent, *[step.after for steps in plan.values() for step in steps]):
        if offer.eco_min is not None and offer.eco_max is not None and offer.eco_min > offer.eco_max:
            detail = (
                f"the economic minimum of {offer.eco_min:,g} MW would be above the maximum of {offer.eco_max:,g} MW"
            )
            return Refusal("bad_value", "R16.1", detail)
    return None


def _needs_approval(update: Update) -> bool:
    return (
        update.resource.dual_fuel
        and update.row.schedule in COST
        and update.fields == {"available"}
        and update.time >= update.market.windows.results
        and bool(update.committed_removals())
    )


def _before_and_after(update: Update) -> tuple[tuple[Offer, ...], tuple[Offer, ...]]:
    if update.window == "day_ahead":
        return (), ()
    configuration, steps = next(iter(update.plan.items()))
    before = update.book.layers_of(configuration, update.row.schedule).offers
    after = before.copy()
    for step in steps:
        after[step.hours.start : step.hours.stop] = [step.after] * len(step.hours)
    return tuple(before), tuple(after)
