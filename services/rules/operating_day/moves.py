"""R14.8: moving a resource whose schedule has stopped being usable, and moving it back when a lost fuel returns."""

from functools import partial

from models.decisions import Choice, Occasion
from models.hours import Instant
from models.schedules import COST
from services.rules.book import Book
from services.rules.selection.dispatch_cost import cheapest, is_cheaper, running_cost


def kept_usable(book: Book, choice: Choice, position: int, at: Instant) -> Choice | None:
    """R14.8: the choice itself while it is usable, else the cheapest usable cost schedule. That alone is not capping.

    Under `imm`, a reference that stops being usable is replaced in the same way (R10). None if nothing is usable.
    """
    offers = book.offers_at(at)
    schedule_stands = offers.is_usable(choice.schedule, position)
    if schedule_stands and (choice.reference is None or offers.is_usable(choice.reference, position)):
        return choice
    costing = partial(running_cost, book.terms, offers, position)
    costs = tuple(map(costing, offers.usable_costs(position)))
    previous = choice.reference if schedule_stands else choice.schedule
    moved = _moved(choice, "unusable", hour=book.terms.hours[position], at=at, previous=previous)
    if costs and schedule_stands:
        return moved._replace(costs=(costing(choice.schedule),), reference=cheapest(costs), other_costs=costs)
    if costs:
        return moved._replace(schedule=cheapest(costs), costs=costs, limited=False, limited_by=None)
    if prices := tuple(map(costing, [choice.schedule] if schedule_stands else offers.usable(position))):
        moved = moved._replace(schedule=cheapest(prices), costs=prices, capped=False)
        return moved.flagged("It had no usable cost schedule in that hour, so it went to a price schedule.")
    return None


def back_on_lost_fuel(book: Book, choice: Choice, position: int, at: Instant) -> Choice:
    """R14.8: when approved hours end, a resource on cost moves to the schedule that it lost, if usable and cheaper."""
    offers = book.offers_at(at)
    returned = [each for each in offers.returning(position) if offers.is_usable(each, position)]
    if not returned or choice.schedule not in COST:
        return choice
    costing = partial(running_cost, book.terms, offers, position)
    present = costing(choice.schedule)
    if not (cheaper := [cost for cost in map(costing, returned) if is_cheaper(cost, present)]):
        return choice
    moved = _moved(choice, "fuel_returned", hour=book.terms.hours[position], at=at, previous=choice.schedule)
    return moved._replace(schedule=cheapest(cheaper), costs=tuple(sorted([present, *cheaper])))


def _moved(choice: Choice, occasion: Occasion, hour: Instant, at: Instant, previous: int | None) -> Choice:
    """A move tests nothing, so whether it is capped, and on what test, stays as it was."""
    return choice._replace(
        occasion=occasion,
        hour=hour,
        at=at,
        previous=previous,
        reference=None,
        engine=False,
        other_costs=(),
        nothing_eligible=False,
        flags=(),
    )
