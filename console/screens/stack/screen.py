"""The fleet's supply stack, an hour at a time."""

from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox

from console.screens.base import MARGIN, BaseScreen
from console.screens.stack.plot import StackPlot
from console.state.session import Place, Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, dollars
from console.widgets.note import Note
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, label
from models.hours import Instant, floor_hour, hour_ending
from models.schedules import schedule_name
from models.table import Table
from services.reports.columns import SCHEDULE
from services.reports.stack import stack_table
from services.rules import OperatingDay
from services.stack import Step, Supply, load_in, supply_in

_USUAL_PEAK = 17  # the position of HE 18


class _Shown(NamedTuple):
    supply: Supply
    table: Table
    published: bool  # every offer in it is from Data Miner


def _named(table: Table) -> Table:
    """The report gives a schedule's number, and every other screen its name."""
    at = table.columns.index(SCHEDULE)
    columns = [each._replace(kind="text") if each == SCHEDULE else each for each in table.columns]
    return Table(columns, [(*cells[:at], schedule_name(cells[at]), *cells[at + 1 :]) for cells in table.rows])


def _work_out(view: OperatingDay, hour: Instant) -> _Shown:
    supply = supply_in(view, hour)
    masked = {view.resources[step.resource].masked for step in supply.in_force.steps}
    return _Shown(supply=supply, table=_named(stack_table([supply])), published=masked == {True})


def _in_brief(supply: Supply) -> str:
    stack = supply.in_force
    if not stack.steps:
        return "No offer is in force in this hour."
    said = f"{stack.total_mw:,.0f} MW from {counted(len({step.resource for step in stack.steps}), 'resource')}"
    capped_mw = sum(step.mw for step in stack.steps if step.capped)
    running_mw = sum(step.mw for step in stack.steps if step.capped and step.committed)
    running = f" ({running_mw:,.0f} MW committed)" if running_mw != capped_mw else ""  # the Overview's figure
    said += f", {capped_mw:,.0f} MW of it capped{running}." if capped_mw else "."
    if supply.load_mw is None:
        return f"{said} The hour's load is not known."
    if supply.load_mw > stack.total_mw:
        return f"{said} The load is {supply.load_mw - stack.total_mw:,.0f} MW more."
    step, offered = stack.step_at(supply.load_mw), supply.offered.step_at(supply.load_mw)
    before = f" ({dollars(offered.price)} before capping)" if step and offered and offered.price != step.price else ""
    return f"{said} It meets the load at {dollars(step.price)}{before}." if step else said


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._day: date | None = None
        self.hour = QComboBox(maxVisibleItems=25, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.hour.setAccessibleName("Hour")
        self.whole = QCheckBox("Show every price")
        self.summary, self.note, self.plot = label(role="heading", wrap=True), Note(), StackPlot()
        hidden = ("hour", "he", "load_mw")
        self.table = TableView("stack", "Working it out…", keys=("resource", "price", "mw"), hidden=hidden)
        caveat = ShortLabel("Merit order alone, without constraints or start costs: it gives no LMP.", "muted")
        self.table.tools.addWidget(caveat, 1)
        top = row(label("Hour"), self.hour, (self.summary, 1), self.whole)
        panes = split("stack", (self.plot, 2), (self.table, 1), vertical=True)
        self.setLayout(column(top, self.note, (panes, 1), margin=MARGIN))
        self.setFocusProxy(self.hour)
        self.hour.currentIndexChanged.connect(self.refresh)
        self.whole.toggled.connect(self.plot.show_whole)
        self.plot.chosen.connect(self._open)
        self.table.activated.connect(self._open)
        self.table.selected.connect(self.plot.mark)
        self.table.picked.connect(lambda *_: self.share(self.place()))

    def refresh(self) -> None:
        view = self.session.view
        if view.day != self._day:
            self._offer_hours(view)
        hour = self.hour.currentData()
        self.work_out(lambda _: _work_out(view, hour), self._show)

    def place(self) -> Place | None:
        step: Step | None = self.table.current()
        return Place(resource=step.resource, hour=self.hour.currentData()) if step else None

    def follow(self, place: Place) -> None:
        if (index := self.hour.findData(place.hour)) >= 0:
            self.hour.setCurrentIndex(index)
        self.table.select(lambda step: step.resource == place.resource)

    def _offer_hours(self, view: OperatingDay) -> None:
        """It begins on the hour in progress or, on another day, at the peak."""
        self._day, now = view.day, floor_hour(self.session.moment)
        peak = max(view.hours, key=lambda hour: (load_in(view, hour) or 0.0, hour == view.hours[_USUAL_PEAK]))
        with QSignalBlocker(self.hour):
            self.hour.clear()
            for hour in view.hours:
                self.hour.addItem(f"HE {hour_ending(hour)}", hour)
            self.hour.setCurrentIndex(view.hours.index(now if now in view.hours else peak))

    def _show(self, shown: _Shown) -> None:
        self.summary.setText(_in_brief(shown.supply))
        published = "These are PJM's published offers. The feed has no owners and no cost schedules, so none is capped."
        self.note.say(published if shown.published else None)
        self.plot.show_supply(shown.supply)
        self.table.set_empty("No offer is in force in this hour.")
        self.table.set_table(shown.table, shown.supply.in_force.steps)

    def _open(self, step: Step) -> None:
        self.session.show_resource(step.resource, self.hour.currentData())
