"""R16: judging a row of offers. It is accepted or refused whole, and the first rule that it breaks gives the code."""

from models.decisions import Judgement, Refusal
from models.facts import OfferRow, Submission
from models.hours import Instant
from models.offers import FIELD_TITLES, PARAMETERS, shown
from models.schedules import COST, PLS, PRICE
from services.rules.book import Book, Judged
from services.rules.offers.curves import curve_fault
from services.rules.submissions.dual_fuel import why_it_is_a_request
from services.rules.submissions.flags import flags_of
from services.rules.submissions.refusals import first_broken
from services.rules.submissions.update import Update
from services.rules.submissions.windows import outside_day, outside_window


def judge_offer(book: Book, row: OfferRow, time: Instant) -> Judged:
    if refusal := _malformed(book, row):  # R16.1
        return Judged(judgement=refusal.of(row))
    update = Update(book, row, time)
    if refusal := _limits_cross(update):  # R16.1
        return Judged(judgement=refusal.of(row))
    if why := why_it_is_a_request(update):  # R16.2
        judgement = Judgement(row=row, outcome="needs_approval", rule="R18", detail=why)
    elif (refusal := outside_window(book.terms, time, book.terms.hours[update.positions.start])) or (
        refusal := first_broken(update)
    ):  # R16.3
        judgement = refusal.of(row)
    else:
        judgement = Judgement(row=row, outcome="accepted", flags=flags_of(update))
    if update.window != "day_ahead":
        before, after = (each.sent(row.schedule, update.configurations[0]) for each in (update.before, update.after))
        judgement = judgement._replace(before=before.offers, after=after.offers)
    return Judged(judgement=judgement, offers=update.after if judgement.outcome == "accepted" else None)


def unknown_resource(row: Submission) -> Judgement:
    return Refusal(code="unknown_resource", rule="R16.1", detail=f"there is no resource named {row.resource}").of(row)


def _malformed(book: Book, row: OfferRow) -> Refusal | None:
    unit, offer = book.unit, row.offer
    if row.schedule not in unit.schedules:
        allowed = f"schedules are {min(COST)} to {max(COST)}, {PLS} and {PRICE}"
        if not unit.generates:
            allowed = f"demand response has schedule {PRICE} only"
        elif not unit.may_be_capped:
            allowed = f"a cost-based resource has schedules {min(COST)} to {max(COST)} only"
        return Refusal(code="bad_schedule", rule="R2", detail=f"it is for schedule {row.schedule}, but {allowed}")
    has_curve = offer.mw is not None or offer.price is not None
    if has_curve and (fault := curve_fault(offer.mw or (), offer.price or (), book.terms.settings.max_curve_points)):
        return Refusal(code="bad_curve", rule="R4", detail=fault)
    for field in PARAMETERS:
        if (getattr(offer, field) or 0) < 0:
            return _bad_value(f"the {FIELD_TITLES[field]} is negative: {shown(offer, field)}")
    if row.configuration and unit.configurations and row.configuration not in unit.configurations:
        return _bad_value(f"configuration {row.configuration} is not one of {', '.join(unit.configurations)}")
    return outside_day(book.terms, row.start, row.end, "R16.1")


def _limits_cross(update: Update) -> Refusal | None:
    sent = update.row.offer
    if sent.eco_min is None and sent.eco_max is None:
        return None
    for offer in (sent, *(place.after for place in update.places())):
        low, high = offer.eco_min, offer.eco_max
        if low is not None and high is not None and low > high:
            return _bad_value(f"the economic minimum of {low:,g} MW would be above the maximum of {high:,g} MW")
    return None


def _bad_value(detail: str) -> Refusal:
    return Refusal(code="bad_value", rule="R16.1", detail=detail)
