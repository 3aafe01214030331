"""R12 for the regulation and capacity markets: steps 4 and 5 on their own cost offers and requirement."""

from typing import Any, NamedTuple

import numpy as np

from models.facts import AncillaryOffer, OtherMarket, Requirement, Supply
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
    terms: Terms,
    fleet: dict[str, Unit],
    requirements: list[Requirement],
    supply: list[Supply],
    accepted: list[AncillaryOffer],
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
    for (market, hour), rows in offered.items():
        if market == "regulation":
            offered[market, hour] = _with_regulation_offers(rows, accepted, hour)
    tests = []
    for (market, hour), mw in sorted(required.items()):
        rows, before = offered[market, hour], (market, hour - HOUR)
        unchanged = required.get(before) == mw and offered[before] == rows
        if mw > 0 and not (market == "capacity" and unchanged):
            need = Need(market=market, constraint=market, hour=hour, relief_mw=mw)
            tests.append(_test(terms, fleet, need, [row for row in rows.values() if row.mw > 0]))
    return tests


def _with_regulation_offers(
    rows: dict[str, Supply], accepted: list[AncillaryOffer], hour: Instant
) -> dict[str, Supply]:
    """R20: accepted offers lie, field by field, over a resource's supply row: hourly ones over those for the whole day.

    Without a row, they count once they have given both MW and a cost.
    """
    offers = [each for each in accepted if each.product == "regulation" and _is_for(each, hour)]
    fields: dict[str, dict[str, Any]] = {name: row._asdict() for name, row in rows.items()}
    for offer in sorted(offers, key=lambda each: each.start is not None):
        new = {"market": "regulation", "resource": offer.resource, "start": hour, "end": hour + HOUR}
        sent = {name: getattr(offer, name) for name in ("mw", "cost", "price", "available")}
        fields.setdefault(offer.resource, new).update(
            {name: value for name, value in sent.items() if value is not None}
        )
    available = {name: each for name, each in fields.items() if each.pop("available", True)}
    return {name: Supply(**each) for name, each in available.items() if "mw" in each and "cost" in each}


def _is_for(offer: AncillaryOffer, hour: Instant) -> bool:
    return offer.start is None or offer.end is None or (offer.start < hour + HOUR and hour < offer.end)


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
