"""R17: a switch to cost."""

from models.decisions import Judgement, Refusal
from models.facts import Election
from services.rules.book import Book, Judged
from services.rules.submissions.windows import outside_window


def judge_switch(book: Book, row: Election) -> Judged:
    """R17: made within R15's windows, it removes price and PLS from its hour until midnight."""
    terms, offers = book.terms, book.latest_offers()
    first = terms.position(row.effective)
    refusal = outside_window(terms, row.submitted_at, terms.hours[first])
    if not refusal and (bare := [each for each in offers.positions[first:] if not offers.usable_costs(each)]):
        detail = f"{terms.in_words(bare)} has no usable cost schedule"
        refusal = Refusal(code="no_cost_schedule", rule="R17", detail=detail)
    if refusal:
        return Judged(judgement=refusal.of(row))
    return Judged(judgement=Judgement(row=row, outcome="accepted"), offers=offers.with_switch_to_cost(first))
