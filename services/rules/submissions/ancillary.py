"""R20: regulation and synchronized reserve offers."""

from models.decisions import Judgement, Refusal
from models.facts import AncillaryOffer
from models.hours import floor_hour, spoken
from services.rules.book import Book
from services.rules.submissions.elections import opted_in
from services.rules.submissions.windows import outside_day, too_late


def judge_ancillary(book: Book, row: AncillaryOffer) -> Judgement:
    """R20: due before its first hour's deadline. An opted-out generator's dollars are due by the end of the rebid."""
    terms = book.terms
    first_hour = terms.hours.start if row.start is None else floor_hour(row.start)
    if refusal := outside_day(terms, row.start, row.end, "R20") or too_late(terms, row.submitted_at, first_hour, "R20"):
        return refusal.of(row)
    if row.mw is not None and row.mw < 0:
        return Refusal(code="bad_value", rule="R20", detail=f"it offers {row.mw:,g} MW").of(row)
    what, dollars = ("cost", row.cost) if row.price is None else ("price", row.price)
    due = terms.windows.rebid_close
    if dollars is not None and row.submitted_at >= due and not opted_in(book, terms.day):
        detail = f"the resource has not opted in, so a {what} of ${dollars:,.2f} was due before {spoken(due)}"
        return Refusal(code="opted_out", rule="R20", detail=detail).of(row)
    return Judgement(row=row, outcome="accepted")
