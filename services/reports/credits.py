"""Reports on settlement estimates. A figure that wants a price or an offer is blank, and `missing` says which."""

from collections.abc import Iterable
from typing import Any

from models.hours import hour_ending, spoken_hours
from models.table import Column, Table
from services.reports.columns import HE, HOUR, RESOURCE, WHY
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

_HOURLY = (
    *(DAY, RESOURCE, HOUR, HE, _RUN, _SEGMENT),
    Column("scheduling", "Scheduled by"),
    Column("committed_schedule", "Committed on", "count"),
    Column("final_schedule", "Final", "count"),
    Column("da_mw", "DA", "number", "MW"),
    Column("da_lmp", "DA LMP", "money", "$/MWh"),
    *(_DA_AMOUNT, _DA_START_UP, _DA_VALUE),
    Column("rt_mw", "RT", "number", "MW"),
    Column("rt_lmp", "RT LMP", "money", "$/MWh"),
    *(_dollars("committed_amount", "Committed amount"), _dollars("final_amount", "Final amount"), _AMOUNT, _START_UP),
    Column("balancing_mw", "Balancing", "number", "MW"),
    *(_VALUE, _OTHER),
    Column("loc_kind", "LOC for"),
    Column("loc_mw", "LOC", "number", "MW"),
    *(_dollars("loc_revenue", "LOC revenue"), _dollars("loc_offer", "LOC offer")),
    *(_dollars("loc_start_up", "LOC start-up"), _LOC, _MISSING, WHY),
)


def _hourly(each: SettledHour) -> tuple[Any, ...]:
    duty, reading, lost = each.duty, each.reading, each.opportunity
    schedules = [offer.schedule if offer else None for offer in (duty.committed, duty.final)] if duty else [None] * 2
    figures = (
        *(reading.da_mw, reading.da_lmp, each.da_amount, each.da_start_up, each.da_value, reading.rt_mw),
        *(reading.rt_lmp, each.committed_amount, each.final_amount, each.balancing_amount, each.start_up),
        *(each.balancing_mw, each.balancing_value, reading.other_revenue),
    )
    loc = (lost.to_mw - lost.from_mw, lost.revenue, lost.offered, lost.start_up) if lost else (0.0,) * 4
    return (
        *(each.hour, hour_ending(each.hour), each.run, each.segment),
        None if duty is None else "self" if duty.self_scheduled else "pool",
        *(*schedules, *map(known, figures)),
        *(lost.kind if lost else None, *map(known, loc), known(each.loc_credit)),
        *(missing_from([each]), why_hour(each)),
    )


def settlement(statements: Iterable[Statement]) -> Table:
    return Table(_HOURLY, [(each.day, each.resource, *_hourly(hour)) for each in statements for hour in each.hours])


def segments(statements: Iterable[Statement]) -> Table:
    columns = (
        *(DAY, RESOURCE, _RUN, _SEGMENT, Column("hours", "Hours")),
        *(_AMOUNT, _START_UP, _VALUE, _DA_VALUE, _DA_CREDIT, _OTHER, _CREDIT, WHY),
    )
    rows = [
        (
            *(statement.day, statement.resource, each.run, each.segment, spoken_hours(each.hours)),
            *map(known, (each.amount, each.start_up, each.balancing_value, each.da_value, each.da_credit)),
            *(each.other_revenue, known(each.credit), why_segment(each)),
        )
        for statement in statements
        for each in statement.segments
    ]
    return Table(columns, rows)


def credits(statements: Iterable[Statement]) -> Table:
    """The balancing terms are sums over segments, each of which stops at 0: `segments` has them one by one."""
    columns = (
        *(DAY, RESOURCE, _dollars("total_credit", "Estimated total"), _DA_CREDIT, _CREDIT, _LOC),
        *(_DA_AMOUNT, _DA_START_UP, _DA_VALUE, _AMOUNT, _START_UP, _VALUE, _OTHER),
        *(Column("runs", "Runs", "count"), _MISSING, WHY),
    )
    rows = []
    for each in statements:
        figures = (each.total, each.da_credit, each.balancing_credit, each.loc_credit)
        terms = [
            sum(getattr(segment, term) for segment in each.segments)
            for term in ("amount", "start_up", "balancing_value", "other_revenue")
        ]
        rows.append(
            (
                *(each.day, each.resource),
                *map(known, (*figures, each.da_amount, each.da_start_up, each.da_value, *terms)),
                len({hour.run for hour in each.hours if hour.run and hour.reading.rt_mw}),
                *(missing_from(each.hours), why_statement(each)),
            )
        )
    return Table(columns, rows)
