"""The Resource panel: why a resource is on its schedule in an hour, with all that the choice rested on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLabel, QScrollArea

from console.screens.board.details import Details, details_of
from console.screens.board.sections import Sections
from console.state.session import Place, Session
from console.widgets.boxes import column, holding, row
from console.widgets.curves import CurvePlot
from console.widgets.text import ShortLabel, button, label, set_tip
from console.widgets.theme import set_state
from models.hours import hour_ending

_NARROWEST, _WIDEST = 440, 640
_LOWEST_PLOT = 200


class ResourcePanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.details: Details | None = None
        self._plotted: object = None
        self.name, self.hour = ShortLabel(role="title"), label(role="heading")
        self.headline = label(role="chip")
        self.about = label(role="muted", wrap=True)
        self.cause, self.margin, self.ends = label(wrap=True), label(wrap=True), label(wrap=True)
        self._captions: dict[QLabel, QLabel] = {}
        reason = QGridLayout()
        reason.setVerticalSpacing(3)
        reason.setHorizontalSpacing(10)
        reason.setColumnStretch(1, 1)
        for number, (caption, line) in enumerate(
            {"Cause": self.cause, "Margin": self.margin, "Ends": self.ends}.items()
        ):
            self._captions[line] = label(caption, "heading")
            reason.addWidget(self._captions[line], number, 0, Qt.AlignmentFlag.AlignTop)
            reason.addWidget(line, number, 1, Qt.AlignmentFlag.AlignTop)
        self.test_link = button("Open the test", self.open_test, role="link")
        self.what_if_link = button("What if…", self.open_what_if, "Try a change on this resource and hour", "link")
        self.request_link = button("Open its fuel-switch request", self.open_request, role="link")
        links = row(self.test_link, self.what_if_link, self.request_link, None, spacing=16)
        self.configuration = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.configuration.setAccessibleName("Configuration")
        self.configuration.activated.connect(self._configuration_chosen)
        self._configuring = holding(row(label("Configuration", "muted"), self.configuration, None))
        self.plot = CurvePlot("It has no curve in this hour.")
        self.sections = Sections()
        self.sections.curves_changed.connect(self._draw)
        body = column(self.about, reason, links, self._configuring, self.plot, self.sections, None, spacing=4)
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
        self.setMinimumWidth(_NARROWEST)
        self.setMaximumWidth(_WIDEST)
        self.content.hide()

    def show_place(self, place: Place | None) -> None:
        """A combined cycle stays on the configuration that was chosen for it."""
        shown = self.details
        self._show(place, shown.configuration if shown and place and shown.name == place.resource else None)

    def follow_link(self) -> None:
        if self.details and self.details.request:
            self.open_request()
        else:
            self.open_test()

    def open_test(self) -> None:
        if self.details and self.details.verdict:
            self.session.open_screen("tps", self.details.verdict)

    def open_what_if(self) -> None:
        if self.details:
            self.session.open_screen("review", Place(resource=self.details.name, hour=self.details.hour))

    def open_request(self) -> None:
        if self.details and self.details.request:
            self.session.open_screen("approvals", self.details.request)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.plot.setFixedHeight(max(self.height() * 3 // 8, _LOWEST_PLOT))

    def _configuration_chosen(self) -> None:
        if self.details:
            self._show(Place(resource=self.details.name, hour=self.details.hour), self.configuration.currentData())

    def _show(self, place: Place | None, configuration: str | None) -> None:
        session, before = self.session, self.details
        if place is None or place.hour is None:
            self.details = None
        else:
            self.details = details_of(session.view, place.resource, place.hour, session.lines.waiting, configuration)
        self.content.setVisible(self.details is not None)
        self.empty.setVisible(self.details is None)
        if self.details:
            self._show_reason(self.details)
            if before is None or before.configurations != self.details.configurations:
                self._list_configurations(self.details.configurations)
            self.configuration.setCurrentIndex(self.configuration.findData(self.details.configuration))
            self.sections.show_details(session.view, self.details)
            self._draw()

    def _show_reason(self, details: Details) -> None:
        projected = details.hour > self.session.moment
        self.name.setText(details.name)
        self.hour.setText(f"HE {hour_ending(details.hour)}{', projected' if projected else ''}")
        self.headline.setText(details.headline)
        set_state(self.headline, details.state)
        self.about.setText(details.about)
        reason = details.reason
        for line, text in ((self.cause, reason.cause), (self.margin, reason.margin), (self.ends, reason.ends)):
            line.setText(text)
            line.setVisible(bool(text))
            self._captions[line].setVisible(bool(text))
        self.request_link.setVisible(details.request is not None)
        self.test_link.setVisible(details.verdict is not None)
        if details.verdict:
            need = details.verdict.test.need
            which = f"{need.constraint}, {need.market}, HE {hour_ending(need.hour)}"
            set_tip(self.test_link, f"{which}. Enter on the Board opens it too.")

    def _list_configurations(self, names: list[str]) -> None:
        self.configuration.clear()
        for number, name in enumerate(names):
            self.configuration.addItem(name if number else f"{name} (costed on this)", name)
        self._configuring.setVisible(bool(names))

    def _draw(self) -> None:
        if self.details:
            curves, limits = self.sections.curves or self.details.curves, self.details.limits
            if (curves, limits) != self._plotted:
                self._plotted = (curves, limits)
                self.plot.show_curves(curves, limits)
