"""R9: the configurations of a combined cycle."""

from math import inf

from models.decisions import Scheduled
from models.offers import UsableOffer
from services.rules.offers.layers import Sent
from services.rules.offers.unit import Unit


def starting_configuration(unit: Unit, sent: Sent) -> str:
    """R9: the largest that can start from offline, and failing an offer for that, the next that has one.

    Where none is registered, it is the one whose curve reaches furthest.
    """
    if len(sent) < 2:
        return next(iter(sent), "")
    for name in unit.configurations:
        if any(offer.mw for layers in sent.get(name, {}).values() for offer in layers.offers):
            return name
    reach = {
        name: max(last_points)
        for name, schedules in sent.items()
        if (last_points := [offer.mw[-1] for layers in schedules.values() for offer in layers.offers if offer.mw])
    }
    return max(reach, key=lambda name: reach[name], default="")


def configurations_meant(unit: Unit, sent: Sent, named: str | None) -> tuple[str, ...]:
    """R9: a row that names no configuration is for all of them."""
    return (named,) if named else unit.configurations or tuple(sent) or ("",)


def offer_at(scheduled: Scheduled, mw: float) -> UsableOffer:
    """R9: an output is read on the smallest configuration whose economic maximum reaches it, else on the largest."""
    by_size = sorted(scheduled.configurations.values(), key=lambda offer: offer.eco_max) or [scheduled.offer]
    return next((offer for offer in by_size if offer.eco_max >= mw), by_size[-1])


def largest_offer(scheduled: Scheduled) -> UsableOffer:
    """R9: MW totals and the supply stack use the largest configuration."""
    return offer_at(scheduled, inf)
