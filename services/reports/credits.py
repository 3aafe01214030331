"""Reports on settlement estimates. A figure that wants a price or an offer is blank, and `missing` says which."""

from collections.abc import Iterable
from typing import Literal

from models.hours import hour_ending, spoken_hours
from models.table import Column, Table
from services.reports.columns import HE, HOUR, RESOURCE, WHY, tabulate, tabulate_pairs
from services.settlement import SettledHour, Statement, known, missing_from, why_hour, why_segment, why_statement


def _dollars(name: str, title: str) -> Column:
    return Column(name, title, "money", "$")


DAY = Column("day", "Day", "day")
_RUN = Column("run", "Run", "count")
_SEGMENT = Column("segment", "Segment", "count")
_MISSING = Column("missing", "Missing")
_DA_AMOUNT = _dollars("da_amount", "DA amount")
_DA_START_UP = _dollars("da_start_up", "DA start-up")
_DA_VALUE = _dollars("da_value", "DA value")
_DA_CREDIT = _dollars("da_credit", "DA credit")
_AMOUNT = _dollars("balancing_amount", "Balancing amount")
_START_UP = _dollars("start_up", "Start-up")
_VALUE = _dollars("balancing_value", "Balancing value")
_OTHER = _dollars("other_revenue", "Other revenue")
_CREDIT = _dollars("balancing_credit", "Balancing credit")
_LOC = _dollars("loc_credit", "LOC credit")


def _lost(hour: SettledHour, figure: str) -> float | None:
    return known(getattr(hour.opportunity, figure)) if hour.opportunity else 0.0


def _lost_mw(hour: SettledHour) -> float | None:
    return known(hour.opportunity.to_mw - hour.opportunity.from_mw) if hour.opportunity else 0.0


def _schedule(hour: SettledHour, which: Literal["committed", "final"]) -> int | None:
    offer = getattr(hour.duty, which, None)
    return offer.schedule if offer else None


def _scheduling(hour: SettledHour) -> str | None:
    return None if hour.duty is None else "self" if hour.duty.self_scheduled else "pool"


def settlement(statements: Iterable[Statement]) -> Table:
    return tabulate_pairs(
        ((statement, each) for statement in statements for each in statement.hours),
        {
            DAY: lambda statement, _: statement.day,
            RESOURCE: lambda statement, _: statement.resource,
            HOUR: lambda _, each: each.hour,
            HE: lambda _, each: hour_ending(each.hour),
            _RUN: lambda _, each: each.run,
            _SEGMENT: lambda _, each: each.segment,
            Column("scheduling", "Scheduled by"): lambda _, each: _scheduling(each),
            Column("committed_schedule", "Committed on", "count"): lambda _, each: _schedule(each, "committed"),
            Column("final_schedule", "Final", "count"): lambda _, each: _schedule(each, "final"),
            Column("da_mw", "DA", "number", "MW"): lambda _, each: known(each.reading.da_mw),
            Column("da_lmp", "DA LMP", "money", "$/MWh"): lambda _, each: known(each.reading.da_lmp),
            _DA_AMOUNT: lambda _, each: known(each.da_amount),
            _DA_START_UP: lambda _, each: known(each.da_start_up),
            _DA_VALUE: lambda _, each: known(each.da_value),
            Column("rt_mw", "RT", "number", "MW"): lambda _, each: known(each.reading.rt_mw),
            Column("rt_lmp", "RT LMP", "money", "$/MWh"): lambda _, each: known(each.reading.rt_lmp),
            _dollars("committed_amount", "Committed amount"): lambda _, each: known(each.committed_amount),
            _dollars("final_amount", "Final amount"): lambda _, each: known(each.final_amount),
            _AMOUNT: lambda _, each: known(each.balancing_amount),
            _START_UP: lambda _, each: known(each.start_up),
            Column("balancing_mw", "Balancing", "number", "MW"): lambda _, each: known(each.balancing_mw),
            _VALUE: lambda _, each: known(each.balancing_value),
            _OTHER: lambda _, each: known(each.reading.other_revenue),
            Column("loc_kind", "LOC for"): lambda _, each: each.opportunity.kind if each.opportunity else None,
            Column("loc_mw", "LOC", "number", "MW"): lambda _, each: _lost_mw(each),
            _dollars("loc_revenue", "LOC revenue"): lambda _, each: _lost(each, "revenue"),
            _dollars("loc_offer", "LOC offer"): lambda _, each: _lost(each, "offered"),
            _dollars("loc_start_up", "LOC start-up"): lambda _, each: _lost(each, "start_up"),
            _LOC: lambda _, each: known(each.loc_credit),
            _MISSING: lambda _, each: missing_from([each]),
            WHY: lambda _, each: why_hour(each),
        },
    )


def segments(statements: Iterable[Statement]) -> Table:
    return tabulate_pairs(
        ((statement, each) for statement in statements for each in statement.segments),
        {
            DAY: lambda statement, _: statement.day,
            RESOURCE: lambda statement, _: statement.resource,
            _RUN: lambda _, each: each.run,
            _SEGMENT: lambda _, each: each.segment,
            Column("hours", "Hours"): lambda _, each: spoken_hours(each.hours),
            _AMOUNT: lambda _, each: known(each.amount),
            _START_UP: lambda _, each: known(each.start_up),
            _VALUE: lambda _, each: known(each.balancing_value),
            _DA_VALUE: lambda _, each: known(each.da_value),
            _DA_CREDIT: lambda _, each: known(each.da_credit),
            _OTHER: lambda _, each: each.other_revenue,
            _CREDIT: lambda _, each: known(each.credit),
            WHY: lambda _, each: why_segment(each),
        },
    )


def _runs(statement: Statement) -> int:
    return len({hour.run for hour in statement.hours if hour.run and hour.reading.rt_mw})


def credits(statements: Iterable[Statement]) -> Table:
    """The balancing terms are sums over segments, each of which stops at 0: `segments` has them one by one."""
    return tabulate(
        statements,
        {
            DAY: lambda each: each.day,
            RESOURCE: lambda each: each.resource,
            _dollars("total_credit", "Estimated total"): lambda each: known(each.total),
            _DA_CREDIT: lambda each: known(each.da_credit),
            _CREDIT: lambda each: known(each.balancing_credit),
            _LOC: lambda each: known(each.loc_credit),
            _DA_AMOUNT: lambda each: known(each.da_amount),
            _DA_START_UP: lambda each: known(each.da_start_up),
            _DA_VALUE: lambda each: known(each.da_value),
            _AMOUNT: lambda each: known(sum(segment.amount for segment in each.segments)),
            _START_UP: lambda each: known(sum(segment.start_up for segment in each.segments)),
            _VALUE: lambda each: known(sum(segment.balancing_value for segment in each.segments)),
            _OTHER: lambda each: known(sum(segment.other_revenue for segment in each.segments)),
            Column("runs", "Runs", "count"): _runs,
            _MISSING: lambda each: missing_from(each.hours),
            WHY: why_statement,
        },
    )
