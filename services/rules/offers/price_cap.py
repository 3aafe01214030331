"""R6: the $1,000 cap."""

from models.offers import UsableOffer
from services.rules.offers.curves import price_at


def held_to_cap(offer: UsableOffer, costs: list[UsableOffer], cap: float) -> UsableOffer:
    """R6: above the cap, a price counts only as far as the lowest usable cost offer at its MW backs it."""

    def ceiling(mw: float) -> float:
        return max(cap, min((price_at(cost, mw) for cost in costs), default=cap))

    return offer._replace(price=tuple(min(price, ceiling(mw)) for mw, price in zip(offer.mw, offer.price, strict=True)))
