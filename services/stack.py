"""The fleet's supply stack in one hour: as it is in force, and as it was offered before capping."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from models.decisions import Choice, Scheduled
from models.hours import Instant, positions
from models.schedules import PLS, PRICE
from services.rules import Offers, OperatingDay, largest_offer, price_at


class Step(NamedTuple):
    """One segment of a resource's curve. A sloped one has its mean price, as in R12."""

    price: float
    resource: str
    from_mw: float  # on the resource's own curve
    mw: float
    schedule: int
    capped: bool
    committed: bool


class Stack(NamedTuple):
    steps: list[Step]  # the cheapest first
    cumulative_mw: list[float]  # at the end of each

    @classmethod
    def of(cls, steps: Iterable[Step]) -> "Stack":
        ordered = sorted(steps)
        return cls(steps=ordered, cumulative_mw=[round(mw, 6) for mw in accumulate(step.mw for step in ordered)])

    @property
    def total_mw(self) -> float:
        return self.cumulative_mw[-1] if self.steps else 0.0

    def step_at(self, mw: float) -> Step | None:
        """The one that supplies this MW; None beyond either end."""
        return self.steps[bisect_left(self.cumulative_mw, mw)] if 0 < mw <= self.total_mw else None


class Supply(NamedTuple):
    hour: Instant
    in_force: Stack
    offered: Stack  # the same, but with each capped resource on its price offer
    load_mw: float | None


def price_offer(offers: Offers, position: int) -> Scheduled | None:
    """What the seller asks: its price schedule or, failing that, its PLS."""
    return as_offered(offers, PRICE, position) or as_offered(offers, PLS, position)


def as_offered(offers: Offers, schedule: int, position: int) -> Scheduled | None:
    return offers.scheduled(schedule, lambda configuration: offers.read(schedule, position, configuration))


def load_in(day: OperatingDay, hour: Instant) -> float | None:
    """Of two rows for one hour, the later stands."""
    position = day.hours.index(hour)
    rows = (row for row in reversed(day.facts.load) if position in positions(day.hours, row.start, row.end))
    return next((row.mw for row in rows), None)


def _steps(choice: Choice, scheduled: Scheduled, committed: bool) -> Iterator[Step]:
    offer = largest_offer(scheduled)
    edges = [0.0, *(mw for mw in offer.mw if 0 < mw < offer.eco_max), offer.eco_max] if offer.eco_max > 0 else []
    for low, high in pairwise(edges):
        yield Step(
            price=price_at(offer, (low + high) / 2),
            resource=choice.resource,
            from_mw=low,
            mw=round(high - low, 6),
            schedule=scheduled.schedule,
            capped=choice.capped,
            committed=committed,
        )


def supply_in(day: OperatingDay, hour: Instant) -> Supply:
    """A resource that is not committed in the hour counts with its day-ahead choice, if that is usable then."""
    in_force: list[Step] = []
    offered: list[Step] = []
    for name in day.resources:
        status = day.status(name, hour)
        choice = status.choice if status else day.selection(name)
        if choice and (scheduled := day.scheduled(choice, hour)):
            steps = list(_steps(choice, scheduled, committed=status is not None))
            asked = price_offer(day.offers(name), day.hours.index(hour)) if choice.capped else None
            in_force += steps
            offered += _steps(choice, asked, committed=status is not None) if asked else steps
    return Supply(hour=hour, in_force=Stack.of(in_force), offered=Stack.of(offered), load_mw=load_in(day, hour))
