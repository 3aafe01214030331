"""The three pivotal supplier test on a stack of supply (R12, steps 4 and 5), for any market."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.decisions import Block, SupplierScore
from models.hours import Instant
from models.settings import Settings

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

TOLERANCE = 1e-9
"""Relative. The rules' edges are inclusive, and sums of decimals must not fall just outside them."""


class Sellers(NamedTuple):
    """The resources that may take part in a test, and who supplies each."""

    resources: Sequence[str]
    suppliers: Sequence[str]
    supplier_of: Ints  # for each resource, a position in `suppliers`

    @classmethod
    def of(cls, supplier_by_resource: dict[str, str]) -> "Sellers":
        suppliers = sorted(set(supplier_by_resource.values()))
        position = {name: at for at, name in enumerate(suppliers)}
        supplier_of = np.array([position[name] for name in supplier_by_resource.values()], dtype=np.intp)
        return cls(list(supplier_by_resource), suppliers, supplier_of)


class Need(NamedTuple):
    """What is being bought in one hour."""

    market: str  # DA, RT, regulation or capacity
    constraint: str  # for regulation and capacity, the market's name again
    hour: Instant
    relief_mw: float
    system_price: float | None = None
    lead_time: float | None = None


class TpsTest:
    """One test. `clearing_price` and `edge` (of the relevant market) are None where nothing was offered."""

    def __init__(
        self, need: Need, sellers: Sellers, seller: Ints, mw: Floats, cost: Floats, settings: Settings
    ) -> None:
        self.need = need
        self.clearing_price: float | None = None
        self.edge: float | None = None
        self.failing: frozenset[str] = frozenset()
        self.offered_mw = self.relevant_mw = 0.0
        order = cost.argsort()
        self._sellers, self._seller, self._mw, self._cost = sellers, seller[order], mw[order], cost[order]
        self._relevant = 0
        self._scored: dict[str, tuple[float, float]] = {}
        if len(order):
            self._score(settings)

    def _score(self, settings: Settings) -> None:
        relief = self.need.relief_mw
        stacked = self._mw.cumsum()
        marginal = min(int(stacked.searchsorted(relief * (1 - TOLERANCE))), len(stacked) - 1)
        price = self.clearing_price = float(self._cost[marginal])
        edge = self.edge = price + settings.relevant_market_margin * abs(price)
        self._relevant = count = int(self._cost.searchsorted(edge + TOLERANCE * max(abs(edge), 1.0), side="right"))
        self.offered_mw, self.relevant_mw = float(stacked[-1]), float(stacked[count - 1])
        supply = np.bincount(self._sellers.supplier_of[self._seller[:count]], self._mw[:count])
        present = supply.nonzero()[0]
        own = supply[present]
        others = settings.pivotal_suppliers - 1
        largest = [*np.sort(own)[: -others - 2 : -1].tolist(), *[0.0] * (others + 1)]
        # One of the largest is tested with the next in line; anyone else with the largest.
        scores = np.maximum(self.relevant_mw - sum(largest[:others]) - np.minimum(own, largest[others]), 0.0) / relief
        names = [self._sellers.suppliers[at] for at in present.tolist()]
        self._scored = dict(zip(names, zip(own.tolist(), scores.tolist(), strict=True), strict=True))
        limit = settings.failing_score * (1 + TOLERANCE)
        self.failing = frozenset([name for name, (_, score) in self._scored.items() if score <= limit])

    @property
    def short(self) -> bool:
        """All the supply together does not meet the relief."""
        return self.offered_mw < self.need.relief_mw * (1 - TOLERANCE)

    def score(self, supplier: str) -> SupplierScore | None:
        """None for a supplier outside the relevant market."""
        scored = self._scored.get(supplier)
        return SupplierScore(supplier, *scored, supplier in self.failing) if scored else None

    @cached_property
    def scores(self) -> list[SupplierScore]:
        """Every supplier in the relevant market, the largest first."""
        scores = [SupplierScore(name, *scored, name in self.failing) for name, scored in self._scored.items()]
        return sorted(scores, key=lambda score: (-round(score.supply_mw, 6), score.supplier))

    def blocks(self) -> list[Block]:
        """The whole stack, the cheapest first."""
        resources, suppliers, supplier_of = self._sellers
        rows = zip(self._seller.tolist(), self._mw.tolist(), self._cost.tolist(), strict=True)
        return [
            Block(resources[seller], suppliers[supplier_of[seller]], mw, cost, at < self._relevant)
            for at, (seller, mw, cost) in enumerate(rows)
        ]
