"""R14.8: moving a resource whose schedule has stopped being usable."""

from functools import partial

from models.decisions import Choice
from models.hours import Instant
from services.rules.book import Book
from services.rules.selection.dispatch_cost import cheapest, running_cost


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
    moved = choice._replace(
        occasion="unusable",
        hour=book.terms.hours[position],
        at=at,
        previous=choice.reference if schedule_stands else choice.schedule,
        reference=None,
        engine=False,
        other_costs=(),
        nothing_eligible=False,
        flags=(),
    )
    if costs and schedule_stands:
        return moved._replace(costs=(costing(choice.schedule),), reference=cheapest(costs), other_costs=costs)
    if costs:
        return moved._replace(schedule=cheapest(costs), costs=costs, limited=False)
    if prices := tuple(map(costing, [choice.schedule] if schedule_stands else offers.usable(position))):
        moved = moved._replace(schedule=cheapest(prices), costs=prices, capped=False)
        return moved.flagged("It has no usable cost schedule, so it runs on a price schedule.")
    return None
