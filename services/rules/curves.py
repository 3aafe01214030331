"""Offer curves (R4)."""

from bisect import bisect_left
from itertools import pairwise
from operator import le, lt

from models.offers import UsableOffer


def curve_fault(mw: tuple[float, ...], price: tuple[float, ...], most_points: int) -> str | None:
    """What is wrong with a submitted curve, if anything."""
    check = sum(mw) + sum(price)
    if check != check or len(mw) != len(price) or not mw:
        return "each point of a curve needs both its MW and its price"
    if len(mw) > most_points:
        return f"the curve has {len(mw)} points, and may have {most_points}"
    if not all(map(lt, mw, mw[1:])):
        low, high = next(pair for pair in pairwise(mw) if pair[0] >= pair[1])
        return f"MW must rise, but {high:,g} MW follows {low:,g} MW"
    if not all(map(le, price, price[1:])):
        low, high = next(pair for pair in pairwise(price) if pair[0] > pair[1])
        return f"prices may not fall, but ${high:,.2f} follows ${low:,.2f}"
    return None


def price_on(points: tuple[float, ...], prices: tuple[float, ...], slope: bool | None, mw: float) -> float:
    at = bisect_left(points, mw)
    if at == len(points):
        return prices[-1]
    if not slope or not at or points[at] == mw:
        return prices[at]
    return prices[at - 1] + (prices[at] - prices[at - 1]) * (mw - points[at - 1]) / (points[at] - points[at - 1])


def price_at(offer: UsableOffer, mw: float) -> float:
    return price_on(offer.mw, offer.price, offer.slope, mw)


def area(offer: UsableOffer, low: float, high: float) -> float:
    """Dollars under the curve between two outputs; 0 unless `high` is above `low`."""
    if high <= low:
        return 0.0
    edges = [low, *(mw for mw in offer.mw if low < mw < high), high]
    # Between two points the curve is flat or straight, so its middle gives its mean.
    return sum((right - left) * price_at(offer, (left + right) / 2) for left, right in pairwise(edges))


def amount(offer: UsableOffer, mw: float) -> float:
    """What the offer asks for an hour at this output (R21)."""
    return area(offer, 0.0, mw) + offer.no_load


def desired_mw(offer: UsableOffer, lmp: float) -> float:
    """The greatest output priced at or below the LMP, within the economic limits (R21)."""
    dearer = next((at for at, price in enumerate(offer.price) if price > lmp), None)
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
