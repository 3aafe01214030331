"""Selecting a schedule, on any occasion: the cheapest (R8) of those that are eligible (R7)."""

from models.decisions import Choice, Occasion, TpsBasis
from models.hours import Instant
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.usable import Offers
from services.rules.selection.dispatch_cost import Costing, cheapest
from services.rules.selection.eligibility import Eligible, eligible_schedules, emergency, is_capped
from services.rules.selection.imm import mitigated


def select(
    book: Book, *, occasion: Occasion, hour: Instant | None, at: Instant, test: TpsBasis | None, costing: Costing
) -> Choice | None:
    """For an hour or (None) the whole day, from the offers and alerts known `at` a time. None if nothing is usable."""
    unit, rules, offers = book.unit, book.terms.rules, book.offers_at(at)
    usable = offers.usable(None if hour is None else book.terms.position(hour))
    if not usable:
        return None
    failed = test is not None and unit.generates and book.fails(test)
    alert = emergency(unit, book.alerts, at)
    eligible = eligible_schedules(unit, rules.eligible_kinds(failed=failed, emergency=alert is not None), usable)
    costs = tuple(map(costing, eligible.schedules))
    schedule = cheapest(costs)
    choice = Choice(
        resource=unit.resource.resource,
        schedule=schedule,
        capped=is_capped(failed, schedule, usable),
        occasion=occasion,
        hour=hour,
        at=at,
        failed=failed,
        test=test,
        emergency=alert,
        costs=costs,
    )
    if eligible.lacking:
        choice = choice._replace(nothing_eligible=True).flagged(_fallback(book, offers, eligible, hour))
    if rules.mitigates_price_offer and unit.may_be_capped and schedule not in COST:
        choice = mitigated(choice, unit, usable, costing)
    if unit.configurations and offers.configuration != unit.configurations[0]:
        choice = choice.flagged(
            f"Configuration {unit.configurations[0]} has no offer, so {offers.configuration} decided."
        )
    return choice


def _fallback(book: Book, offers: Offers, eligible: Eligible, hour: Instant | None) -> str:
    position = 0 if hour is None else book.terms.position(hour)
    taken = "cost" if COST.issuperset(eligible.schedules) else "price"
    if taken == "cost" and offers.switched is not None and offers.is_switched(position):
        why = f"it switched to cost from {book.terms.in_words([offers.switched])}"
    elif taken == "cost" and any(offers.has_lost(each, position) for each in offers.schedules if each not in COST):
        why = "an approved fuel switch took away its price offer"
    else:
        why = f"it had no usable {eligible.lacking}"
    return f"Nothing eligible was usable: {why}, so its {taken} schedules were taken."
