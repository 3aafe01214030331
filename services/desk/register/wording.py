"""The register's values in words."""

from collections.abc import Iterable

from models.facts import Limits, Resource
from models.hours import NEVER, Instant, day_of, hours_of, spoken
from models.offers import FIELD_TITLES
from models.register import PARAMETERS, days_touched, kind_of, span_of

TITLES = {
    "owner": "owner",
    "parent": "parent",
    "zone": "zone",
    "kind": "kind",
    "offer_basis": "offer basis",
    "capacity_resource": "capacity resource",
    "dual_fuel": "dual fuel",
    "opted_in": "opted in before any election",
    "startup_election": "start cost basis",
    "ramp_rate": "ramp rate",
    "technology": "technology",
    "pnode": "pricing node",
    "storage_mwh": "storage",
    "efficiency": "round-trip efficiency",
    "fuel_cost_policy": "fuel cost policy",
    "allows_opt_out": "policy allows opting out",
    "retired": "retired",
} | {name: FIELD_TITLES[name] for name in PARAMETERS}
UNITS = {"ramp_rate": "MW/min", "storage_mwh": "MWh"} | {name: "h" for name in PARAMETERS if name.endswith("time")}


def capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]


def spoken_value(row: Resource | Limits | None, field: str) -> str:
    value = getattr(row, field, None)
    if value is None:
        return "not recorded" if field == "allows_opt_out" else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.10g} {UNITS.get(field, '')}".rstrip()
    return str(value).replace("_", " ") if field == "kind" else str(value)


def spoken_values(row: Resource | Limits, fields: Iterable[str]) -> str:
    def pair(field: str) -> str:
        value = spoken_value(row, field)
        return f"{TITLES[field]} ({value})" if isinstance(getattr(row, field), bool) else f"{TITLES[field]} {value}"

    return ", ".join(map(pair, fields))


def spoken_changes(old: Resource | Limits | None, new: Resource | Limits, fields: Iterable[str]) -> str:
    return "; ".join(f"{TITLES[name]} from {spoken_value(old, name)} to {spoken_value(new, name)}" for name in fields)


def spoken_limits(row: Limits) -> str:
    return spoken_values(row, (name for name in PARAMETERS if getattr(row, name) is not None))


def _is_midnight(time: Instant) -> bool:
    return time == hours_of(day_of(time)).start


def _spoken_time(time: Instant) -> str:
    return f"{day_of(time)} {spoken(time).split(' ', 2)[2]}"


def spoken_start(time: Instant) -> str:
    return str(day_of(time)) if _is_midnight(time) else _spoken_time(time)


def spoken_term(exception: Limits) -> str:
    """ "from 2026-07-15 through 2026-07-17 (3 days)"."""
    start, end = span_of(exception)
    if end == NEVER:
        return f"from {spoken_start(start)} until it is ended"
    days = days_touched(start, end)
    until = f"through {day_of(end - 1)}" if _is_midnight(end) else f"to {_spoken_time(end)}"
    return f"from {spoken_start(start)} {until} ({days:,} day{'s' * (days > 1)})"


def spoken_exception(row: Limits) -> str:
    return f"{row.resource} has a {kind_of(row)} exception {spoken_term(row)}: {spoken_limits(row)}"
