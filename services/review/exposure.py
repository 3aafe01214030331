"""The hours in which a resource's offer matters, and the dollars by which one offer exceeds another."""

from itertools import pairwise, starmap
from typing import NamedTuple

from models.decisions import Choice, Scheduled
from models.hours import Instant
from models.offers import UsableOffer
from services.review.treatment import chosen_cost
from services.rules import Offers, OperatingDay, amount, price_at

NOISE = 0.005
"""Dollars. Less than this is rounding."""


class Exposure(NamedTuple):
    """One hour on the offer in force."""

    hour: Instant
    position: int
    weight: float  # in hours
    choice: Choice
    failed: bool
    offers: Offers
    offer: UsableOffer

    def read(self, schedule: int) -> UsableOffer | None:
        return self.offers.read(schedule, self.position)

    def costs(self) -> dict[int, UsableOffer]:
        return {each: offer for each in self.offers.usable_costs(self.position) if (offer := self.read(each))}

    def cheapest_cost(self) -> Scheduled | None:
        """The usable cost schedule that asks least for the whole output of the offer in force."""
        costs = starmap(Scheduled, self.costs().items())
        return min(costs, key=lambda cost: amount(cost.offer, self.offer.eco_max), default=None)


def committed_hours(day: OperatingDay, name: str) -> list[Exposure]:
    offers = day.offers(name)
    return [
        Exposure(
            hour=each.hour,
            position=day.hours.index(each.hour),
            weight=1.0,
            choice=choice,
            failed=choice.failed and each.step != "passed",
            offers=offers,
            offer=offer,
        )
        for each in day.statuses(name)
        if (choice := each.choice) and (offer := day.final_offer(each))
    ]


def one_run(day: OperatingDay, name: str) -> list[Exposure]:
    """The minimum run that its day-ahead dispatch cost counted: what it would ask if it were committed."""
    choice = day.selection(name)
    if choice is None:
        return []
    offers = day.offers(name, choice.at)
    return [
        Exposure(
            hour=term.hour,
            position=day.hours.index(term.hour),
            weight=term.weight,
            choice=choice,
            failed=choice.failed,
            offers=offers,
            offer=offer,
        )
        for term in chosen_cost(choice).hours
        if (offer := day.offer_under(choice, term.hour, choice.at))
    ]


class Excess(NamedTuple):
    """How far one offer lies above another, from 0 MW to its economic maximum. Parts that lie below do not offset."""

    energy: float  # $/h
    no_load: float
    from_mw: float  # where its curve first lies above

    @property
    def hourly(self) -> float:
        return self.energy + self.no_load


def excess(offer: UsableOffer, other: UsableOffer) -> Excess:
    top = offer.eco_max
    edges = sorted({0.0, max(top, 0.0), *(mw for mw in (*offer.mw, *other.mw) if 0 < mw < top)})
    energy, from_mw = 0.0, top
    for low, high in pairwise(edges):
        # Between two points the gap is straight. It is read inside them, since a step is ambiguous at its edge.
        near, far = (
            price_at(offer, mw) - price_at(other, mw) for mw in (0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high)
        )
        left, right = 1.5 * near - 0.5 * far, 1.5 * far - 0.5 * near
        if max(left, right) < NOISE:
            continue
        above = 1.0 if min(left, right) >= 0 else max(left, right) / abs(right - left)
        energy += (high - low) * above * (max(left, 0.0) + max(right, 0.0)) / 2
        from_mw = min(from_mw, low if left >= 0 else high - (high - low) * above)
    return Excess(energy=energy, no_load=max(offer.no_load - other.no_load, 0.0), from_mw=from_mw)
