"""Reports on the TPS test."""

from models.hours import hour_ending
from models.table import Column, Table
from services.reports.columns import HE, HOUR, RESOURCE, SUPPLIER, tabulate, tabulate_pairs
from services.rules import OperatingDay

_MARKET = Column("market", "Market")
_RESULT = Column("result", "Result")


def _result(failed: bool) -> str:
    return "fail" if failed else "pass"


def tps(day: OperatingDay) -> Table:
    return tabulate_pairs(
        ((test, score) for test in day.tests() for score in test.scores),
        {
            _MARKET: lambda test, _: test.need.market,
            Column("constraint", "Constraint"): lambda test, _: test.need.constraint,
            HOUR: lambda test, _: test.need.hour,
            HE: lambda test, _: hour_ending(test.need.hour),
            SUPPLIER: lambda _, score: score.supplier,
            Column("supply_mw", "Supply", "number", "MW"): lambda _, score: score.supply_mw,
            Column("clearing_price", "Clearing price", "money", "$/MWh"): lambda test, _: test.clearing_price,
            Column("score", "Score", "number"): lambda _, score: score.score,
            _RESULT: lambda _, score: _result(score.failed),
            Column("relief_mw", "Relief", "number", "MW"): lambda test, _: test.need.relief_mw,
            Column("relevant_mw", "Relevant supply", "number", "MW"): lambda test, _: test.relevant_mw,
            Column("margin_mw", "Margin", "number", "MW"): lambda _, score: score.margin_mw,
        },
    )


def supply(day: OperatingDay) -> Table:
    return tabulate(
        day.market_offers(),
        {
            _MARKET: lambda each: each.row.market,
            RESOURCE: lambda each: each.row.resource,
            SUPPLIER: lambda each: each.supplier,
            HOUR: lambda each: each.hour,
            HE: lambda each: hour_ending(each.hour),
            Column("mw", "Offered", "number", "MW"): lambda each: each.row.mw,
            Column("price", "Price offer", "money", "$/MW"): lambda each: each.row.price,
            Column("cost", "Cost offer", "money", "$/MW"): lambda each: each.row.cost,
            _RESULT: lambda each: _result(each.failed),
            Column("in_force", "Offer in force", "money", "$/MW"): lambda each: each.in_force,
        },
    )
