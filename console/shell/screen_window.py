"""A screen in a window of its own, for another monitor."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFrame, QMainWindow

from console.screens.base import BaseScreen
from console.shell.clock import Clock
from console.shell.confirmation import Confirmation
from console.state.session import Session
from console.widgets.boxes import column, holding, row
from console.widgets.cells import spoken_day
from console.widgets.text import ShortLabel, button, label


class ScreenWindow(QMainWindow):
    """It shows the day, the time and the rule set that the main window does, and says which."""

    closed = Signal()

    def __init__(self, session: Session, screen: BaseScreen, title: str) -> None:
        super().__init__()
        self._session, self.page = session, screen
        self.setWindowTitle(f"{title} — Offerdesk")
        self.day, self.clock, self.rules = label(role="heading"), Clock(session), ShortLabel(role="muted")
        back = button("Put back", self.close, "Into the main window")
        header = QFrame()
        header.setObjectName("header")
        header.setLayout(row(label(title, "title"), self.day, self.clock, self.rules, None, back, margin=6, spacing=12))
        self.setCentralWidget(holding(column(header, (screen, 1), spacing=0)))
        self.statusBar().setSizeGripEnabled(False)
        self.confirmation = Confirmation(self, session)
        screen.show()
        screen.setFocus()
        self.clock.mode.leads_to = session.go_live
        session.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        if (session := self._session).loaded:
            self.day.setText(spoken_day(session.day))
            in_force = session.rules.name == session.settings.rules
            self.rules.setText(session.rules.title + ("" if in_force else ", NOT IN FORCE"))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()
