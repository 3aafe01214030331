"""A day's tests on transmission constraints (R12), each run when it is first asked for."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from models.decisions import SupplierScore
from models.facts import SuppliedResult
from models.hours import ALWAYS, HOUR, NEVER, Instant
from models.settings import Settings
from services.rules.fleet import Unit
from services.rules.network import Network
from services.rules.offers import Offers
from services.rules.pivotal import Ints, Need, TpsTest
from services.rules.supply import Segments, cheapest_cost_offers

_NO_HOURS: frozenset[int] = frozenset()


class Verdict(NamedTuple):
    """A test that could fail a resource, and its supplier's score there (None: outside the relevant market)."""

    test: TpsTest
    score: SupplierScore | None
    dfax: float


class Tester:
    """Knows each member's cheapest cost offer at every moment, by its number in Segments.

    A test is kept under the offers that it saw, so it is run once however many decisions ask for it.
    """

    def __init__(self, network: Network, fleet: dict[str, Unit], hours: range, settings: Settings) -> None:
        self.network = network
        self.settled_by: Instant = NEVER
        """While submissions are replayed: the last moment of which every one is in."""
        self._fleet, self._hours, self._settings = fleet, hours, settings
        self._segments = Segments()
        self._at_close = np.zeros((len(hours), len(network.members)), dtype=np.intp)
        self._updates: list[dict[int, list[tuple[Instant, int]]]] = [{} for _ in hours]
        self._offered: dict[tuple[int, Instant], Ints] = {}
        self._asked: dict[tuple[Need, Instant], tuple[bytes, TpsTest]] = {}
        self._run: dict[tuple[Need, bytes], TpsTest] = {}

    def closed(self, name: str, offers: Offers) -> None:
        """Note a resource's offers at the day-ahead close."""
        member = self.network.members.get(name)
        if member is not None:
            self._at_close[:, member] = self._segments.numbers(cheapest_cost_offers(offers, range(len(self._hours))))

    def updated(self, name: str, time: Instant, offers: Offers, hours: range) -> None:
        """Note that a resource's cost schedules changed in some hours."""
        if not self.network.real_time_hours.get(name, _NO_HOURS).isdisjoint(hours):
            member = self.network.members[name]
            for hour, number in zip(hours, self._segments.numbers(cheapest_cost_offers(offers, hours)), strict=True):
                self._updates[hour].setdefault(member, []).append((time, number))

    def test(self, need: Need, at: Instant) -> TpsTest:
        at = ALWAYS if need.market == "DA" else min(at, self.settled_by)
        asked = self._asked.get((need, at))
        if asked is None:
            hour = (need.hour - self._hours.start) // HOUR
            reach = self.network.reach[need.constraint]
            numbers = self._offered_at(hour, at)[reach.members]
            seen = numbers.tobytes()
            test = self._run.get((need, seen))
            if test is None:
                base = self.network.base_points[need.market][hour][reach.members]
                blocks = self._segments.blocks(need, numbers, reach.dfax, base, reach.ramp_rate)
                test = self._run[need, seen] = TpsTest(need, reach.sellers, *blocks, self._settings)
            asked = self._asked[need, at] = seen, test
        return asked[1]

    def _offered_at(self, hour: int, at: Instant) -> Ints:
        numbers = self._offered.get((hour, at))
        if numbers is None:
            updates = self._updates[hour] if at > ALWAYS else {}
            latest = {member: number for member, each in updates.items() for time, number in each if time <= at}
            numbers = self._at_close[hour].copy()
            numbers[list(latest)] = list(latest.values())
            self._offered[hour, at] = numbers
        return numbers

    def _needs_of(self, name: str, market: str, hour: int | None) -> Iterator[tuple[int, Need]]:
        needs = self.network.needs[market]
        for constraint in self.network.relieves.get(name, ()):
            by_hour = needs.get(constraint)
            if by_hour and hour is None:
                yield from by_hour.items()
            elif by_hour and hour is not None and hour in by_hour:
                yield hour, by_hour[hour]

    def supplied(self, name: str, market: str) -> dict[int, bool]:
        return self.network.supplied.get((market, name), {})

    def fails(self, name: str, market: str, hour: int | None, at: Instant) -> bool:
        """Whether a resource fails in an hour, or (None) in any. A supplied result stands over ours."""
        supplied = self.supplied(name, market)
        if any(supplied.values()) if hour is None else supplied.get(hour):
            return True
        supplier = self._fleet[name].supplier
        for position, need in self._needs_of(name, market, hour):
            if position not in supplied and supplier in self.test(need, at).failing:
                return True
        return False

    def verdicts(self, name: str, market: str, hour: int | None, at: Instant) -> list[Verdict]:
        supplier = self._fleet[name].supplier
        tests = (self.test(need, at) for _, need in self._needs_of(name, market, hour))
        return [Verdict(test, test.score(supplier), self.network.factors[test.need.constraint][name]) for test in tests]

    def with_results(self, rows: list[SuppliedResult]) -> "Tester":
        """Supplied results change no test of ours, so the twin shares them all."""
        twin = copy(self)
        twin.network = copy(self.network)
        twin.network.supply_results(rows, self._hours)
        return twin

    def without(self, names: set[str]) -> "Tester":
        """A tester that has yet to hear of these resources' offers, and has been asked nothing."""
        members = {self.network.members[name] for name in names if name in self.network.members}
        twin = Tester(self.network, self._fleet, self._hours, self._settings)
        twin._segments, twin._at_close = self._segments, self._at_close.copy()
        twin._updates = [updates.copy() for updates in self._updates]
        for updates in twin._updates:
            for member in members:
                updates.pop(member, None)
        twin._run = {(need, seen): test for (need, _), (seen, test) in self._asked.copy().items()}
        return twin

    def changed_since(self, earlier: "Tester", names: set[str]) -> set[str]:
        """Ask again all that `earlier` was asked, given that only `names` offer differently: who fares differently?"""
        network = self.network
        members = [network.members[name] for name in names if name in network.members]
        closed = (self._at_close[:, members] != earlier._at_close[:, members]).any(axis=1).tolist()
        updated = [
            any(mine.get(member) != theirs.get(member) for member in members)
            for mine, theirs in zip(self._updates, earlier._updates, strict=True)
        ]
        moved = {constraint for constraint, factors in network.factors.items() if not names.isdisjoint(factors)}
        changed: set[str] = set()
        for (need, at), asked in earlier._asked.copy().items():
            hour = (need.hour - self._hours.start) // HOUR
            if need.constraint not in moved or not (closed[hour] or (updated[hour] and at > ALWAYS)):
                self._asked.setdefault((need, at), asked)
            elif suppliers := self.test(need, at).failing ^ asked[1].failing:
                resources = network.reach[need.constraint].sellers.resources
                changed.update(name for name in resources if self._fleet[name].supplier in suppliers)
        return changed
