"""What every screen shares. A screen is a class named `Screen`, in its folder's screen.py.

class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = TableView("submissions", "No submissions on this day.", keys=("file", "line"))
        self.setLayout(column(self.table, margin=MARGIN))

    def refresh(self) -> None:
        view = self.session.view
        self.work_out(lambda progress: submissions(view), self.table.set_table)
"""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from console.state.session import Place, Session
from console.state.tasks import Latest
from models.progress import Progress

T = TypeVar("T")
MARGIN = 8


class BaseScreen(QWidget):
    """Build the widgets in `__init__`, and fill them in `refresh`.

    Named splitters, and tables' sorts and column widths, are remembered without more ado.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._shown_number = 0
        self._latest = Latest(self)
        self._following = False
        session.changed.connect(self._changed)
        session.selected.connect(self._follow_selection)
        session.minute_passed.connect(self.tick_if_shown)

    def refresh(self) -> None:
        """Show `session.view`. Called when the screen is on show and the session has changed, once a view exists."""

    def tick(self) -> None:
        """Called when the clock's minute changes while the screen is on show. For countdowns."""

    def reveal(self, target: Any) -> None:
        """Go to what `session.open_screen(name, target)` asked for. `refresh` has been called first."""

    def place(self) -> Place | None:
        """The resource that is selected, with which the Desk menu's forms begin."""
        return None

    def follow(self, place: Place) -> None:
        """Go to what was selected in another window, without taking the keyboard."""

    def share(self, place: Place | None) -> None:
        """The operator has selected this, for the screens in other windows to follow."""
        if place and not self._following and self.isActiveWindow():
            self.session.select(place, self)

    def _follow_selection(self, screen: QWidget) -> None:
        if screen is not self and self.isVisible() and self.session.loaded and self.session.selection:
            self._following = True
            try:
                self.follow(self.session.selection)
            finally:
                self._following = False

    def shut_down(self) -> None:
        """The window is closing: stop any process of your own. Tasks are cancelled for you."""

    def work_out(self, work: Callable[[Progress], T], show: Callable[[T], object]) -> None:
        """Do `work` off the window's thread, then `show` its result. Of several that wait, only the newest runs."""
        self._latest.run(work, show)

    def catch_up(self) -> None:
        if self.session.loaded and self._shown_number != self.session.changes:
            self._shown_number = self.session.changes
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()
        self.tick_if_shown()

    def _changed(self) -> None:
        if self.isVisible():
            self.catch_up()

    def tick_if_shown(self) -> None:
        if self.isVisible() and self.session.loaded:
            self.catch_up()
            self.tick()
