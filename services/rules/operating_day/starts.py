"""A real-time start: the schedule that it takes (R14.2), and when its minimum run time is over (R13)."""

from functools import partial

from models.decisions import Choice, Occasion, Spell, TpsBasis
from models.hours import HOUR, MINUTE, NEVER, Instant, ceil_hour
from services.rules.book import Book, Terms
from services.rules.selection.choice import select
from services.rules.selection.dispatch_cost import run_hours, start_cost
from services.rules.selection.imm import in_force


def start_test(terms: Terms, spell: Spell) -> TpsBasis | None:
    """R14.2: the hours of its row, on this day, that its first 60 minutes touch. A self-scheduled start is untested."""
    row = spell.row
    if row.self_scheduled:
        return None
    end = min(row.start + terms.settings.start_test_minutes * MINUTE, row.end or NEVER, terms.hours.stop)
    hours = range(spell.start, ceil_hour(end), HOUR)
    return TpsBasis(market="RT", hours=hours, at=spell.decided_at, for_reliability=row.is_for_reliability)


def start_choice(book: Book, spell: Spell) -> Choice | None:
    """R14.2: a start is selected on the offers, alerts and test as they were known at its decision."""
    terms, at = book.terms, spell.decided_at
    costing = partial(start_cost, terms, book.offers_at(at), terms.position(spell.start), spell.row.start_state)
    occasion: Occasion = "call_on" if spell.kind == "call_on" else "start"
    return select(book, occasion=occasion, hour=spell.start, at=at, test=start_test(terms, spell), costing=costing)


def min_run_end(book: Book, spell: Spell) -> Instant:
    """R13: the minimum run time of the offer that it began on counts from the row's own minute, and rounds up."""
    terms = book.terms
    if spell.start < terms.hours.start:
        carried = book.carried_run(spell)
        return carried.min_run_end if carried else spell.start + HOUR
    choice = book.committed_on(spell)
    offer = choice and in_force(choice, book.offers_at(spell.decided_at), terms.position(spell.start))
    return ceil_hour(spell.row.start + round(run_hours(terms, offer.min_run_time if offer else None) * HOUR))
