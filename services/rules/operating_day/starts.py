"""A real-time start: the schedule that it takes (R14.2), and when its minimum run time is over (R13)."""

from functools import partial
from math import ceil

from models.decisions import Choice, Occasion, Spell, TpsBasis
from models.hours import HOUR, Instant
from services.rules.book import Book
from services.rules.selection.choice import select
from services.rules.selection.dispatch_cost import run_hours, start_cost
from services.rules.selection.imm import in_force


def start_choice(book: Book, spell: Spell) -> Choice | None:
    """R14.2: selected on the offers, alerts and real-time test at its decision. A self-scheduled start is untested."""
    terms, at = book.terms, spell.decided_at
    test = None if spell.row.self_scheduled else TpsBasis.of_hour("RT", spell.start, at)
    costing = partial(start_cost, terms, book.offers_at(at), terms.position(spell.start), spell.row.start_state)
    occasion: Occasion = "call_on" if spell.kind == "call_on" else "start"
    return select(book, occasion=occasion, hour=spell.start, at=at, test=test, costing=costing)


def min_run_end(book: Book, spell: Spell) -> Instant:
    """R13: when the minimum run time of a start or a call-on is over: that of the offer it began on, rounded up."""
    terms = book.terms
    if spell.start < terms.hours.start:
        carried = book.carried_run(spell)
        return carried.min_run_end if carried else spell.start + HOUR
    choice = book.committed_on(spell)
    offer = choice and in_force(choice, book.offers_at(spell.decided_at), terms.position(spell.start))
    return spell.start + ceil(run_hours(terms, offer.min_run_time if offer else None)) * HOUR
