"""Plain text. Qt guesses that a string with a tag in it is HTML, so labels, tooltips and messages are made here."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox, QPushButton, QWidget

from console.widgets.theme import set_state

_SHORT_TIP = 70
_unowned: list[QMessageBox] = []
"""A box without a parent would be freed as soon as it was shown."""


def label(text: str = "", role: str | None = None, *, wrap: bool = False, state: str | None = None) -> QLabel:
    """`role` is title, heading, muted, chip or note. A label that wraps can be selected and copied."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    if wrap or role == "note":
        made.setWordWrap(True)
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    set_state(made, state)
    return made


class ShortLabel(QLabel):
    """One line that gives way when space is short: it ends in an ellipsis, and its tooltip has the whole."""

    def __init__(self, text: str = "", role: str | None = None) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        set_tip(self, text)

    def minimumSizeHint(self) -> QSize:
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), 60), hint.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        if self.wordWrap():  # it has been given more lines
            super().paintEvent(event)
            return
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def tip(text: str) -> str:
    """Text made safe for a tooltip, which has no plain mode. Long text wraps."""
    spacing = "pre" if max(map(len, text.split("\n"))) <= _SHORT_TIP else "pre-wrap"
    return f"<p style='white-space:{spacing}'>{html.escape(text)}</p>" if text else ""


def set_tip(target: QWidget | QAction, text: str) -> None:
    target.setToolTip(tip(text))


def literal(text: str) -> str:
    """Text for a button, a tab or a menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def allow(control: QWidget | QAction, why_not: str | None, hint: str = "") -> None:
    """Enable a control, or disable it and say why."""
    control.setEnabled(not why_not)
    set_tip(control, why_not or hint)


def button(text: str, clicked: Callable[[], object], hint: str = "", role: str | None = None) -> QPushButton:
    """`role` is link or chip. Pass users' text through `literal`."""
    made = QPushButton(text)
    made.setAutoDefault(role is not None)  # Enter follows a link, but leaves a dialog's default button alone
    made.setProperty("role", role)
    set_tip(made, hint)
    made.clicked.connect(lambda: clicked())
    return made


def _box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent or QApplication.activeWindow())
    if box.parent() is None:
        _unowned[:] = [box]
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, title: str, text: str, details: str = "") -> QMessageBox:
    """Show a message, and return at once."""
    box = _box(parent, title, text)
    box.setDetailedText(details)
    box.setStandardButtons(QMessageBox.StandardButton.Close)
    box.open()
    return box


def confirm(parent: QWidget, title: str, consequence: str, verb: str, then: Callable[[], object]) -> QMessageBox:
    """State a consequence, and call `then` if the operator presses the button named `verb`. Returns at once."""
    box = _box(parent, title, consequence)
    box.addButton(literal(verb), QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: then())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.open()
    return box
