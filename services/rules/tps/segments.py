"""Many offer curves as flat arrays, so that a test can cut them all into blocks at once."""

from typing import NamedTuple

import numpy as np

from models.offers import UsableOffer
from services.rules.tps.pivotal import TOLERANCE, Floats, Ints

UNBOUNDED = 1e12
"""MW. A curve's first and last prices hold without end (R4)."""


class Segments(NamedTuple):
    low: Floats  # MW
    high: Floats
    price: Floats  # at `high`
    gradient: Floats  # how fast the price falls toward `low`


class Pieces(NamedTuple):
    curve: Ints  # the curve that each is from
    mw: Floats
    mean_price: Floats


class Curves(NamedTuple):
    """Each array but those of `segments` has an entry for each curve."""

    first_segment: Ints
    segment_count: Ints
    eco_min: Floats
    eco_max: Floats
    lead_time: Floats
    segments: Segments

    @classmethod
    def one_empty(cls) -> "Curves":
        """A curve with no segments, which stands for no offer."""
        index, zero, none = np.zeros(1, np.intp), np.zeros(1), np.zeros(0)
        segments = Segments(low=none, high=none, price=none, gradient=none)
        return cls(
            first_segment=index, segment_count=index, eco_min=zero, eco_max=zero, lead_time=zero, segments=segments
        )

    def plus(self, offers: list[UsableOffer]) -> "Curves":
        count = np.array([len(offer.mw) + 1 for offer in offers], dtype=np.intp)
        first = count.cumsum() - count
        high = np.array([mw for offer in offers for mw in (*offer.mw, UNBOUNDED)], dtype=np.float64)
        price = np.array([each for offer in offers for each in (*offer.price, offer.price[-1])], dtype=np.float64)
        low, rise = np.roll(high, 1), price - np.roll(price, 1)
        low[first], rise[first] = -UNBOUNDED, 0.0
        sloped = np.array([offer.slope for offer in offers]).repeat(count)
        more = Segments(low=low, high=high, price=price, gradient=rise / (high - low) * sloped)
        return Curves(
            first_segment=np.append(self.first_segment, first + len(self.segments.low)),
            segment_count=np.append(self.segment_count, count),
            eco_min=np.append(self.eco_min, [offer.eco_min for offer in offers]),
            eco_max=np.append(self.eco_max, [offer.eco_max for offer in offers]),
            lead_time=np.append(self.lead_time, [offer.lead_time for offer in offers]),
            segments=Segments._make(map(np.append, self.segments, more)),
        )

    def take(self, numbers: Ints) -> "Curves":
        return Curves(
            first_segment=self.first_segment[numbers],
            segment_count=self.segment_count[numbers],
            eco_min=self.eco_min[numbers],
            eco_max=self.eco_max[numbers],
            lead_time=self.lead_time[numbers],
            segments=self.segments,
        )

    def between(self, low: Floats, high: Floats) -> Pieces:
        """The parts of each curve's segments that lie between its `low` and `high` MW."""
        segments, count = self.segments, self.segment_count * (high > low)
        curve = np.arange(len(count)).repeat(count)
        segment = (self.first_segment - count.cumsum() + count)[curve] + np.arange(len(curve))
        top = segments.high[segment]
        left, right = np.maximum(segments.low[segment], low[curve]), np.minimum(top, high[curve])
        mean_price = segments.price[segment] - segments.gradient[segment] * (top - (left + right) / 2)
        kept = right - left > TOLERANCE
        return Pieces(curve=curve[kept], mw=(right - left)[kept], mean_price=mean_price[kept])
