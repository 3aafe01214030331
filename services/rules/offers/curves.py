"""R4: offer curves, and what can be read off them."""

from bisect import bisect_left
from itertools import pairwise
from math import isnan
from operator import le, lt

from models.offers import UsableOffer


def curve_fault(mw: tuple[float, ...], price: tuple[float, ...], most_points: int) -> str | None:
    """R4: what is wrong with a submitted curve, if anything."""
    if isnan(sum(mw) + sum(price)) or len(mw) != len(price) or not mw:
        return "each point of a curve needs both its MW and its price"
    if len(mw) > most_points:
        return f"the curve has {len(mw)} points, and may have {most_points}"
    if not all(map(lt, mw, mw[1:])):
        low, high = next((low, high) for low, high in pairwise(mw) if low >= high)
        return f"MW must rise, but {high:,g} MW follows {low:,g} MW"
    if not all(map(le, price, price[1:])):
        low, high = next((low, high) for low, high in pairwise(price) if low > high)
        return f"prices may not fall, but ${high:,.2f} follows ${low:,.2f}"
    return None


def price_at(offer: UsableOffer, mw: float) -> float:
    """R4: a step's price holds up to and including its own MW; with `slope`, prices are linear between points."""
    points, prices = offer.mw, offer.price
    above = bisect_left(points, mw)
    if above == len(points):
        return prices[-1]
    if not offer.slope or above == 0 or points[above] == mw:
        return prices[above]
    below = above - 1
    return prices[below] + (prices[above] - prices[below]) * (mw - points[below]) / (points[above] - points[below])


def area(offer: UsableOffer, low: float, high: float) -> float:
    """Dollars under the curve between two outputs; 0 unless `high` is above `low`."""
    if high <= low:
        return 0.0
    edges = [low, *(mw for mw in offer.mw if low < mw < high), high]
    # Between two points the curve is flat or straight, so its middle gives its mean.
    return sum((right - left) * price_at(offer, (left + right) / 2) for left, right in pairwise(edges))


def mean_price(offer: UsableOffer) -> float:
    """From 0 MW to the economic maximum."""
    return area(offer, 0.0, offer.eco_max) / offer.eco_max if offer.eco_max > 0 else offer.price[0]


def amount(offer: UsableOffer, mw: float) -> float:
    """What the offer asks for an hour at this output (R21)."""
    return area(offer, 0.0, mw) + offer.no_load


def desired_mw(offer: UsableOffer, lmp: float) -> float:
    """The greatest output priced at or below the LMP, within the economic limits (R21)."""
    dearer = next((point for point, price in enumerate(offer.price) if price > lmp), None)
    if dearer is None:
        mw = offer.eco_max
    elif dearer == 0:
        mw = 0.0
    else:
        mw = offer.mw[dearer - 1]
        if offer.slope:
            share = (lmp - offer.price[dearer - 1]) / (offer.price[dearer] - offer.price[dearer - 1])
            mw += share * (offer.mw[dearer] - mw)
    return max(min(mw, offer.eco_max), offer.eco_min)
