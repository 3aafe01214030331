"""R12 for the regulation and capacity markets: steps 4 and 5 on their own cost offers and requirement."""

from typing import NamedTuple

import numpy as np

from models.facts import OtherMarket, Requirement, Supply
from models.hours import HOUR, Instant, positions
from services.rules.book import Terms
from services.rules.offers.unit import Unit
from services.rules.tps.pivotal import Blocks, Need, Sellers, TpsTest


class MarketOffer(NamedTuple):
    """A resource's offer into one of these markets in one hour, and what the test made of it."""

    hour: Instant
    row: Supply
    supplier: str
    failed: bool

    @property
    def in_force(self) -> float:
        """A failing regulation supplier is held to the lower of its price and cost offers."""
        if self.row.price is None:
            return self.row.cost
        return min(self.row.price, self.row.cost) if self.failed and self.row.market == "regulation" else self.row.price


class MarketTest(NamedTuple):
    test: TpsTest
    offers: list[MarketOffer]


def market_tests(
    terms: Terms, fleet: dict[str, Unit], requirements: list[Requirement], supply: list[Supply]
) -> list[MarketTest]:
    """Regulation is tested every hour. Capacity is bought for long periods, so again only when its inputs change."""
    hours = terms.hours
    required = {
        (row.market, hours[each]): row.mw for row in requirements for each in positions(hours, row.start, row.end)
    }
    offered: dict[tuple[OtherMarket, Instant], dict[str, Supply]] = {key: {} for key in required}
    for row in supply:
        for position in positions(hours, row.start, row.end):
            offered.get((row.market, hours[position]), {})[row.resource] = row
    tests = []
    for (market, hour), mw in sorted(required.items()):
        rows, before = offered[market, hour], (market, hour - HOUR)
        unchanged = required.get(before) == mw and offered[before] == rows
        if mw > 0 and not (market == "capacity" and unchanged):
            need = Need(market=market, constraint=market, hour=hour, relief_mw=mw)
            tests.append(_test(terms, fleet, need, [row for row in rows.values() if row.mw > 0]))
    return tests


def _test(terms: Terms, fleet: dict[str, Unit], need: Need, rows: list[Supply]) -> MarketTest:
    suppliers = {row.resource: fleet[row.resource].supplier if row.resource in fleet else row.resource for row in rows}
    blocks = Blocks(
        seller=np.arange(len(rows)),
        mw=np.array([row.mw for row in rows], dtype=np.float64),
        cost=np.array([row.cost for row in rows], dtype=np.float64),
    )
    test = TpsTest(need, Sellers.of(suppliers), blocks, terms.settings)
    offers = [
        MarketOffer(hour=need.hour, row=row, supplier=supplier, failed=supplier in test.failing)
        for row, supplier in zip(rows, suppliers.values(), strict=True)
    ]
    return MarketTest(test=test, offers=offers)
