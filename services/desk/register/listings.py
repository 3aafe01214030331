"""The register as tables, for the command line, the Resources screen and exports."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial

from models.audit import Proposal
from models.facts import Limits
from models.register import PARAMETERS, kind_of
from models.table import Column, Table
from services.desk.register.history import Step
from services.desk.register.standing import Granted, Standing
from services.desk.register.wording import TITLES, UNITS, capitalized, spoken_limits, spoken_term
from services.reports.columns import RESOURCE, SUPPLIER, tabulate

_ENTRY = Column("entry", "Entry", "count")
_KIND = Column("kind", "Kind")
_LIMITS = Column("limits", "Limits")
_TERM = Column("term", "Term")
_REASON = Column("reason", "Reason")
_OPERATOR = Column("operator", "Operator")


def _limit_cells(limits_of: Callable[..., Limits | None]) -> dict[Column, Callable[..., object]]:
    def cell(name: str, item: object) -> object:
        return getattr(limits_of(item), name, None)

    return {
        Column(name, capitalized(TITLES[name]), "number", UNITS.get(name, "")): partial(cell, name)
        for name in PARAMETERS
    }


def register_table(resources: Iterable[Standing], day: date) -> Table:
    cells: dict[Column, Callable[[Standing], object]] = {
        RESOURCE: lambda each: each.resource.resource,
        Column("state", "State"): lambda each: each.state,
        Column("owner", "Owner"): lambda each: each.resource.owner,
        Column("parent", "Parent"): lambda each: each.resource.parent,
        SUPPLIER: lambda each: each.supplier,
        Column("zone", "Zone"): lambda each: each.resource.zone,
        _KIND: lambda each: each.resource.kind,
        Column("fuel_cost_policy", "Fuel cost policy"): lambda each: each.resource.fuel_cost_policy,
        Column("allows_opt_out", "May opt out", "flag"): lambda each: each.resource.allows_opt_out,
        Column("exception", "Exception"): lambda each: (
            ", ".join(dict.fromkeys(kind_of(granted.row) for granted in each.excepted_on(day))) or None
        ),
        Column("next_change", "Next change", "day"): lambda each: min(each.coming, default=None),
    }
    return tabulate(resources, cells | _limit_cells(lambda each: each.limits))


def exceptions_table(exceptions: Iterable[Granted]) -> Table:
    cells: dict[Column, Callable[[Granted], object]] = {
        Column("exception", "Exception", "count"): lambda each: each.number,
        RESOURCE: lambda each: each.row.resource,
        _KIND: lambda each: kind_of(each.row),
        Column("from", "From", "time"): lambda each: each.row.start,
        Column("to", "To", "time"): lambda each: each.row.end,
        _TERM: lambda each: spoken_term(each.row),
        _LIMITS: lambda each: spoken_limits(each.row),
        _ENTRY: lambda each: each.entry,
        _REASON: lambda each: each.row.reason,
    }
    return tabulate(exceptions, cells)


def waiting_exceptions_table(proposals: Iterable[Proposal]) -> Table:
    cells: dict[Column, Callable[[Proposal], object]] = {
        Column("proposal", "Proposal", "count"): lambda each: each.id,
        Column("submitted_at", "Submitted", "time"): lambda each: each.submitted_at,
        RESOURCE: lambda each: each.resource,
        _KIND: lambda each: each.exception.exception,
        _TERM: lambda each: spoken_term(each.exception),
        _LIMITS: lambda each: spoken_limits(each.exception),
        _OPERATOR: lambda each: each.operator,
        _REASON: lambda each: each.reason,
    }
    return tabulate(proposals, cells)


def steps_table(steps: Iterable[Step]) -> Table:
    cells: dict[Column, Callable[[Step], object]] = {
        _ENTRY: lambda each: each.entry.id,
        Column("effective", "From", "day"): lambda each: each.effective,
        Column("what", "What"): lambda each: each.what,
        Column("old", "Old"): lambda each: each.old,
        Column("new", "New"): lambda each: each.new,
        Column("fate", "Status"): lambda each: each.fate,
        _OPERATOR: lambda each: each.entry.operator,
        Column("recorded_at", "Recorded", "time"): lambda each: each.entry.recorded_at,
        Column("source", "Source"): lambda each: each.source,
        Column("summary", "On record"): lambda each: each.entry.summary,
    }
    return tabulate(steps, cells)
