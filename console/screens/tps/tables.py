"""A day's tests, laid out for the TPS screen."""

from typing import NamedTuple

from console.widgets.hour_marks import HourRow, PlainMark
from models.hours import Instant, hour_ending
from models.table import Column, Table
from services.reports.columns import tabulate
from services.rules import MarketOffer, OperatingDay, TpsTest

MARKETS = {"RT": "Real time", "DA": "Day-ahead", "regulation": "Regulation", "capacity": "Capacity"}


class Key(NamedTuple):
    market: str
    constraint: str


class Tests(NamedTuple):
    hours: range
    by_place: dict[tuple[Key, Instant], TpsTest]
    rows: list[HourRow]
    offers: list[MarketOffer]
    disagreements: Table


def is_constraint(test: TpsTest) -> bool:
    return test.need.market in ("DA", "RT")


def price_unit(test: TpsTest) -> str:
    return "$/MWh" if is_constraint(test) else "$/MW"


def _result(failed: bool) -> str:
    return "fail" if failed else "pass"


def mark_of(failing: int) -> PlainMark:
    return PlainMark(text=f"{failing}!", state="escaped") if failing else PlainMark("0")


def tests_of(view: OperatingDay) -> Tests:
    by_place = {
        (Key(market=test.need.market, constraint=test.need.constraint), test.need.hour): test for test in view.tests()
    }
    rows = []
    for key in sorted(
        {key for key, _ in by_place}, key=lambda key: (list(MARKETS).index(key.market), key.constraint.casefold())
    ):
        market, constraint = key
        tests = [by_place.get((key, hour)) for hour in view.hours]
        title = f"{market}  {constraint}" if market in ("DA", "RT") else f"{MARKETS[market]} market"
        marks = [mark_of(len(test.failing)) if test else None for test in tests]
        rows.append(HourRow(key=key, title=title, detail="", marks=marks, settled=market == "DA"))
    columns = [Column("resource", "Resource"), Column("market", "Market"), Column("he", "HE")]
    columns += [Column("supplied", "Supplied"), Column("ours", "Ours"), Column("hour", "Hour beginning", "time")]
    disputed = [
        (resource, market, hour_ending(hour), _result(failed), _result(not failed), hour)
        for resource, market, hour, failed in view.disagreements()
    ]
    return Tests(
        hours=view.hours,
        by_place=by_place,
        rows=rows,
        offers=view.market_offers(),
        disagreements=Table(columns, disputed),
    )


def overview(rows: list[HourRow], hours: range) -> Table:
    """How many suppliers fail, for a spreadsheet."""
    columns = [Column("test", "Test")]
    columns += [Column(f"he{hour_ending(hour)}", f"HE {hour_ending(hour)}", "count") for hour in hours]
    return Table(columns, [(row.title, *(mark and int(mark.text.rstrip("!")) for mark in row.marks)) for row in rows])


def scores(test: TpsTest) -> Table:
    return tabulate(
        test.scores,
        {
            Column("supplier", "Supplier"): lambda each: each.supplier,
            Column("supply_mw", "Supply", "number", "MW"): lambda each: round(each.supply_mw, 1),
            Column("score", "Score", "number"): lambda each: each.score,
            Column("margin_mw", "Margin", "number", "MW"): lambda each: round(each.margin_mw, 1),
            Column("result", "Result"): lambda each: _result(each.failed),
        },
    )


def stack(test: TpsTest) -> Table:
    columns = [Column("block", "Block", "count"), Column("resource", "Resource"), Column("supplier", "Supplier")]
    columns += [Column("mw", "MW", "number"), Column("cost", "Cost", "money", price_unit(test))]
    rows = [
        (at, block.resource, block.supplier, round(block.mw, 2), block.cost, block.relevant)
        for at, block in enumerate(test.blocks(), 1)
    ]
    return Table([*columns, Column("relevant", "Relevant", "flag")], rows)


def market_offers(test: TpsTest, offers: list[MarketOffer]) -> Table:
    columns = [Column("resource", "Resource"), Column("mw", "MW", "number")]
    columns += [Column(name, title, "money") for name, title in (("price", "Price"), ("cost", "Cost"))]
    columns += [Column("in_force", "In force", "money"), Column("result", "Result")]
    rows = [
        (each.row.resource, each.row.mw, each.row.price, each.row.cost, each.in_force, _result(each.failed))
        for each in offers
        if each.hour == test.need.hour and each.row.market == test.need.market
    ]
    return Table(columns, rows)
