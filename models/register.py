"""The register: how the dated rows of `resources` and `limits` lie over the undated ones, and exceptions (R5)."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any, TypeVar

from models.facts import Election, ExceptionKind, Limits, Resource
from models.hours import NEVER, Instant, day_of
from models.settings import settings_on

Registered = TypeVar("Registered", Resource, Limits)

REGISTER_TABLES = ("resources", "limits")
PARAMETERS = (
    "min_down_time",
    "min_run_time",
    "max_run_time",
    "notification_time",
    "start_time",
    "turn_down_ratio",
    "max_daily_starts",
    "max_weekly_starts",
)
_PROVENANCE = ("resource", "effective", "changes", "masked", "file", "line")
PARTICULARS = tuple(field for field in Resource._fields if field not in _PROVENANCE)
"""What the register says of a resource."""


def changeable(row: Resource | Limits) -> tuple[str, ...]:
    return PARTICULARS if isinstance(row, Resource) else PARAMETERS


def changed_by(row: Resource | Limits) -> tuple[str, ...]:
    """The fields that a row sets."""
    return changeable(row) if row.changes is None else tuple(row.changes.split())


def differing(old: Registered, new: Registered) -> list[str]:
    return [field for field in changeable(new) if getattr(old, field) != getattr(new, field)]


def is_exception(row: object) -> bool:
    return isinstance(row, Limits) and row.start is not None


def is_undated(row: Any) -> bool:
    """Of a row of any standing table: it names neither a day nor a span."""
    return not isinstance(row, Resource | Limits) or (row.effective is None and not is_exception(row))


def on_day(rows: Iterable[Registered], day: date) -> dict[str, Registered]:
    """By resource: its last undated row, under the changes that have taken effect. Exceptions are left out.

    Changes apply in the order of their days, and on one day in the order of arrival.
    """
    held: dict[str, Registered] = {}
    due: dict[date, list[Registered]] = {}
    for row in rows:
        if row.effective is not None:
            if row.effective <= day:
                due.setdefault(row.effective, []).append(row)
        # Data Miner's bare name must not wipe out what a resources table has said.
        elif not is_exception(row) and not (isinstance(row, Resource) and row.masked and row.resource in held):
            held[row.resource] = row
    for effective in sorted(due):
        for change in due[effective]:
            held[change.resource] = _changed(held.get(change.resource, change), change)
    return held


def _changed(before: Registered, change: Registered) -> Registered:
    values = {field: getattr(change, field) for field in (*changed_by(change), "effective", "file", "line")}
    return before._replace(**values, changes=None)


def in_service(rows: Iterable[Resource], day: date) -> dict[str, Resource]:
    return {name: row for name, row in on_day(rows, day).items() if not row.retired}


def out_of_service(rows: Sequence[Resource], day: date) -> set[str]:
    """The resources that are retired, or still to come."""
    return {row.resource for row in rows}.difference(in_service(rows, day))


def why_out_of_service(rows: Iterable[Resource], name: str, day: date) -> str | None:
    """A clause, for a resource that the register has, but not on this day."""
    own = [row for row in rows if row.resource == name]
    if not own or name in in_service(own, day):
        return None
    if name not in on_day(own, day):
        return f"{name} is registered only from {min(row.effective or day for row in own)}"
    retirements = (row.effective for row in own if row.retired and row.effective and row.effective <= day)
    return f"{name} is retired from {max(retirements, default=day)}"


def span_of(exception: Limits) -> tuple[Instant, Instant]:
    assert exception.start is not None
    return exception.start, NEVER if exception.end is None else exception.end


def days_touched(start: Instant, end: Instant) -> int:
    return (day_of(end - 1) - day_of(start)) // timedelta(days=1) + 1


def longest_days(kind: ExceptionKind, first_day: date) -> int | None:
    settings = settings_on(first_day)
    return {"temporary": settings.temporary_exception_days, "period": settings.period_exception_days}.get(kind)


def kind_of(exception: Limits) -> ExceptionKind:
    """A row that does not say goes by its length."""
    start, end = span_of(exception)
    if exception.exception or end == NEVER:
        return exception.exception or "persistent"
    kinds: tuple[ExceptionKind, ...] = ("temporary", "period")
    days = days_touched(start, end)
    return next((kind for kind in kinds if days <= (longest_days(kind, day_of(start)) or 0)), "persistent")


def takes_two(row: Election | Limits) -> bool:
    """Whether it waits for a second person, where the site asks for one. A feed's bare span of limits does not."""
    return row.is_override if isinstance(row, Election) else is_exception(row) and bool(row.exception or row.reason)


def policy_doubts(election: Election, resource: Resource) -> list[str]:
    """R19: where an election is at odds with the fuel cost policy on record."""
    name, named, on_record = resource.resource, election.fuel_cost_policy, resource.fuel_cost_policy
    doubts = []
    if named and on_record and named.casefold() != on_record.casefold():
        doubts.append(f'The fuel cost policy on record for {name} is "{on_record}", not "{named}".')
    if election.election == "opt_out" and resource.allows_opt_out is False:
        doubts.append(f"The fuel cost policy on record for {name} does not allow opting out.")
    return doubts
