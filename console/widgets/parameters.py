"""One resource's parameters in one hour: every schedule as it was offered, beside the limit."""

from collections.abc import Iterable
from typing import NamedTuple

from console.widgets.cells import number
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.theme import State
from models.decisions import Scheduled
from models.hours import Instant
from models.schedules import COST, PLS, schedule_name
from models.table import Column, Table
from services.rules import CEILINGS, FLOORS, OperatingDay, breaches

BREACH_MARK = "! "
TITLES = {
    "min_down_time": "Min down (h)",
    "min_run_time": "Min run (h)",
    "notification_time": "Notification (h)",
    "start_time": "Start time (h)",
    "max_run_time": "Max run (h)",
    "max_daily_starts": "Daily starts",
    "max_weekly_starts": "Weekly starts",
    "turn_down_ratio": "Turn-down ratio",
    "eco_min": "Eco min (MW)",
    "eco_max": "Eco max (MW)",
    "no_load": "No-load ($/h)",
    "start_hot": "Hot start ($)",
    "start_intermediate": "Interm. start ($)",
    "start_cold": "Cold start ($)",
    "shutdown_cost": "Shutdown ($)",
}
_ALWAYS = ("eco_min", "eco_max")
_WHOLE_FROM = 1000


class Parameters(NamedTuple):
    table: Table
    breaches: int


def in_reading_order(schedules: Iterable[int]) -> list[int]:
    """Price, the PLS, and then the cost schedules."""
    return sorted(schedules, key=lambda each: (each in COST, each == PLS, each))


def schedule_title(schedule: int) -> str:
    name = schedule_name(schedule)
    return name[0].upper() + name[1:]


def _written(value: float | None, breached: bool = False) -> str | None:
    return None if value is None else BREACH_MARK * breached + number(value, 2 if abs(value) < _WHOLE_FROM else 0)


def parameters_of(
    view: OperatingDay, name: str, hour: Instant, configuration: str | None = None, in_force: Scheduled | None = None
) -> Parameters:
    """The schedule in force is ticked. Where the rules read it otherwise than it was sent, that has a column too."""
    offers, position, limits = view.offers(name), view.hours.index(hour), view.limits(name, hour)
    schedules = in_reading_order(offers.layers.get(configuration or offers.configuration, ()))
    sent = {each: offer for each in schedules if (offer := offers.as_sent(each, position, configuration))}
    breached = {(each, breach.parameter) for each, offer in sent.items() for breach in breaches(offer, limits)}
    columns = [Column("parameter", "Parameter"), Column("limit", "Limit", "number")]
    ticked, read = (in_force.schedule, in_force.offer) if in_force else (None, None)
    if ticked in sent and all(getattr(read, field) == getattr(sent[ticked], field) for field in TITLES):
        read = None
    columns += [Column(f"schedule_{each}", schedule_title(each) + " ✓" * (each == ticked), "number") for each in sent]
    columns += [Column("in_force", "In force", "number")] if read else []
    rows = []
    for field, title in TITLES.items():
        limit = getattr(limits, field, None) if field in (*CEILINGS, *FLOORS) else None
        offered = {each: getattr(offer, field) for each, offer in sent.items()}
        if limit is not None or any(offered.values()) or (field in _ALWAYS and sent):
            cells = [_written(value, (each, field) in breached) for each, value in offered.items()]
            cells += [_written(getattr(read, field))] if read else []
            rows.append((title, _written(limit), *cells))
    return Parameters(table=Table(columns, rows), breaches=len(breached))


def _state_of(row: Row, name: str) -> State | None:
    return "warning" if (getattr(row, name) or "").startswith(BREACH_MARK) else None


def parameter_view(empty: str) -> TableView:
    """For the table of `parameters_of`, with its breaches marked."""
    view = TableView("parameters", empty, state_of=_state_of, tools=False)
    view.grid.horizontalHeader().setSectionsClickable(False)
    view.grid.setAlternatingRowColors(False)
    return view
