"""R12.1 to R12.3: the supply that cost offers bring to a constraint. Arrays have an entry for each resource."""

from functools import partial
from typing import NamedTuple

import numpy as np

from models.decisions import Scheduled
from models.facts import Market
from models.offers import UsableOffer
from models.schedules import COST
from services.rules.offers.configurations import largest_offer, offer_at
from services.rules.offers.curves import mean_price
from services.rules.offers.usable import Offers
from services.rules.selection.dispatch_cost import hourly_cost, rank
from services.rules.tps.network import Reach
from services.rules.tps.pivotal import TOLERANCE, Blocks, Floats, Need
from services.rules.tps.segments import UNBOUNDED, Curves


def cheapest_costs(offers: Offers, positions: list[int]) -> list[Scheduled | None]:
    """R12.1: in each hour, a resource supplies from the usable cost schedule with the lowest hourly cost."""
    hourly = {each: offers.hourly(each, positions=positions) for each in offers.schedules if each in COST}
    found: list[Scheduled | None] = []
    last = cheapest = None
    for index, position in enumerate(positions):
        rivals = {schedule: offer for schedule, read in hourly.items() if (offer := read[index])}
        if rivals != last:
            last, cheapest = rivals, _cheapest(rivals)
        if cheapest and len(offers.layers) > 1:
            cheapest = offers.scheduled(cheapest.schedule, partial(offers.read, cheapest.schedule, position))
        found.append(cheapest)
    return found


def _cheapest(rivals: dict[int, UsableOffer]) -> Scheduled | None:
    schedules = list(rivals)
    if len(schedules) > 1:
        schedules.sort(key=lambda each: rank(hourly_cost(rivals[each]), mean_price(rivals[each]), each))
    return Scheduled(schedule=schedules[0], offer=rivals[schedules[0]]) if schedules else None


def offer_tested(cost: Scheduled, market: Market, base_mw: float, raises: bool) -> UsableOffer:
    """R9: a combined cycle offers up to its largest configuration, and down within the one that its base point is in.

    But offline in a real-time test, it offers the one that it can start in.
    """
    if market == "RT" and base_mw == 0:
        return cost.offer
    return largest_offer(cost) if raises else offer_at(cost, base_mw)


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
