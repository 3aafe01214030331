"""The register as the screen lists it."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from models.register import PARAMETERS, span_of
from models.table import Column, Table
from services.desk import Granted, Register, Standing
from services.desk.register.listings import exceptions_table, register_table, waiting_exceptions_table
from services.desk.register.wording import TITLES, capitalized, spoken_value
from services.reports.columns import tabulate


class Group(NamedTuple):
    title: str
    has: Callable[[Standing], object]


GROUPS = {
    "all": Group(title="Everyone", has=lambda each: True),
    "exception": Group(title="With an exception", has=lambda each: each.exceptions),
    "coming": Group(title="Change coming", has=lambda each: each.coming),
    "unlimited": Group(title="No limits", has=lambda each: each.state != "retired" and not each.limits),
    "retired": Group(title="Retired", has=lambda each: each.state == "retired"),
}


class Tables(NamedTuple):
    register: Register
    counts: dict[str, int]  # by group
    listed: list[Standing]
    resources: Table
    exceptions: Table
    waiting: Table


def tables_of(register: Register, group: str) -> Tables:
    everyone = register.resources.values()
    listed = [each for each in everyone if GROUPS[group].has(each)]
    table = register_table(listed, register.day)
    kind = [column.name for column in table.columns].index("kind")
    rows = [(*row[:kind], row[kind].replace("_", " "), *row[kind + 1 :]) for row in table.rows]
    return Tables(
        register=register,
        counts={name: sum(bool(each.has(standing)) for standing in everyone) for name, each in GROUPS.items()},
        listed=listed,
        resources=table._replace(rows=rows),
        exceptions=exceptions_table(register.exceptions),
        waiting=waiting_exceptions_table(register.waiting),
    )


def limits_table(standing: Standing, day: date) -> Table:
    """Its own limits, beside what its exceptions make of them on the day or, failing that, next."""

    def excepted(name: str) -> str | None:
        setting = [each for each in standing.exceptions if getattr(each.row, name) is not None]
        if begun := [each for each in setting if each in standing.excepted_on(day)]:
            return spoken_value(begun[-1].row, name)
        return f"{spoken_value(min(setting, key=_start).row, name)}, later" if setting else None

    cells: dict[Column, Callable[[str], object]] = {
        Column("parameter", "Parameter"): lambda name: capitalized(TITLES[name]),
        Column("limit", "Limit"): lambda name: spoken_value(standing.limits, name),
        Column("exception", "Exception"): excepted,
    }
    return tabulate(PARAMETERS, cells)


def _start(granted: Granted) -> int:
    return span_of(granted.row)[0]
