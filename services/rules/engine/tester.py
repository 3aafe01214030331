"""Runs a day's TPS tests when they are first asked for, and each only once for the offers that it sees."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from models.facts import MARKETS, Market
from models.hours import ALWAYS, NEVER, Instant
from models.offers import UsableOffer
from services.rules.book import Terms
from services.rules.offers.usable import Offers
from services.rules.tps.network import Network
from services.rules.tps.pivotal import Ints, Need, TpsTest
from services.rules.tps.segments import Curves
from services.rules.tps.supply import cheapest_costs, offer_tested, supply_blocks


class _Catalogue:
    """Every distinct cost offer seen so far, numbered from 1. It only grows, so views share it across threads."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[object, ...], int] = {}
        self._curves = Curves.one_empty()
        self._new: list[UsableOffer] = []
        self._lock = Lock()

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
        following = len(self._numbers) + 1
        as_tested = (offer.mw, offer.price, offer.slope, offer.eco_min, offer.eco_max, offer.lead_time)
        number = self._numbers.setdefault(as_tested, following)
        if number == following:
            self._new.append(offer)
        return number

    def curves(self, numbers: Ints) -> Curves:
        with self._lock:
            if self._new:
                self._curves, self._new = self._curves.plus(self._new), []
            return self._curves.take(numbers)


class _Side(NamedTuple):
    """A combined cycle brings a different offer to each market, and to each way of relieving a constraint."""

    market: Market
    raises: bool


_SIDES = [_Side(market=market, raises=raises) for market in MARKETS for raises in (False, True)]


class _Update(NamedTuple):
    time: Instant
    numbers: list[int]  # for each side


class _Answer(NamedTuple):
    offers_seen: bytes  # their numbers
    test: TpsTest


class Tester:
    """Knows the number of each member's cheapest cost offer, for each side, hour and moment."""

    def __init__(self, terms: Terms, network: Network) -> None:
        self.network, self._terms = network, terms
        self.settled_by: Instant = NEVER
        """While submissions are replayed: the last moment of which every one is in."""
        self._catalogue = _Catalogue()
        self._at_close = np.zeros((len(terms.hours), len(network.members), len(_SIDES)), dtype=np.intp)
        self._updates: list[dict[int, list[_Update]]] = [{} for _ in terms.hours]
        self._offered: dict[tuple[int, Instant], Ints] = {}
        self._asked: dict[tuple[Need, Instant], _Answer] = {}
        self._run: dict[tuple[Need, bytes], TpsTest] = {}

    def note_close(self, offers: Offers) -> None:
        name = offers.unit.resource.resource
        if positions := self.network.tested_in(name, MARKETS):
            numbers = self._numbers(offers, positions)
            self._at_close[positions, self.network.members[name]] = numbers

    def note_update(self, offers: Offers, time: Instant, changed: range) -> None:
        """A resource's cost offers may have changed in some hours."""
        name = offers.unit.resource.resource
        if positions := [position for position in self.network.tested_in(name, ["RT"]) if position in changed]:
            numbers = self._numbers(offers, positions)
            for position, by_side in zip(positions, numbers, strict=True):
                updates = self._updates[position].setdefault(self.network.members[name], [])
                updates.append(_Update(time=time, numbers=by_side))

    def _numbers(self, offers: Offers, positions: list[int]) -> list[list[int]]:
        """By hour, then by side."""
        costs = cheapest_costs(offers, positions)
        if len(offers.layers) < 2:
            return [
                [number] * len(_SIDES) for number in self._catalogue.numbers([each and each.offer for each in costs])
            ]
        member, bases = self.network.members[offers.unit.resource.resource], self.network.base_points
        return [
            self._catalogue.numbers(
                [
                    cost and offer_tested(cost, market, bases[market][position, member], raises)
                    for market, raises in _SIDES
                ]
            )
            for position, cost in zip(positions, costs, strict=True)
        ]

    def test(self, need: Need, at: Instant) -> TpsTest:
        """R12: day-ahead on the offers at the close, and in real time on those known `at` a time."""
        at = ALWAYS if need.market == "DA" else min(at, self.settled_by)
        if (need, at) not in self._asked:
            position, reach = self._terms.position(need.hour), self.network.reach[need.constraint]
            market: Market = "DA" if need.market == "DA" else "RT"
            up, down = (_SIDES.index(_Side(market=market, raises=raises)) for raises in (True, False))
            numbers = self._offered_at(position, at)[reach.members, np.where(reach.dfax < 0, up, down)]
            seen = numbers.tobytes()
            if (need, seen) not in self._run:
                base = self.network.base_points[market][position][reach.members]
                blocks = supply_blocks(need, reach, self._catalogue.curves(numbers), base)
                self._run[need, seen] = TpsTest(need, reach.sellers, blocks, self._terms.settings)
            self._asked[need, at] = _Answer(offers_seen=seen, test=self._run[need, seen])
        return self._asked[need, at].test

    def _offered_at(self, position: int, at: Instant) -> Ints:
        if (position, at) not in self._offered:
            updates = self._updates[position] if at > ALWAYS else {}
            latest = {member: numbers for member, each in updates.items() for time, numbers in each if time <= at}
            numbers = self._at_close[position].copy()
            if latest:
                numbers[list(latest)] = list(latest.values())
            self._offered[position, at] = numbers
        return self._offered[position, at]

    def without(self, names: set[str]) -> "Tester":
        """A tester that has yet to hear of these resources' offers, and has been asked nothing."""
        twin = Tester(self._terms, self.network)
        twin._catalogue, twin._at_close = self._catalogue, self._at_close.copy()
        twin._updates = [updates.copy() for updates in self._updates]
        for member in self._members(names):
            for updates in twin._updates:
                updates.pop(member, None)
        twin._run = {(need, answer.offers_seen): answer.test for (need, _), answer in self._asked.copy().items()}
        return twin

    def changed_since(self, earlier: "Tester", names: set[str]) -> set[str]:
        """Ask again all that `earlier` was asked, given that only `names` offer differently: who fares differently?"""
        members = self._members(names)
        closed = (self._at_close[:, members] != earlier._at_close[:, members]).any(axis=(1, 2)).tolist()
        updated = [
            any(mine.get(member) != theirs.get(member) for member in members)
            for mine, theirs in zip(self._updates, earlier._updates, strict=True)
        ]
        moved = {constraint for constraint, factors in self.network.factors.items() if not names.isdisjoint(factors)}
        changed: set[str] = set()
        for (need, at), answer in earlier._asked.copy().items():
            position = self._terms.position(need.hour)
            if need.constraint not in moved or not (closed[position] or (updated[position] and at > ALWAYS)):
                self._asked.setdefault((need, at), answer)
            elif suppliers := self.test(need, at).failing ^ answer.test.failing:
                sellers = self.network.reach[need.constraint].sellers
                supplied_by = zip(sellers.resources, sellers.supplier_of.tolist(), strict=True)
                changed.update(name for name, supplier in supplied_by if sellers.suppliers[supplier] in suppliers)
        return changed

    def _members(self, names: set[str]) -> list[int]:
        return [self.network.members[name] for name in names if name in self.network.members]
