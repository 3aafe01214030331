"""R11: one schedule for the day."""

from functools import partial

from models.decisions import Choice, Decided, TpsBasis
from models.schedules import schedule_name
from services.rules.book import Book, Terms
from services.rules.selection.choice import select
from services.rules.selection.dispatch_cost import day_ahead_cost
from services.rules.selection.eligibility import is_capped


def day_ahead_test(terms: Terms) -> TpsBasis:
    """R11: failing in any hour is failing for the day."""
    return TpsBasis(market="DA", hours=terms.hours, at=terms.windows.close)


def cleared_schedule(terms: Terms, commitments: list[Decided]) -> int | None:
    """R11: where the rule set lets the clearing engine choose, the schedule on the first day-ahead commitment."""
    if not terms.rules.engine_chooses:
        return None
    rows = [each.row for each in commitments if each.row.kind == "DA" and each.row.touches(terms.hours)]
    # Of two rows with one start, the later is a correction.
    return min(reversed(rows), key=lambda row: row.start).schedule if rows else None


def day_ahead_choice(book: Book, cleared: int | None) -> Choice | None:
    """R11: selected from the offers and alerts at the close, unless the clearing engine chose a usable schedule."""
    terms, close = book.terms, book.terms.windows.close
    offers = book.offers_at(close)
    costing = partial(day_ahead_cost, terms, offers)
    estimate = select(book, occasion="day_ahead", hour=None, at=close, test=day_ahead_test(terms), costing=costing)
    if estimate is None or cleared is None:
        return estimate
    usable, name = offers.usable(None), schedule_name(cleared)
    if cleared not in usable:
        return estimate.flagged(f"Its commitment names {name}, which was not usable.")
    choice = estimate._replace(schedule=cleared, capped=is_capped(estimate.failed, cleared, usable), engine=True)
    if cleared in estimate.eligible:
        return choice
    choice = choice._replace(other_costs=(costing(cleared),))
    return choice.flagged(f"The clearing engine's choice, {name}, was not eligible.")
