"""One list of what has happened, the newest first."""

from collections.abc import Callable

from PySide6.QtGui import QHideEvent

from console.forms.fields import choice
from console.forms.responses import acknowledge_events, response_to, state_of, why_not_acknowledge
from console.screens.base import MARGIN, BaseScreen
from console.state.session import Place, Session
from console.widgets.boxes import column, row
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import allow, button, label
from console.widgets.theme import State
from models.hours import eastern
from models.shift import Event, EventKind, Priority
from models.table import Column, Table
from services.reports.columns import tabulate

_PRIORITIES: dict[Priority, str] = {"urgent": "‼ Urgent", "action": "! Action", "info": "Info"}
_KINDS: dict[EventKind, str] = {
    "request": "Fuel switch",
    "alert": "Alert",
    "no_offer": "No offer",
    "override": "Override",
    "exception": "Exception",
    "job": "Job",
    "inbox": "Inbox",
    "clock": "Clock",
    "handover": "Handover",
    "takeover": "Handover",
    "switches": "Switches",
    "run": "Run",
    "desk": "Desk",
}
_LISTS = {"all": "Everything", "new": "Since I last looked", "open": "Still open", "action": "Urgent and action"}


def _standing(event: Event) -> str | None:
    if seen := event.acknowledgement:
        return f"{seen.operator}, {eastern(seen.acknowledged_at):%H:%M}{', still open' if event.is_open else ''}"
    return "Not yet" if event.unacknowledged else "No longer needed" if event.settled else None


def _state_of(row: Row, name: str) -> State | None:
    state: State | None = row.state
    if row.kind == _KINDS["run"]:  # half of a busy hour's list, and the least of it
        return "muted"
    return state if name == "priority" else None


class Screen(BaseScreen):
    """Events count as looked at once the operator leaves the screen, or says so."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._listed: list[Event] = []
        self.table = TableView("events", keys=("key",), state_of=_state_of, hidden=("key", "state"), stretch="text")
        self.which = choice(_LISTS)
        self.which.setAccessibleName("Which events")
        self.seen_button = button("Mark as &seen", self.mark_seen)
        for tool in (self.which, self.seen_button):
            self.table.tools.addWidget(tool)
        self.detail = label(role="note")
        self.detail.setMinimumHeight(3 * self.fontMetrics().height())
        self.respond_button = button("", self.respond, "Enter")
        self.acknowledge_button = button(
            "&Acknowledge", lambda: acknowledge_events(self, session, self._selected_events())
        )
        below = row((self.detail, 1), self.respond_button, self.acknowledge_button)
        self.setLayout(column((self.table, 1), below, margin=MARGIN))
        self.setFocusProxy(self.table)
        self.which.currentIndexChanged.connect(self.refresh)
        self.table.selected.connect(self._moved)
        self.table.grid.selectionModel().selectionChanged.connect(self._allow)
        self.table.activated.connect(self.respond)
        session.events.changed.connect(self.tick_if_shown)
        session.status_changed.connect(self._allow)

    def refresh(self) -> None:
        watch = self.session.events
        new = {event.key for event in watch.unseen}
        wanted: dict[str, Callable[[Event], object]] = {
            "all": lambda event: True,
            "new": lambda event: event.key in new,
            "open": lambda event: event.is_open,
            "action": lambda event: event.priority != "info",
        }
        # What is open or new is always as things stand now.
        among = watch.found.live if self.which.currentData() in ("new", "open") else watch.found.shown
        self._listed = list(filter(wanted[self.which.currentData()], reversed(among)))
        self.which.setItemText(self.which.findData("new"), f"{_LISTS['new']} ({len(new):,})")
        self.table.set_table(self._table(new), self._listed)
        self.table.set_empty("There are no such events." if watch.loaded else "Reading…")
        if self.table.current() is None and not self.table.select(lambda event: event.unacknowledged):
            self.table.select()
        allow(self.seen_button, None if new else "Nothing is new.", "Only for you. It acknowledges nothing.")
        self._allow()

    def tick(self) -> None:
        self.refresh()

    def place(self) -> Place | None:
        event = self.table.current()
        return Place(resource=event.resource, hour=event.hour) if event and event.resource else None

    def mark_seen(self) -> None:
        self.session.events.mark_seen(self._listed)

    def respond(self) -> None:
        if event := self.table.current():
            response_to(self, self.session, event).call()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.mark_seen()

    def _table(self, new: set[str]) -> Table:
        return tabulate(
            self._listed,
            {
                Column("new", "New"): lambda event: "•" if event.key in new else None,
                Column("at", "At", "time"): lambda event: event.at - event.at % 60,
                Column("priority", "Priority"): lambda event: _PRIORITIES[event.priority],
                Column("kind", "Kind"): lambda event: _KINDS[event.kind],
                Column("text", "What happened"): lambda event: event.text,
                Column("standing", "Acknowledged"): _standing,
                Column("key", "Key"): lambda event: event.key,
                Column("state", "State"): state_of,
            },
        )

    def _selected_events(self) -> list[Event]:
        return [self._listed[self.table.model.order[number]] for number in self.table.grid.selected_rows()]

    def _moved(self) -> None:
        self.share(self.place())
        self._allow()

    def _allow(self) -> None:
        event, waiting = self.table.current(), [each for each in self._selected_events() if each.unacknowledged]
        self.detail.setText(event.text if event else "")
        self.respond_button.setText(response_to(self, self.session, event).verb if event else "Open")
        allow(self.respond_button, None if event else "Select an event first.", "Enter")
        self.acknowledge_button.setText(f"&Acknowledge {len(waiting):,}" if len(waiting) > 1 else "&Acknowledge")
        allow(self.acknowledge_button, why_not_acknowledge(self.session, waiting), "The selected events, at every desk")
