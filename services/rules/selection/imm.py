"""R10: the Market Monitor's package. The price offer stays, and is itself capped and limited."""

from models.decisions import Choice, Scheduled
from models.hours import Instant
from models.offers import UsableOffer
from models.schedules import COST
from services.rules.book import Book
from services.rules.offers.curves import price_at
from services.rules.offers.limits import limited
from services.rules.offers.unit import Unit
from services.rules.offers.usable import Offers
from services.rules.selection.dispatch_cost import Costing, cheapest
from services.rules.selection.eligibility import emergency


def mitigated(choice: Choice, unit: Unit, usable: list[int], costing: Costing) -> Choice:
    """R10: a failure caps it at the cheapest cost schedule. A failure or an emergency limits a capacity resource."""
    is_limited = choice.emergency is not None or (choice.failed and unit.resource.capacity_resource)
    choice = choice._replace(limited=is_limited)
    if not choice.failed:
        return choice
    if references := tuple(costing(schedule) for schedule in usable if schedule in COST):
        return choice._replace(capped=True, reference=cheapest(references), other_costs=references)
    return choice._replace(flags=("It has no usable cost schedule to be capped at.",))


def limited_in_emergency(book: Book, choice: Choice, at: Instant) -> Choice:
    """R10: a price offer is limited in every hour that begins once it is in emergency, whenever it was committed."""
    if book.terms.rules.mitigates_price_offer and not choice.limited and choice.schedule not in COST:
        alert = emergency(book.unit, book.alerts, at)
        return choice._replace(limited=True, limited_by=alert) if alert else choice
    return choice


def capped_at(offer: UsableOffer, reference: UsableOffer) -> UsableOffer:
    """R10: each point, each start cost and no-load come down to the reference's. Nothing goes up."""
    return offer._replace(
        price=tuple(min(price, price_at(reference, mw)) for mw, price in zip(offer.mw, offer.price, strict=True)),
        no_load=min(offer.no_load, reference.no_load),
        start_hot=min(offer.start_hot, reference.start_hot),
        start_intermediate=min(offer.start_intermediate, reference.start_intermediate),
        start_cold=min(offer.start_cold, reference.start_cold),
    )


def in_force(choice: Choice, offers: Offers, position: int, configuration: str | None = None) -> UsableOffer | None:
    """The chosen schedule's offer, after any capping and limiting by R10."""
    offer = offers.read(choice.schedule, position, configuration)
    if offer and choice.reference is not None and (reference := offers.read(choice.reference, position, configuration)):
        offer = capped_at(offer, reference)
    return limited(offer, offers.unit.limits[position]) if offer and choice.limited else offer


def scheduled_under(choice: Choice, offers: Offers, position: int) -> Scheduled | None:
    """The same, with each of a combined cycle's configurations."""
    return offers.scheduled(choice.schedule, lambda name: in_force(choice, offers, position, name))
