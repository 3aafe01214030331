"""R9: the configurations of a combined cycle."""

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
