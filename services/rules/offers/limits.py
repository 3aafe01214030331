"""R5: parameter limits."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from models.decisions import Breach
from models.facts import Limits
from models.hours import positions
from models.offers import UsableOffer
from models.register import span_of

CEILINGS = ("min_down_time", "min_run_time", "notification_time", "start_time")
FLOORS = ("max_run_time", "max_daily_starts", "max_weekly_starts", "turn_down_ratio")
_PARAMETERS = CEILINGS + FLOORS
_parameters_of = attrgetter(*_PARAMETERS)
_TOLERANCE = 1e-9


def hourly_limits(own: Limits | None, exceptions: Iterable[Limits], hours: range) -> tuple[Limits | None, ...]:
    """R5: a resource's limits in each hour. An exception replaces only the limits that it sets."""
    limits = [own] * len(hours)
    for row in exceptions:
        given = {name: getattr(row, name) for name in _PARAMETERS if getattr(row, name) is not None}
        for position in positions(hours, *span_of(row)):
            limits[position] = (limits[position] or row)._replace(**given)
    return tuple(limits)


def is_less_flexible(parameter: str, offered: float, limit: float) -> bool:
    return (offered - limit if parameter in CEILINGS else limit - offered) > _TOLERANCE


def breaches(offer: UsableOffer, limits: Limits | None) -> list[Breach]:
    """R5: the parameters that were sent less flexible than their limits. A blank is no breach."""
    found = []
    for name in _PARAMETERS if limits else ():
        offered, limit = getattr(offer, name), getattr(limits, name)
        if offered is not None and limit is not None and is_less_flexible(name, offered, limit):
            found.append(Breach(parameter=name, offered=offered, limit=limit))
    return found


def limited(offer: UsableOffer, limits: Limits | None) -> UsableOffer:
    """R5: move the parameters that are blank or less flexible than their limits, and no others."""
    if limits is None:
        return offer
    moved: dict[str, Any] = {}
    for name, offered, limit in zip(_PARAMETERS, _parameters_of(offer), _parameters_of(limits), strict=True):
        if limit is None or offered == limit:
            continue
        if name != "turn_down_ratio":
            if offered is None or is_less_flexible(name, offered, limit):
                moved[name] = limit
        elif limit and offered is not None and is_less_flexible(name, offered, limit):
            moved["eco_min"] = max(offer.eco_max, 0.0) / limit
    return offer._replace(**moved) if moved else offer
