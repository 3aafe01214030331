"""Reports on who runs on which schedule."""

from typing import Any

from models.hours import hour_ending
from models.offers import FIELD_TITLES
from models.table import Column, Table
from services.reports.columns import CAPPED, FLAGS, HE, HOUR, RESOURCE, SCHEDULE, WHY
from services.rules import OperatingDay, day_ahead_flags, offer_flags, why_choice, why_status

_FAILED = Column("failed", "Failed TPS", "flag")
_REFERENCE = Column("reference", "Capped at schedule", "count")
_CONFIGURATION = Column("configuration", "Configuration")


def selection(day: OperatingDay) -> Table:
    columns = (
        *(RESOURCE, SCHEDULE, CAPPED),
        Column("eligible", "Eligible", "list"),
        Column("total_dispatch_cost", "Dispatch cost", "money", "$"),
        _FAILED,
        Column("emergency", "In emergency", "flag"),
        Column("estimate", "Estimate", "flag"),
        *(_REFERENCE, _CONFIGURATION, FLAGS, WHY),
    )
    rows = [
        (
            *(name, choice.schedule, choice.capped, choice.eligible, choice.total, choice.failed),
            choice.emergency is not None,
            day.rules.engine_chooses and not choice.engine,
            choice.reference,
            day.offers(name, choice.at).configuration or None,
            " ".join(day_ahead_flags(day, choice)) or None,
            why_choice(day, choice),
        )
        for name in day.resources
        if (choice := day.selection(name))
    ]
    return Table(columns, rows)


def status(day: OperatingDay) -> Table:
    columns = (
        *(RESOURCE, HOUR, HE, SCHEDULE, CAPPED),
        Column("failed_on_price", "Failed, on price", "flag"),
        Column("commitment", "Commitment"),
        Column("projected", "Projected", "flag"),
        WHY,
    )
    hours = {hour: (hour, hour_ending(hour)) for hour in day.hours}
    rows = []
    for name in day.resources:
        last = chosen = None
        for each in day.statuses(name):
            _, hour, choice, step, spell = each
            if last is None or choice is not last.choice:
                chosen = why_choice(day, choice) if choice else None
            # Only a tested hour has numbers of its own; other hours that are alike share one sentence.
            if last is None or step == "passed" or each[2:] != last[2:]:
                state = (each.schedule, each.capped, each.escaped, spell.kind)
                why = why_status(day, each, chosen)
            last = each
            rows.append((name, *hours[hour], *state, day.projected(hour), why))
    return Table(columns, rows)


_OFFER_FIELDS = (
    Column("mw", "MW points", "list", "MW"),
    Column("price", "Prices", "list", "$/MWh"),
    Column("slope", "Slope", "flag"),
    Column("fuel", "Fuel"),
    *(
        Column(name, FIELD_TITLES[name].capitalize(), kind, unit)
        for names, kind, unit in (
            (("no_load",), "money", "$/h"),
            (("start_hot", "start_intermediate", "start_cold", "shutdown_cost"), "money", "$"),
            (("eco_min", "eco_max"), "number", "MW"),
            (("turn_down_ratio",), "number", ""),
            (("min_down_time", "min_run_time", "max_run_time", "notification_time", "start_time"), "number", "h"),
            (("max_daily_starts", "max_weekly_starts"), "number", ""),
        )
        for name in names
    ),
)


def offer(day: OperatingDay) -> Table:
    rows: list[tuple[Any, ...]] = []
    for name in day.resources:
        configuration = day.offers(name).configuration or None
        for each in day.statuses(name):
            in_force = day.final_offer(each)
            rows.append(
                (
                    *(name, each.hour, hour_ending(each.hour), each.schedule, each.capped),
                    *(each.choice.reference if each.choice else None, configuration),
                    *(getattr(in_force, column.name, None) for column in _OFFER_FIELDS),
                    " ".join(offer_flags(day, name, each.hour, each.choice)) or None,
                )
            )
    return Table((RESOURCE, HOUR, HE, SCHEDULE, CAPPED, _REFERENCE, _CONFIGURATION, *_OFFER_FIELDS, FLAGS), rows)


def summary(day: OperatingDay) -> Table:
    columns = (
        *(HOUR, HE),
        Column("committed", "Committed", "count"),
        Column("capped", "Capped", "count"),
        Column("capped_mw", "Capped", "number", "MW"),
        Column("failed_on_price", "Failed, on price", "count"),
    )
    counts = {hour: [0, 0, 0.0, 0] for hour in day.hours}
    for name in day.resources:
        for each in day.statuses(name):
            count = counts[each.hour]
            count[0] += 1
            count[3] += each.escaped
            if each.capped and (in_force := day.final_offer(each)):
                count[1] += 1
                count[2] += in_force.eco_max
    return Table(columns, [(hour, hour_ending(hour), *count) for hour, count in counts.items()])
