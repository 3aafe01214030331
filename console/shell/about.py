"""The Help menu's dialogs, and the one for an error that we did not foresee."""

import sys
import threading
from collections.abc import Iterable
from types import TracebackType

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox, QWidget
from shiboken6 import isValid

from console.messages import tell
from console.state.tasks import poster
from console.widgets.boxes import column, row
from console.widgets.dialog import Dialog
from console.widgets.table import TableView
from console.widgets.text import button
from models.table import Column, Table
from models.version import VERSION
from services.logs import log_failure, log_path

_KEYS = [
    ("Arrows, Page Up, Page Down", "Move in a table or on the Board"),
    ("Tab, Shift+Tab", "Next and previous control"),
    ("Enter", "Open the selected row; on the Board, the test behind the cell"),
    ("Ctrl+A, Ctrl+C", "Select all rows; copy the selected rows for a spreadsheet"),
    ("Menu key", "Sort, copy or export a table"),
    ("Esc", "Clear a filter; close a dialog"),
]


def show_about(parent: QWidget) -> QMessageBox:
    return tell(
        parent,
        "About Offerdesk",
        f"Offerdesk {VERSION}\n\n"
        "A console for offer capping, the three pivotal supplier test, dual-fuel approvals and overrides.\n\n"
        "This is not PJM's software, and PJM has not reviewed or endorsed it. Its rules come from public documents; "
        "the manual lists the assumptions to confirm. Credits are estimates, not settlement.\n\n"
        "MIT licence. It uses Qt for Python under the LGPL.\n\n"
        f"Log: {log_path()}",
    )


class ShortcutList(Dialog):
    """Made from the menus' own actions, so that it cannot fall behind them."""

    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        super().__init__(parent, "Keyboard shortcuts")
        rows = [
            (action.shortcut().toString(QKeySequence.SequenceFormat.NativeText), action.iconText().rstrip("…"))
            for action in actions
            if not action.shortcut().isEmpty() and action.isVisible()
        ]
        self.table = TableView("shortcuts")
        self.table.set_table(Table([Column("keys", "Keys"), Column("does", "What they do")], rows + _KEYS))
        self.setLayout(column(self.table, row(None, button("Close", self.reject)), margin=12))
        self.resize(640, 600)


class ErrorDialog:
    """Logs what no one caught and tells the operator, with one dialog at a time however often it recurs."""

    def __init__(self) -> None:
        self.box: QMessageBox | None = None
        self._post = poster()

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda failure: self.report(failure.exc_type, failure.exc_value, None)

    def report(self, _: type[BaseException], error: BaseException | None, __: TracebackType | None) -> None:
        if error is not None:
            summary = log_failure(error)
            self._post(lambda: self._show(summary))  # later: it may have been raised while painting

    def _show(self, summary: str) -> None:
        if self.box is None or not isValid(self.box) or not self.box.isVisible():
            text = (
                f"{summary}\n\nWhat was stored is safe. If the display looks wrong, close Offerdesk and open it again."
            )
            self.box = tell(None, "Offerdesk hit a fault of its own", text)
