"""Selecting a schedule, on any occasion: the cheapest (R8) of those that are eligible (R7)."""

from models.decisions import Choice, Occasion, TpsBasis
from models.hours import Instant
from models.schedules import COST
from services.rules.book import Book
from services.rules.selection.dispatch_cost import Costing, cheapest
from services.rules.selection.eligibility import eligible_schedules, emergency, is_capped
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
        taken = "cost" if schedule in COST else "price"
        flag = f"Nothing eligible is usable: it has no usable {eligible.lacking}, so its {taken} schedules were taken."
        choice = choice._replace(nothing_eligible=True).flagged(flag)
    if rules.mitigates_price_offer and unit.may_be_capped and schedule not in COST:
        choice = mitigated(choice, unit, usable, costing)
    if unit.configurations and offers.configuration != unit.configurations[0]:
        choice = choice.flagged(
            f"Configuration {unit.configurations[0]} has no offer, so {offers.configuration} decided."
        )
    return choice
