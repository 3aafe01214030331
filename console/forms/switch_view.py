"""What approving a fuel switch would do: both fuels' curves, and each hour before and after."""

from PySide6.QtWidgets import QWidget

from console.widgets.boxes import row
from console.widgets.curves import Curve, CurvePlot
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.theme import State
from models.decisions import Status
from models.facts import Approval
from models.hours import Instant, day_of, hour_ending
from models.table import Column, Table
from services.desk import FuelSwitch, Preview
from services.desk.switches import Asked, fuelled, preview_of
from services.rules import OperatingDay

_COLUMNS = (
    Column("he", "HE"),
    Column("before", "Now on"),
    Column("after", "If approved"),
    Column("cost_before", "Cost now", "money"),
    Column("cost_after", "Cost then", "money"),
    Column("change", "Change", "money"),
)
_IDLE = "not committed"
_TOTAL = "All"


def _state_of(row: Row, name: str) -> State | None:
    return "muted" if row.before == _IDLE else "normal" if row.he == _TOTAL else None


def _hours(preview: Preview) -> Table:
    def place(status: Status | None) -> str:
        if status is None or status.schedule is None:
            return "no schedule" if status else _IDLE
        return fuelled(status.schedule, preview.fuels.get(status.schedule))

    def ending(hour: Instant) -> str:
        return hour_ending(hour) + ("" if day_of(hour) == preview.switch.row.day else " next day")

    rows: list[Row] = []
    for hour, before, after, was, will_be in preview.hours:
        if preview.obstacle or before is None:
            rows.append((ending(hour), place(before), None, was, None, None))
        else:
            change = (will_be or 0.0) - (was or 0.0)
            rows.append((ending(hour), place(before), place(after), was, will_be, change))
    if len(rows) > 1 and not preview.obstacle:
        totals = (sum(each[at] or 0.0 for each in rows) for at in (3, 4))
        rows.insert(0, (_TOTAL, None, None, *totals, preview.cost_change))
    return Table(_COLUMNS, rows)


def _curves(preview: Preview, use_schedule: int | None) -> list[Curve]:
    curves = []
    if preview.leaving:
        name = f"{fuelled(preview.leaves, preview.leaving.fuel)}, to leave"
        curves.append(Curve.of(name, preview.leaving, preview.landing is None, preview.leaves))
    if preview.lands_on and preview.landing:
        name = f"{fuelled(preview.lands_on, preview.landing.fuel)}, to land on"
        curves.append(Curve.of(name, preview.landing, True, preview.lands_on))
    for schedule, offer, usable in preview.alternatives:
        if schedule not in (preview.leaves, preview.lands_on):
            state = "" if usable or schedule == use_schedule else ", not available"
            curves.append(Curve.of(fuelled(schedule, offer.fuel) + state, offer, schedule=schedule))
    return curves


def glance(view: OperatingDay, switch: FuelSwitch, now: Instant, use_schedule: int | None = None) -> Preview:
    """From a day that the window holds already, so it needs no store. Only the desk's own preview is acted on."""
    at = now if view.as_of is None else view.as_of
    approval = Approval(
        decided_at=at,
        ref="",
        decision="approve",
        operator="",
        reason="",
        use_schedule=use_schedule,
        offer_id=switch.row.id,
    )
    return preview_of([Asked(view=view, switch=switch, approval=approval)])


class SwitchView(QWidget):
    def __init__(self, empty: str) -> None:
        super().__init__()
        self.plot = CurvePlot("")
        self.hours = TableView("switch hours", empty, state_of=_state_of, tools=False)
        self.hours.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 70))
        self.setLayout(row((self.plot, 1), (self.hours, 1), spacing=10))
        self.show_preview(None)

    def show_preview(self, preview: Preview | None, use_schedule: int | None = None) -> None:
        self.hours.set_table(_hours(preview) if preview else Table(_COLUMNS, []))
        offer = preview and (preview.landing or preview.leaving)
        limits = (offer.eco_min, offer.eco_max) if offer else (None, None)
        self.plot.show_curves(_curves(preview, use_schedule) if preview else [], limits)
