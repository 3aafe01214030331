"""The tables of a day that have no time of their own: constraints, dfax, base points and supplied results."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from models.facts import BasePoint, Facts, SuppliedResult
from models.hours import HOUR, positions
from models.settings import Settings
from services.rules.fleet import Unit
from services.rules.pivotal import Floats, Ints, Need, Sellers


class Reach(NamedTuple):
    """The resources that can move a constraint."""

    sellers: Sellers
    members: Ints  # positions in Network.members
    dfax: Floats
    ramp_rate: Floats  # NaN where unknown


class Network:
    def __init__(self, facts: Facts, fleet: dict[str, Unit], hours: range, settings: Settings) -> None:
        self.needs = _needs(facts, hours)
        """By market, then constraint, then the hour's position."""
        binding = {name for constraints in self.needs.values() for name in constraints}
        factors: dict[str, dict[str, float]] = {name: {} for name in sorted(binding)}
        for constraint, resource, dfax, _, _ in facts.dfax:
            if constraint in factors and resource in fleet:
                factors[constraint][resource] = dfax
        self.factors = factors
        self.members: dict[str, int] = {}
        """The resources that can move any constraint, numbered."""
        self.relieves: dict[str, list[str]] = defaultdict(list)
        """For a resource, the constraints that more output from it relieves: only these can fail it."""
        self.real_time_hours: dict[str, frozenset[int]] = {}
        """For a member, the hours in which an update to its cost offers can change a test."""
        self.reach = {name: self._reach(name, fleet, settings.dfax_threshold) for name in factors}
        self.base_points = {market: self._base_points(facts.dispatch, market, hours) for market in self.needs}
        self.supplied: dict[tuple[str, str], dict[int, bool]] = {}
        """By market and resource, then the hour's position: whether it failed."""
        self.supply_results(facts.tps_results, hours)

    def supply_results(self, rows: list[SuppliedResult], hours: range) -> None:
        """`supplied` is replaced, not changed, since a copy of this network may share it."""
        supplied = self.supplied.copy()
        for row in rows:
            key = (row.market, row.resource)
            if covered := positions(hours, row.start, row.end):
                supplied[key] = supplied.get(key, {}) | dict.fromkeys(covered, row.result == "fail")
        self.supplied = supplied

    def _reach(self, constraint: str, fleet: dict[str, Unit], threshold: float) -> Reach:
        dfax = {name: factor for name, factor in self.factors[constraint].items() if abs(factor) >= threshold}
        tested = frozenset(self.needs["RT"].get(constraint, ()))
        for name, factor in dfax.items():
            self.members.setdefault(name, len(self.members))
            self.real_time_hours[name] = self.real_time_hours.get(name, tested) | tested
            if factor < 0:
                self.relieves[name].append(constraint)
        return Reach(
            Sellers.of({name: fleet[name].supplier for name in dfax}),
            np.array([self.members[name] for name in dfax], dtype=np.intp),
            np.array(list(dfax.values()), dtype=np.float64),
            np.array([fleet[name].resource.ramp_rate for name in dfax], dtype=np.float64),
        )

    def _base_points(self, rows: list[BasePoint], market: str, hours: range) -> Floats:
        """MW by hour and member."""
        members, midnight = self.members, hours.start
        points = [[0.0] * len(members) for _ in hours]
        for row_market, resource, start, end, mw, _, _ in rows if self.needs[market] else ():
            if row_market == market and resource in members:
                if end - start == HOUR and start in hours:  # most rows, and there are tens of thousands
                    points[(start - midnight) // HOUR][members[resource]] = mw
                else:
                    for hour in positions(hours, start, end):
                        points[hour][members[resource]] = mw
        return np.array(points, dtype=np.float64)


def _needs(facts: Facts, hours: range) -> dict[str, dict[str, dict[int, Need]]]:
    needs: dict[str, dict[str, dict[int, Need]]] = {"DA": {}, "RT": {}}
    for row in facts.constraints:
        lead_time = row.lead_time if row.market == "RT" else None
        for hour in positions(hours, row.start, row.end):
            by_hour = needs[row.market].setdefault(row.constraint, {})
            if row.relief_mw > 0:
                by_hour[hour] = Need(
                    row.market, row.constraint, hours[hour], row.relief_mw, row.system_price, lead_time
                )
            else:
                by_hour.pop(hour, None)
    return needs
