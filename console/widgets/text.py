"""Plain text. Qt guesses that a string with a tag in it is HTML, so labels and tooltips are made here."""

import html
from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from console.widgets.theme import State, set_state
from services.manual import explained

LabelRole = Literal["title", "heading", "muted", "chip", "note"]
_SHORT_TIP = 70


class ExplainedLabel(QLabel):
    """Pointing at it explains the rule numbers and codes in its text."""

    def setText(self, text: str) -> None:
        super().setText(text)
        set_tip(self, explained(text))


def label(text: str = "", role: LabelRole | None = None, *, wrap: bool = False, state: State | None = None) -> QLabel:
    """A label that wraps can be selected and copied."""
    made = ExplainedLabel() if wrap or role == "note" else QLabel()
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

    def __init__(self, text: str = "", role: LabelRole | None = None) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        set_tip(self, f"{text}\n\n{explained(text)}".strip())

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


def button(
    text: str, clicked: Callable[[], object], hint: str = "", role: Literal["link", "chip"] | None = None
) -> QPushButton:
    """Pass users' text through `literal`."""
    made = QPushButton(text)
    made.setAutoDefault(role is not None)  # Enter follows a link, but leaves a dialog's default button alone
    made.setProperty("role", role)
    set_tip(made, hint)
    made.clicked.connect(lambda: clicked())
    return made


def keep_keyboard_from(*buttons: QPushButton) -> None:
    """For buttons that go once clicked. Qt would pass the keyboard on to any control, such as the day before's."""
    for each in buttons:
        each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
