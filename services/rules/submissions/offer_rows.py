"""R16: judging a row of offers. It is accepted or refused whole, and the first rule that it breaks gives the code."""

from collections.abc import Sequence

from models.decisions import Ground, Judgement, Refusal
from models.facts import OfferRow, Submission
from models.hours import Instant
from models.offers import FIELD_TITLES, PARAMETERS, Offer, fields_set, shown
from models.schedules import COST, PLS, PRICE
from services.rules.book import Book, Judged
from services.rules.offers.curves import curve_fault
from services.rules.offers.unit import Unit
from services.rules.submissions.derates import is_late_derate, with_derates
from services.rules.submissions.dual_fuel import as_request
from services.rules.submissions.flags import flags_of
from services.rules.submissions.refusals import first_broken, is_withdrawal
from services.rules.submissions.update import Update
from services.rules.submissions.windows import outside_day


def judge_offer(book: Book, rows: Sequence[OfferRow], time: Instant) -> Judged:
    """R16, in its order. `rows` is one row, or a series that is judged as one and named by its first."""
    row, fields = rows[0], fields_set([each.offer for each in rows])
    if refusal := _wrong_schedule(book.unit, row.schedule) or _malformed(book, rows, fields):  # R16.1
        return Judged(judgement=refusal.of(row))
    update = Update(book, rows, fields, time)
    if refusal := _limits_cross(update):  # R16.1
        return Judged(judgement=refusal.of(row))
    judgement = _outcome(update, row)
    if update.window != "day_ahead":
        before, after = (each.sent(row.schedule, update.configurations[0]) for each in (update.before, update.after))
        judgement = judgement._replace(before=before.offers, after=after.offers)
    if judgement.outcome != "accepted":
        return Judged(judgement=judgement)
    return Judged(judgement=judgement, offers=with_derates(update, is_late=judgement.ground == "derate"))


def _outcome(update: Update, row: OfferRow) -> Judgement:
    if request := as_request(update):  # R16.2
        return Judgement(row=row, outcome="needs_approval", rule="R18", detail=request.why, ground=request.ground)
    late = update.outside_window()
    if late and not is_late_derate(update):  # R16.3
        return late.of(row)
    if refusal := first_broken(update):  # R16.4 and after
        return refusal.of(row)
    ground: Ground | None = "derate" if late else "withdrawal" if is_withdrawal(update) else None
    return Judgement(row=row, outcome="accepted", flags=flags_of(update), ground=ground)


def unknown_resource(row: Submission, out_of_service: str | None) -> Judgement:
    detail = out_of_service or f"there is no resource named {row.resource}"
    return Refusal(code="unknown_resource", rule="R16.1", detail=detail).of(row)


def _wrong_schedule(unit: Unit, schedule: int) -> Refusal | None:
    if schedule in unit.schedules:
        return None
    allowed = f"schedules are {min(COST)} to {max(COST)}, {PLS} and {PRICE}"
    if not unit.generates:
        allowed = f"demand response has schedule {PRICE} only"
    elif not unit.may_be_capped:
        allowed = f"a cost-based resource has schedules {min(COST)} to {max(COST)} only"
    return Refusal(code="bad_schedule", rule="R2", detail=f"it is for schedule {schedule}, but {allowed}")


def _malformed(book: Book, rows: Sequence[OfferRow], fields: tuple[str, ...]) -> Refusal | None:
    terms, configurations = book.terms, book.unit.configurations
    parameters = [field for field in fields if field in PARAMETERS]
    for row in rows:
        mw, price = row.offer.mw, row.offer.price
        has_curve = mw is not None or price is not None
        if has_curve and (fault := curve_fault(mw or (), price or (), terms.settings.max_curve_points)):
            return Refusal(code="bad_curve", rule="R4", detail=fault)
        for field in parameters:
            if (getattr(row.offer, field) or 0) < 0:
                return _bad_value(f"the {FIELD_TITLES[field]} is negative: {shown(row.offer, field)}")
        if row.configuration and configurations and row.configuration not in configurations:
            return _bad_value(f"configuration {row.configuration} is not one of {', '.join(configurations)}")
        if refusal := outside_day(terms, row.start, row.end, "R16.1"):
            return refusal
    return None


def _limits_cross(update: Update) -> Refusal | None:
    """As sent, or as laid over what is there."""
    if "eco_min" not in update.fields and "eco_max" not in update.fields:
        return None
    offers = [] if update.is_hourly else [update.sent[0]]  # hourly rows may hide a daily row in every hour
    offers += [place.after for place in update.places(lambda _, after: _crosses(after))]
    for offer in filter(_crosses, offers):
        low, high = offer.eco_min, offer.eco_max
        return _bad_value(f"the economic minimum of {low:,g} MW would be above the maximum of {high:,g} MW")
    return None


def _crosses(offer: Offer) -> bool:
    return offer.eco_min is not None and offer.eco_max is not None and offer.eco_min > offer.eco_max


def _bad_value(detail: str) -> Refusal:
    return Refusal(code="bad_value", rule="R16.1", detail=detail)
