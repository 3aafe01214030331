"""The quick way for a row that comes before the day-ahead close and plainly breaks no rule: nine rows in ten.

It refuses nothing: whatever it is not sure of goes to the full rules, which would accept all that it does.
"""

from typing import Any

from models.facts import OfferRow
from models.hours import HOUR
from models.offers import Offer
from models.schedules import COST
from services.rules.book import Book
from services.rules.curves import curve_fault
from services.rules.layers import BLANK, Layers, overlay

_PARAMETERS = Offer._fields.index("min_down_time")
_NO_PARAMETERS = BLANK[_PARAMETERS:]
_FIXED_COSTS = slice(Offer._fields.index("no_load"), Offer._fields.index("shutdown_cost"))


def laid_unopposed(book: Book, row: OfferRow, hours: range, most_points: int) -> bool:
    """Lay the row in the book and return True, or leave the book as it is."""
    _, _, schedule, offer, _, start, end, configuration, _, _, _, _ = row
    unit = book.unit
    if offer.available is not None or schedule not in unit.schedules:
        return False
    parameters: tuple[Any, ...] = offer[_PARAMETERS:]
    if parameters != _NO_PARAMETERS and min(filter(None, parameters), default=0) < 0:
        return False
    mw, price = offer.mw, offer.price
    if (mw is not None or price is not None) and curve_fault(mw or (), price or (), most_points):
        return False
    if configuration:
        if configuration not in unit.configuration_names:
            return False
    elif unit.configurations or len(book.layers) > ("" in book.layers):
        return False
    schedules = book.layers.get(configuration or "")
    layers = (schedules and schedules.get(schedule)) or Layers(book.hours)
    if schedule in COST:
        # Only a new fuel or a first curve can make a fuel conflict, and only a storage curve can remove a schedule.
        if unit.stores or (unit.resource.dual_fuel and (offer.fuel is not None or layers.daily.mw is None)):
            return False
    elif unit.resource.startup_election == "price" and offer[_FIXED_COSTS] != BLANK[_FIXED_COSTS]:
        return False
    if offer.eco_min is not None and offer.eco_max is not None and offer.eco_min > offer.eco_max:
        return False

    if start is not None and end == start + HOUR and start in hours:
        at = (start - hours.start) // HOUR
        after = overlay(layers.offers[at], offer)
        if after.eco_min is not None and after.eco_max is not None and after.eco_min > after.eco_max:
            return False
        layers.offers[at], layers.hourly[at] = after, overlay(layers.hourly[at], offer)
    else:
        if start is None and end is None:
            covered = None
        elif start is not None and end is not None and start in hours and end - HOUR in hours and start < end:
            covered = range((start - hours.start) // HOUR, (end - hours.start) // HOUR)
        else:
            return False
        steps = layers.steps(offer, covered)
        for _, _, after, _ in steps:
            if after.eco_min is not None and after.eco_max is not None and after.eco_min > after.eco_max:
                return False
        layers.take(steps, offer if covered is None else None)
    if not schedules or schedule not in schedules:
        book.layers.setdefault(configuration or "", {})[schedule] = layers
    return True
