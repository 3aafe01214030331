"""R12.4 and R12.5: the test itself, on a stack of supply in any market."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.decisions import Block, SupplierScore
from models.facts import Market, OtherMarket, Resource
from models.hours import Instant
from models.settings import Settings

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

TOLERANCE = 1e-9
"""Relative. The rules' edges are inclusive, and sums of decimals must not fall just outside them."""


def supplier_of(resource: Resource, parents: dict[str, str]) -> str:
    """R12.5: the owner's parent, else the owner. A parent that itself has a parent leads to that one."""
    name = resource.parent or resource.owner or resource.resource
    chain = [name]
    while name in parents:
        name = parents[name]
        if name in chain:
            return min(chain[chain.index(name) :])
        chain.append(name)
    return name


class Sellers(NamedTuple):
    """The resources that may take part in a test, and who supplies each."""

    resources: Sequence[str]
    suppliers: Sequence[str]
    supplier_of: Ints  # for each resource, an index into `suppliers`

    @classmethod
    def of(cls, supplier_by_resource: dict[str, str]) -> "Sellers":
        suppliers = sorted(set(supplier_by_resource.values()))
        number = {name: index for index, name in enumerate(suppliers)}
        supplier_of = np.array([number[name] for name in supplier_by_resource.values()], dtype=np.intp)
        return cls(resources=list(supplier_by_resource), suppliers=suppliers, supplier_of=supplier_of)


class Need(NamedTuple):
    """What is being bought in one hour."""

    market: Market | OtherMarket
    constraint: str  # for regulation and capacity, the market's name again
    hour: Instant
    relief_mw: float
    system_price: float | None = None
    lead_time: float | None = None


class Blocks(NamedTuple):
    """Supply, with an entry in each array for each block."""

    seller: Ints  # an index into Sellers.resources
    mw: Floats  # effective
    cost: Floats  # effective


def clearing_price(stack: Blocks, relief_mw: float) -> float:
    """R12.4: the cost of the block that meets the relief, or of the last if supply is short."""
    marginal = int(stack.mw.cumsum().searchsorted(relief_mw * (1 - TOLERANCE)))
    return float(stack.cost[min(marginal, len(stack.cost) - 1)])


def supply_left(supply: Floats, total: float, tested_together: int) -> Floats:
    """R12.5: for each supplier, the relevant supply less its own and that of the two largest others."""
    largest = [*sorted(supply.tolist(), reverse=True), *[0.0] * tested_together]
    others, next_in_line = largest[: tested_together - 1], largest[tested_together - 1]
    # A supplier that is itself among the largest is counted there, so the next in line is the one to add.
    return np.maximum(total - sum(others) - np.minimum(supply, next_in_line), 0.0)


class TpsTest:
    """One test. `clearing_price` and `edge` (of the relevant market) are None where nothing was offered."""

    def __init__(self, need: Need, sellers: Sellers, blocks: Blocks, settings: Settings) -> None:
        self.need, self._sellers = need, sellers
        order = blocks.cost.argsort()
        stack = self._stack = Blocks(seller=blocks.seller[order], mw=blocks.mw[order], cost=blocks.cost[order])
        self.clearing_price: float | None = None
        self.edge: float | None = None
        self.offered_mw = self.relevant_mw = 0.0
        self._relevant_blocks = 0
        if len(order):
            # R12.4: the relevant market is every block up to the clearing price and half as much again.
            price = self.clearing_price = clearing_price(stack, need.relief_mw)
            edge = self.edge = price + settings.relevant_market_margin * abs(price)
            self._relevant_blocks = int(stack.cost.searchsorted(edge + TOLERANCE * max(abs(edge), 1.0), side="right"))
            stacked = stack.mw.cumsum()
            self.offered_mw, self.relevant_mw = float(stacked[-1]), float(stacked[self._relevant_blocks - 1])
        # R12.5: a supplier's score is the supply left without it, over the relief. 1.0 or less fails.
        relevant = slice(self._relevant_blocks)
        supply = np.bincount(sellers.supplier_of[stack.seller[relevant]], stack.mw[relevant]).astype(np.float64)
        present = supply.nonzero()[0]
        scores = supply_left(supply[present], self.relevant_mw, settings.pivotal_suppliers) / need.relief_mw
        names = [sellers.suppliers[index] for index in present.tolist()]
        self._supply_mw: dict[str, float] = dict(zip(names, supply[present].tolist(), strict=True))
        self._scores: dict[str, float] = dict(zip(names, scores.tolist(), strict=True))
        failing_score = settings.failing_score * (1 + TOLERANCE)
        self.failing = frozenset([name for name, score in self._scores.items() if score <= failing_score])

    @property
    def short(self) -> bool:
        """All the supply together does not meet the relief."""
        return self.offered_mw < self.need.relief_mw * (1 - TOLERANCE)

    def score(self, supplier: str) -> SupplierScore | None:
        """None for a supplier outside the relevant market."""
        if supplier not in self._scores:
            return None
        return SupplierScore(
            supplier=supplier,
            supply_mw=self._supply_mw[supplier],
            score=self._scores[supplier],
            failed=supplier in self.failing,
            margin_mw=round((self._scores[supplier] - 1) * self.need.relief_mw, 9) + 0.0,
        )

    @cached_property
    def scores(self) -> list[SupplierScore]:
        """Every supplier in the relevant market, the largest first."""
        scores = filter(None, map(self.score, self._scores))
        return sorted(scores, key=lambda score: (-round(score.supply_mw, 6), score.supplier))

    def blocks(self) -> list[Block]:
        """The whole stack, the cheapest first."""
        sellers, stack = self._sellers, self._stack
        rows = zip(stack.seller.tolist(), stack.mw.tolist(), stack.cost.tolist(), strict=True)
        return [
            Block(
                resource=sellers.resources[seller],
                supplier=sellers.suppliers[sellers.supplier_of[seller]],
                mw=mw,
                cost=cost,
                relevant=index < self._relevant_blocks,
            )
            for index, (seller, mw, cost) in enumerate(rows)
        ]
