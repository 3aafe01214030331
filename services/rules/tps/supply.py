"""R12.1 to R12.3: the supply that cost offers bring to a constraint. Arrays have an entry for each resource."""

from typing import NamedTuple

import numpy as np

from models.offers import UsableOffer
from models.schedules import COST
from services.rules.offers.usable import Offers
from services.rules.selection.dispatch_cost import cents, hourly_cost
from services.rules.tps.network import Reach
from services.rules.tps.pivotal import TOLERANCE, Blocks, Floats, Need
from services.rules.tps.segments import UNBOUNDED, Curves


def cheapest_cost_offers(offers: Offers, positions: list[int]) -> list[UsableOffer | None]:
    """R12.1: in each hour, a resource supplies from the usable cost schedule with the lowest hourly cost."""
    schedules = [offers.hourly(each, positions=positions) for each in offers.schedules if each in COST]
    if len(schedules) < 2:
        return schedules[0] if schedules else [None] * len(positions)
    return [
        min(filter(None, rivals), key=lambda offer: cents(hourly_cost(offer)), default=None)
        for rivals in zip(*schedules, strict=True)
    ]


class Room(NamedTuple):
    """The MW between which each resource can move to relieve the constraint."""

    low: Floats
    high: Floats


def supply_blocks(need: Need, reach: Reach, curves: Curves, base: Floats) -> Blocks:
    """`curves` are the cheapest cost offers, and `base` the base points, of the resources within reach."""
    room = _room_to_move(curves, base, reach.dfax)
    if need.lead_time is not None:
        room = _within_lead_time(room, curves, base, reach.ramp_rate, need.lead_time)
    # R12.1: a block for each segment of the curve within that room, at its mean price.
    seller, mw, price = curves.between(room.low, room.high)
    # R12.3: effective MW and effective cost.
    dfax = reach.dfax[seller]
    return Blocks(seller=seller, mw=mw * np.abs(dfax), cost=(price - (need.system_price or 0.0)) / -dfax)


def _room_to_move(curves: Curves, base: Floats, dfax: Floats) -> Room:
    """R12.1: up from its base point to its economic maximum or, with a positive dfax, down to its minimum."""
    raises = dfax < 0
    return Room(low=np.where(raises, base, curves.eco_min), high=np.where(raises, curves.eco_max, base))


def _within_lead_time(room: Room, curves: Curves, base: Floats, ramp_rate: Floats, lead_time: float) -> Room:
    """R12.2: an offline resource counts only if it can start in time, and a running one only as far as it can ramp."""
    offline = base == 0
    furthest = np.where(offline | np.isnan(ramp_rate), UNBOUNDED, ramp_rate * (60 * lead_time))
    furthest[offline & (curves.lead_time > lead_time + TOLERANCE)] = 0.0
    return Room(low=np.maximum(room.low, base - furthest), high=np.minimum(room.high, base + furthest))
