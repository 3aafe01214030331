"""What a day's tests rest on, besides offers: constraints, distribution factors and base points (R12)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from models.facts import MARKETS, BasePoint, Constraint, Facts, Market
from models.hours import Instant, positions
from services.rules.offers.unit import Unit
from services.rules.tps.pivotal import Floats, Ints, Need, Sellers

Needs = dict[str, dict[Instant, Need]]
"""By constraint, then by hour."""


class Reach(NamedTuple):
    """The resources that can move a constraint. Each array has an entry for each of them."""

    sellers: Sellers
    members: Ints  # their numbers in Network.members
    dfax: Floats
    ramp_rate: Floats  # NaN where unknown


class Network:
    def __init__(self, facts: Facts, fleet: dict[str, Unit], hours: range, dfax_threshold: float) -> None:
        self.needs = {market: _needs(facts.constraints, market, hours) for market in MARKETS}
        self.factors: dict[str, dict[str, float]] = {name: {} for name in sorted(set().union(*self.needs.values()))}
        """By constraint, then by resource."""
        for row in facts.dfax:
            if row.constraint in self.factors and row.resource in fleet:
                self.factors[row.constraint][row.resource] = row.dfax
        self.members: dict[str, int] = {}
        """The resources that can move any constraint, numbered."""
        self.relieves: dict[str, list[str]] = defaultdict(list)
        """For a resource, the constraints that more output from it relieves."""
        self._tested: dict[tuple[str, Market], set[int]] = defaultdict(set)
        self.reach = {name: self._reach(name, fleet, hours, dfax_threshold) for name in self.factors}
        self.base_points = {market: self._base_points(facts.dispatch, market, hours) for market in MARKETS}

    def tested_in(self, name: str, markets: Iterable[Market]) -> list[int]:
        """The positions of the hours in which a resource takes part in a test."""
        return sorted({position for market in markets for position in self._tested.get((name, market), ())})

    def _reach(self, constraint: str, fleet: dict[str, Unit], hours: range, threshold: float) -> Reach:
        """R12.1: a resource takes part if its dfax reaches the threshold, on either side of zero."""
        dfax = {name: factor for name, factor in self.factors[constraint].items() if abs(factor) >= threshold}
        for market, needs in self.needs.items():
            tested = [hours.index(hour) for hour in needs.get(constraint, ())]
            for name in dfax:
                self._tested[name, market].update(tested)
        for name, factor in dfax.items():
            self.members.setdefault(name, len(self.members))
            if factor < 0:
                self.relieves[name].append(constraint)
        return Reach(
            sellers=Sellers.of({name: fleet[name].supplier for name in dfax}),
            members=np.array([self.members[name] for name in dfax], dtype=np.intp),
            dfax=np.array(list(dfax.values()), dtype=np.float64),
            ramp_rate=np.array([fleet[name].resource.ramp_rate for name in dfax], dtype=np.float64),
        )

    def _base_points(self, rows: list[BasePoint], market: Market, hours: range) -> Floats:
        """MW, by the hour's position and the member's number."""
        points = [[0.0] * len(self.members) for _ in hours]
        for row in rows:
            if row.market == market and row.resource in self.members:
                for position in positions(hours, row.start, row.end):
                    points[position][self.members[row.resource]] = row.mw
        return np.array(points, dtype=np.float64)


def _needs(rows: list[Constraint], market: Market, hours: range) -> Needs:
    """R12: each constraint is tested in each hour that needs relief. A lead time counts only in real time."""
    needs: Needs = {}
    for row in rows:
        for position in positions(hours, row.start, row.end) if row.market == market else ():
            by_hour, hour = needs.setdefault(row.constraint, {}), hours[position]
            if row.relief_mw <= 0:
                by_hour.pop(hour, None)
                continue
            by_hour[hour] = Need(
                market=market,
                constraint=row.constraint,
                hour=hour,
                relief_mw=row.relief_mw,
                system_price=row.system_price,
                lead_time=row.lead_time if market == "RT" else None,
            )
    return needs
