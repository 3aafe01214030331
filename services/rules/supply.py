"""The supply that cost offers bring to a constraint (R12, steps 1 to 3), on arrays."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from models.offers import UsableOffer
from services.rules.dispatch_cost import cents, hourly_cost
from services.rules.offers import Offers
from services.rules.pivotal import TOLERANCE, Floats, Ints, Need

_UNBOUNDED = 1e12
"""MW. A curve's first and last prices hold without end."""


class _Arrays(NamedTuple):
    first: Ints  # for each offer: where its segments begin,
    segments: Ints  # and how many there are
    eco_min: Floats
    eco_max: Floats
    lead_time: Floats
    low: Floats  # for each segment: its MW range,
    high: Floats
    price: Floats  # its price at `high`,
    gradient: Floats  # and how fast that falls toward `low`


def cheapest_cost_offers(offers: Offers, hours: range) -> list[UsableOffer | None]:
    """In each hour, the usable cost offer with the lowest hourly cost."""
    schedules = [offers.hourly(schedule)[hours.start : hours.stop] for schedule in offers.usable_costs(None)]
    if len(schedules) < 2:
        return schedules[0] if schedules else [None] * len(hours)
    best: list[UsableOffer | None] = []
    last = None
    for rivals in zip(*schedules, strict=True):
        if rivals != last:
            last = rivals
            winner = min(filter(None, rivals), key=lambda offer: cents(hourly_cost(offer)), default=None)
        best.append(winner)
    return best


class Segments:
    """Every distinct cost offer seen so far, numbered, with its curve's segments in flat arrays.

    Number 0 is no offer. It only grows, so successive views of a day share one, from any thread.
    """

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], int] = {}
        self._new: list[UsableOffer] = []
        self._lock = Lock()
        one, none = np.zeros(1), np.zeros(0)
        self._arrays = _Arrays(np.zeros(1, np.intp), np.zeros(1, np.intp), one, one, one, none, none, none, none)

    def numbers(self, offers: list[UsableOffer | None]) -> list[int]:
        numbers = []
        last, number = None, 0
        with self._lock:
            for offer in offers:
                if offer is not last:
                    last, number = offer, 0 if offer is None else self._number(offer)
                numbers.append(number)
        return numbers

    def _number(self, offer: UsableOffer) -> int:
        key = (offer.mw, offer.price, offer.slope, offer.eco_min, offer.eco_max, offer.lead_time)
        following = len(self._numbers) + 1
        number = self._numbers.setdefault(key, following)
        if number == following:
            self._new.append(offer)
        return number

    def _current(self) -> _Arrays:
        with self._lock:
            if self._new:
                more = _arrays_of(self._new, len(self._arrays.low))
                self._arrays = _Arrays._make(map(np.concatenate, zip(self._arrays, more, strict=True)))
                self._new = []
            return self._arrays

    def blocks(
        self, need: Need, numbers: Ints, dfax: Floats, base: Floats, ramp_rate: Floats
    ) -> tuple[Ints, Floats, Floats]:
        """Each block's resource (a position in the arguments), effective MW and effective cost."""
        arrays = self._current()
        raises = dfax < 0
        low = np.where(raises, base, arrays.eco_min[numbers])
        high = np.where(raises, arrays.eco_max[numbers], base)
        if need.lead_time is not None:
            offline = base == 0
            reach = np.where(offline | np.isnan(ramp_rate), _UNBOUNDED, ramp_rate * (60 * need.lead_time))
            reach[offline & (arrays.lead_time[numbers] > need.lead_time + TOLERANCE)] = 0.0
            low, high = np.maximum(low, base - reach), np.minimum(high, base + reach)
        count = arrays.segments[numbers] * (high > low)
        seller = np.arange(len(numbers)).repeat(count)
        segment = (arrays.first[numbers] - count.cumsum() + count)[seller] + np.arange(len(seller))
        top = arrays.high[segment]
        left, right = np.maximum(arrays.low[segment], low[seller]), np.minimum(top, high[seller])
        kept = (right - left > TOLERANCE).nonzero()[0]
        seller, segment, top, left, right = seller[kept], segment[kept], top[kept], left[kept], right[kept]
        price = arrays.price[segment] - arrays.gradient[segment] * (top - (left + right) / 2)
        factor = dfax[seller]
        return seller, (right - left) * np.abs(factor), (price - (need.system_price or 0.0)) / -factor


def _arrays_of(offers: list[UsableOffer], offset: int) -> _Arrays:
    highs: list[float] = []
    prices: list[float] = []
    for offer in offers:
        highs += offer.mw
        highs.append(_UNBOUNDED)
        prices += offer.price
        prices.append(offer.price[-1])
    high, price = np.array(highs, dtype=np.float64), np.array(prices, dtype=np.float64)
    count = np.array([len(offer.mw) + 1 for offer in offers], dtype=np.intp)
    first = count.cumsum() - count
    low, rise = np.empty_like(high), np.empty_like(price)
    low[1:], rise[1:] = high[:-1], price[1:] - price[:-1]
    low[first], rise[first] = -_UNBOUNDED, 0.0
    slope, eco_min, eco_max, lead_time = np.array(
        [(offer.slope, offer.eco_min, offer.eco_max, offer.lead_time) for offer in offers], dtype=np.float64
    ).T
    gradient = rise / (high - low) * slope.repeat(count)
    return _Arrays(first + offset, count, eco_min, eco_max, lead_time, low, high, price, gradient)
