"""The Resource panel: why a resource is on its schedule in an hour, with all that the choice rested on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QTabBar

from console.screens.board.details import Details, details_of
from console.state.session import Place, Session
from console.widgets.boxes import column, holding, row
from console.widgets.curves import CurvePlot
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, button, label, literal
from console.widgets.theme import State, set_state
from models.hours import hour_ending

_ALL_ROWS = 400
_NO_HISTORY = "Nothing was submitted for this hour. Any offer shown carries over from an earlier day."


def _breach(values: Row, name: str) -> State | None:
    return "warning" if values.breach and name in ("offered", "breach") else None


class ResourcePanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.details: Details | None = None
        self.name, self.hour = ShortLabel(role="title"), label(role="heading")
        self.headline = label(role="chip")
        self.about = label(role="muted", wrap=True)
        self.why = label(wrap=True)
        self.test_link = button("", self._open_test, "Enter on the Board opens it too.", "link")
        self.request_link = button("Open its fuel-switch request", self._open_request, role="link")
        self.flags = label(role="note", state="warning")
        self.plot = CurvePlot("It has no curve in this hour.")
        self.parameters = TableView(
            "parameters", "No parameters were offered.", state_of=_breach, tools=False, stretch="parameter"
        )
        self.costs = TableView(
            "dispatch-cost",
            "No schedule was costed.",
            state_of=lambda values, _: values.state or None,
            hidden=("state",),
            tools=False,
            stretch="term",
        )
        self.costed, self.history = ShortLabel(role="muted"), label(wrap=True)
        self.breach_note = ShortLabel("! less flexible than its limit", "muted")
        for table in (self.parameters, self.costs):
            table.grid.horizontalHeader().setSectionsClickable(False)  # the order of the terms is their meaning
            table.grid.setAlternatingRowColors(False)
            table.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self._sections = {
            "Dispatch cost": holding(column(self.costs, self.costed, spacing=2)),
            "Parameters": holding(column(self.parameters, self.breach_note, spacing=2)),
            "History": self.history,
        }
        for title in self._sections:
            self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self._show_section)
        links = column(self.request_link, self.test_link, spacing=0)
        body = column(self.about, self.why, links, self.plot, self.flags, self.tabs, *self._sections.values(), None)
        body.setContentsMargins(0, 0, 6, 0)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setAccessibleName("Resource panel")
        self.scroller.setWidget(holding(body))
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.content = holding(column(row((self.name, 1), self.hour, self.headline), (self.scroller, 1), spacing=4))
        self.empty = label("Select a cell to see its offers, and why it is on its schedule.", "muted", wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column((self.content, 1), (self.empty, 1)))
        self.setMinimumWidth(400)
        self.content.hide()
        self._show_section()

    def show_place(self, place: Place | None) -> None:
        session, before = self.session, self.details
        if place is None or place.hour is None:
            self.details = None
        else:
            self.details = details_of(session.view, place.resource, place.hour, session.lines.waiting)
        self.content.setVisible(self.details is not None)
        self.empty.setVisible(self.details is None)
        if self.details:
            self._show(self.details, before)

    def follow_link(self) -> None:
        if self.details and self.details.request:
            self._open_request()
        else:
            self._open_test()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.plot.setFixedHeight(max(self.height() * 3 // 8, 234))

    def _show(self, details: Details, before: Details | None) -> None:
        projected = details.hour > self.session.moment
        self.name.setText(details.name)
        self.hour.setText(f"HE {hour_ending(details.hour)}{', projected' if projected else ''}")
        self.headline.setText(details.headline)
        set_state(self.headline, details.state)
        self.about.setText(details.about)
        self.why.setText(details.why)
        self.request_link.setVisible(details.request is not None)
        self.test_link.setVisible(details.verdict is not None)
        if details.verdict:
            need = details.verdict.test.need
            text = f"Open the test: {need.market}, HE {hour_ending(need.hour)}, {need.constraint}"
            room = self.scroller.viewport().width() - 20
            self.test_link.setText(literal(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)))
        self.flags.setText("\n".join(f"! {flag}" for flag in details.flags))
        self.flags.setVisible(bool(details.flags))
        self.costed.setText(details.costed)
        breaches = sum(bool(breach) for *_, breach in details.parameters.rows)
        self.breach_note.setVisible(bool(breaches))
        self.tabs.setTabText(1, f"Parameters ({breaches} !)" if breaches else "Parameters")
        self.tabs.setTabText(2, f"History ({len(details.history)})")
        self.history.setText("\n\n".join(details.history) or _NO_HISTORY)
        if not before or (before.curves, before.limits) != (details.curves, details.limits):
            self.plot.show_curves(details.curves, details.limits)
        for view, table in ((self.parameters, details.parameters), (self.costs, details.costs)):
            if view.table != table:
                view.set_table(table)
                view.fit_height(_ALL_ROWS)

    def _show_section(self) -> None:
        for at, section in enumerate(self._sections.values()):
            section.setVisible(at == self.tabs.currentIndex())

    def _open_test(self) -> None:
        if self.details and self.details.verdict:
            self.session.open_screen("tps", self.details.verdict)

    def _open_request(self) -> None:
        if self.details and self.details.request:
            self.session.open_screen("approvals", self.details.request)
