"""The TPS test for the regulation and capacity markets (R12's last line)."""

from typing import NamedTuple

import numpy as np

from models.facts import Facts, Supply
from models.hours import Instant, positions
from models.settings import Settings
from services.rules.fleet import Unit
from services.rules.pivotal import Need, Sellers, TpsTest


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


def market_tests(
    facts: Facts, fleet: dict[str, Unit], hours: range, settings: Settings
) -> list[tuple[TpsTest, list[MarketOffer]]]:
    """Regulation is tested every hour. Capacity is bought for long periods, so again only when its inputs change."""
    required = {(row.market, at): row.mw for row in facts.requirements for at in positions(hours, row.start, row.end)}
    offered: dict[tuple[str, int], dict[str, Supply]] = {key: {} for key in required}
    for row in facts.supply:
        for at in positions(hours, row.start, row.end):
            if (row.market, at) in offered:
                offered[row.market, at][row.resource] = row
    tests = []
    for (market, at), mw in sorted(required.items()):
        rows, before = offered[market, at], (market, at - 1)
        if mw <= 0 or (market == "capacity" and required.get(before) == mw and offered[before] == rows):
            continue
        rows = {name: row for name, row in rows.items() if row.mw > 0}
        suppliers = {name: fleet[name].supplier if name in fleet else name for name in rows}
        test = TpsTest(
            Need(market, market, hours[at], mw),
            Sellers.of(suppliers),
            np.arange(len(rows)),
            np.array([row.mw for row in rows.values()], dtype=np.float64),
            np.array([row.cost for row in rows.values()], dtype=np.float64),
            settings,
        )
        offers = [MarketOffer(hours[at], rows[name], who, who in test.failing) for name, who in suppliers.items()]
        tests.append((test, offers))
    return tests
