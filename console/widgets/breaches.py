"""Every breach of a parameter limit in the fleet, with all the schedules of the one selected beside it."""

from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from console.state.session import Session
from console.state.tasks import Latest
from console.widgets.boxes import column, split
from console.widgets.cells import counted
from console.widgets.parameters import TITLES, parameter_view, parameters_of, schedule_title
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State
from models.hours import hour_ending, spoken_hours
from models.table import Column, Table
from services.breaches import ScheduleBreach, breaches_on, hours_in_effect
from services.reports.columns import RESOURCE, tabulate
from services.rules import OperatingDay

_NONE = "No schedule of this day was offered less flexible than its limits."
_KEY = (
    "! is less flexible than its limit. The PLS and the cost schedules are read at the limit (R5). "
    "The price schedule runs as it was offered, unless the rule set limits it."
)


class _Listing(NamedTuple):
    view: OperatingDay
    found: list[ScheduleBreach]
    table: Table


def _listing(view: OperatingDay) -> _Listing:
    """Those that a resource runs on come first."""
    found = breaches_on(view)
    in_effect = {id(each): hours_in_effect(view, each) for each in found}
    found.sort(key=lambda each: not in_effect[id(each)])
    table = tabulate(
        found,
        {
            RESOURCE: lambda each: each.resource,
            Column("schedule", "Schedule"): lambda each: schedule_title(each.schedule),
            Column("parameter", "Parameter"): lambda each: TITLES[each.parameter],
            Column("offered", "Offered", "number"): lambda each: round(each.offered, 2),
            Column("limit", "Limit", "number"): lambda each: round(each.limit, 2),
            Column("hours_in_effect", "Runs on it", "count", "h"): lambda each: in_effect[id(each)],
            Column("when", "Offered for"): lambda each: spoken_hours(each.hours),
            Column("owner", "Owner"): lambda each: view.resources[each.resource].owner,
            Column("configurations", "Configurations"): lambda each: ", ".join(each.configurations),
        },
    )
    return _Listing(view=view, found=found, table=table)


def _state_of(row: Row, name: str) -> State | None:
    return "warning" if name == "hours_in_effect" and row.hours_in_effect else None


class BreachView(QWidget):
    """It follows the session's day by itself while it is on show. The items of `table` are ScheduleBreaches."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._latest = session, Latest(self)
        self._asked_for: OperatingDay | None = None
        self._listing: _Listing | None = None
        self.table = TableView(
            "breaches",
            "Checking the offers…",
            keys=("resource", "schedule", "parameter"),
            state_of=_state_of,
            hidden=("owner", "configurations"),
        )
        self.board_button = button("Show on the Board", self._to_board)
        self.table.tools.addWidget(self.board_button)
        self.heading = ShortLabel(role="heading")
        self.parameters = parameter_view("Select a breach to see every schedule of its resource.")
        detail = column(self.heading, (self.parameters, 1), label(_KEY, "muted", wrap=True))
        self.setLayout(column(split("breaches", (self.table, 2), (detail, 1))))
        self.setFocusProxy(self.table)
        self.table.selected.connect(self._show_resource)
        self.table.activated.connect(lambda each: session.show_resource(each.resource, each.hour))
        session.changed.connect(self._follow)
        allow(self.board_button, "The offers are still being checked.")

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible() and self._session.loaded and self._session.view is not self._asked_for:
            view = self._asked_for = self._session.view
            self._latest.run(lambda _: _listing(view), self._show)

    def _show(self, listing: _Listing) -> None:
        self._listing = listing
        self.table.set_empty(_NONE)
        self.table.set_table(listing.table, listing.found)
        if self.table.current() is None and self.table.model.order:
            self.table.select()
        self._show_resource(self.table.current())
        allow(self.board_button, None if listing.found else _NONE, "Only the resources that have a breach")

    def _show_resource(self, breach: ScheduleBreach | None) -> None:
        if breach is None or self._listing is None:
            self.heading.setText("")
            self.parameters.set_table(Table([], []))
            return
        configuration = next(iter(breach.configurations), None)
        owner = self._listing.view.resources[breach.resource].owner
        about = (breach.resource, configuration, f"HE {hour_ending(breach.hour)}", owner)
        self.heading.setText(" · ".join(filter(None, about)))
        self.parameters.set_table(parameters_of(self._listing.view, breach.resource, breach.hour, configuration).table)

    def _to_board(self) -> None:
        names = {each.resource for each in self._listing.found} if self._listing else set()
        self._session.show_resources(f"Less flexible than their limits: {counted(len(names), 'resource')}", names)
