"""Reports on the TPS test."""

from models.hours import hour_ending
from models.table import Column, Table
from services.reports.columns import HE, HOUR, RESOURCE, SUPPLIER
from services.rules import OperatingDay

_MARKET = Column("market", "Market")
_RESULT = Column("result", "Result")


def _result(failed: bool) -> str:
    return "fail" if failed else "pass"


def tps(day: OperatingDay) -> Table:
    columns = (
        *(_MARKET, Column("constraint", "Constraint"), HOUR, HE, SUPPLIER),
        Column("supply_mw", "Supply", "number", "MW"),
        Column("clearing_price", "Clearing price", "money", "$/MWh"),
        Column("score", "Score", "number"),
        _RESULT,
        Column("relief_mw", "Relief", "number", "MW"),
        Column("relevant_mw", "Relevant supply", "number", "MW"),
    )
    rows = [
        (
            *(test.need.market, test.need.constraint, test.need.hour, hour_ending(test.need.hour)),
            *(supplier, supply_mw, test.clearing_price, score, _result(failed), test.need.relief_mw, test.relevant_mw),
        )
        for test in day.tests()
        for supplier, supply_mw, score, failed in test.scores
    ]
    return Table(columns, rows)


def supply(day: OperatingDay) -> Table:
    columns = (
        *(_MARKET, RESOURCE, SUPPLIER, HOUR, HE),
        Column("mw", "Offered", "number", "MW"),
        Column("price", "Price offer", "money", "$/MW"),
        Column("cost", "Cost offer", "money", "$/MW"),
        _RESULT,
        Column("in_force", "Offer in force", "money", "$/MW"),
    )
    rows = [
        (
            *(each.row.market, each.row.resource, each.supplier, each.hour, hour_ending(each.hour)),
            *(each.row.mw, each.row.price, each.row.cost, _result(each.failed), each.in_force),
        )
        for each in day.market_offers()
    ]
    return Table(columns, rows)
