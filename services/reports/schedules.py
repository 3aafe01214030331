"""Reports on who runs on which schedule."""

from typing import Any

from models.decisions import Status
from models.hours import Instant, hour_ending
from models.offers import FIELD_TITLES
from models.table import Column, ColumnKind, Table
from services.reports.columns import CAPPED, FLAGS, HE, HOUR, RESOURCE, SCHEDULE, WHY, tabulate
from services.rules import OperatingDay, day_ahead_flags, offer_flags, why_choice, why_each_status

_FAILED = Column("failed", "Failed TPS", "flag")
_REFERENCE = Column("reference", "Capped at schedule", "count")
_CONFIGURATION = Column("configuration", "Configuration")


def selection(day: OperatingDay) -> Table:
    return tabulate(
        [choice for name in day.resources if (choice := day.selection(name))],
        {
            RESOURCE: lambda choice: choice.resource,
            SCHEDULE: lambda choice: choice.schedule,
            CAPPED: lambda choice: choice.capped,
            Column("eligible", "Eligible", "list"): lambda choice: choice.eligible,
            Column("total_dispatch_cost", "Dispatch cost", "money", "$"): lambda choice: choice.total,
            _FAILED: lambda choice: choice.failed,
            Column("emergency", "In emergency", "flag"): lambda choice: choice.emergency is not None,
            Column("estimate", "Estimate", "flag"): lambda choice: day.rules.engine_chooses and not choice.engine,
            _REFERENCE: lambda choice: choice.reference,
            _CONFIGURATION: lambda choice: day.offers(choice.resource, choice.at).configuration or None,
            FLAGS: lambda choice: " ".join(day_ahead_flags(day, choice)) or None,
            WHY: lambda choice: why_choice(day, choice),
        },
    )


def status(day: OperatingDay) -> Table:
    columns = (
        RESOURCE,
        HOUR,
        HE,
        SCHEDULE,
        CAPPED,
        Column("failed_on_price", "Failed, on price", "flag"),
        Column("commitment", "Commitment"),
        Column("projected", "Projected", "flag"),
        WHY,
    )
    rows = [
        (
            name,
            each.hour,
            hour_ending(each.hour),
            each.schedule,
            each.capped,
            each.escaped,
            each.spell.kind,
            day.projected(each.hour),
            why,
        )
        for name in day.resources
        for each, why in why_each_status(day, name)
    ]
    return Table(columns, rows)


def _terms(names: str, kind: ColumnKind, unit: str = "") -> list[Column]:
    return [Column(name, FIELD_TITLES[name].capitalize(), kind, unit) for name in names.split()]


_OFFER_FIELDS = (
    Column("mw", "MW points", "list", "MW"),
    Column("price", "Prices", "list", "$/MWh"),
    Column("slope", "Slope", "flag"),
    Column("fuel", "Fuel"),
    *_terms("no_load", "money", "$/h"),
    *_terms("start_hot start_intermediate start_cold shutdown_cost", "money", "$"),
    *_terms("eco_min eco_max", "number", "MW"),
    *_terms("turn_down_ratio", "number"),
    *_terms("min_down_time min_run_time max_run_time notification_time start_time", "number", "h"),
    *_terms("max_daily_starts max_weekly_starts", "number"),
)


def offer(day: OperatingDay, all_configurations: bool = False) -> Table:
    """A combined cycle has a row for its starting configuration (R9) or, if asked, for each."""
    rows: list[tuple[Any, ...]] = []
    for name in day.resources:
        offers = day.offers(name)
        configurations = list(offers.layers) if all_configurations and offers.layers else [offers.configuration]
        for each in day.statuses(name):
            choice = each.choice
            flags = " ".join(offer_flags(day, name, each.hour, choice)) or None
            chosen = (name, each.hour, hour_ending(each.hour), each.schedule, each.capped, choice and choice.reference)
            for configuration in configurations:
                in_force = choice and day.offer_under(choice, each.hour, configuration=configuration)
                terms = [getattr(in_force, column.name, None) for column in _OFFER_FIELDS]
                rows.append((*chosen, configuration or None, *terms, flags))
    return Table((RESOURCE, HOUR, HE, SCHEDULE, CAPPED, _REFERENCE, _CONFIGURATION, *_OFFER_FIELDS, FLAGS), rows)


def summary(day: OperatingDay) -> Table:
    statuses: dict[Instant, list[Status]] = {hour: [] for hour in day.hours}
    capped_mw: dict[Instant, list[float]] = {hour: [] for hour in day.hours}
    for name in day.resources:
        for each in day.statuses(name):
            statuses[each.hour].append(each)
            if each.capped:
                capped_mw[each.hour].append(day.economic_max(each))
    return tabulate(
        day.hours,
        {
            HOUR: lambda hour: hour,
            HE: hour_ending,
            Column("committed", "Committed", "count"): lambda hour: len(statuses[hour]),
            Column("capped", "Capped", "count"): lambda hour: len(capped_mw[hour]),
            Column("capped_mw", "Capped", "number", "MW"): lambda hour: sum(capped_mw[hour], 0.0),
            Column("failed_on_price", "Failed, on price", "count"): lambda hour: sum(
                each.escaped for each in statuses[hour]
            ),
        },
    )
