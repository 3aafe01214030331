"""Colours and display states, in one place. The values are in resources/themes.

    set_state(label, "capped")        # a label or a button; None is back to plain
    theme().colour("muted")           # for what paints itself,
    theme().state("alarm").fill       # which also repaints on
    theme().changed.connect(self.redraw)

Colour is never the only sign: put a word or a mark beside it.
"""

import tomllib
from functools import cache
from string import Template
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from resources import FOLDER

State = Literal["normal", "muted", "capped", "escaped", "waiting", "warning", "alarm", "stale", "info"]
"""`escaped` is failed but still on price, and `waiting` is for a person."""
THEMES = ("light", "dark")
_POINT_SIZE = 9
_ROLE = QPalette.ColorRole
_PALETTE = {
    "window": (_ROLE.Window,),
    "panel": (_ROLE.Base,),
    "stripe": (_ROLE.AlternateBase,),
    "field": (_ROLE.ToolTipBase,),
    "button": (_ROLE.Button,),
    "line": (_ROLE.Mid, _ROLE.Dark),
    "hover": (_ROLE.Light, _ROLE.Midlight),
    "text": (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText, _ROLE.ToolTipText, _ROLE.HighlightedText),
    "muted": (_ROLE.PlaceholderText,),
    "selection": (_ROLE.Highlight,),
    "focus": (_ROLE.Link, _ROLE.Accent),
}


class StateColours(NamedTuple):
    text: QColor
    fill: QColor


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._applied = False
        self._read(THEMES[0])

    def _read(self, name: str) -> None:
        values = tomllib.loads((FOLDER / "themes" / f"{name}.toml").read_text(encoding="utf-8"))
        self.name = name
        self._colours = {key: QColor(value) for key, value in values["colours"].items()}
        self._series = [QColor(value) for value in values["plot"]["series"]]
        self.states = {
            key: StateColours(text=QColor(s["text"]), fill=QColor(s["fill"])) for key, s in values["states"].items()
        }

    def colour(self, name: str) -> QColor:
        return self._colours[name]

    def state(self, name: State) -> StateColours:
        return self.states[name]

    def series(self, number: int) -> QColor:
        """The colour of a plot's nth curve or bar."""
        return self._series[number % len(self._series)]

    def use(self, name: str) -> None:
        """Restyle the whole application."""
        app = QApplication.instance()
        if not isinstance(app, QApplication) or (self._applied and name == self.name):
            return
        self._read(name if name in THEMES else THEMES[0])
        if not self._applied:
            app.setStyle("Fusion")  # the one style that obeys a palette on every platform
            font = app.font()
            font.setPointSize(_POINT_SIZE)
            app.setFont(font)
        self._applied = True
        app.setPalette(self._palette())
        app.setStyleSheet(self._style_sheet())
        self.changed.emit()

    def _palette(self) -> QPalette:
        palette = QPalette(self.colour("button"), self.colour("window"))
        for name, roles in _PALETTE.items():
            for role in roles:
                palette.setColor(role, self.colour(name))
        for role in (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, self.colour("disabled"))
        return palette

    def _style_sheet(self) -> str:
        template = Template((FOLDER / "themes" / "console.qss").read_text(encoding="utf-8"))
        colours = {name: colour.name() for name, colour in self._colours.items()}
        return template.substitute(colours, icons=(FOLDER / "icons").as_posix()) + "".join(
            f'QLabel[role][state="{name}"], QLabel[state="{name}"], QPushButton[role][state="{name}"],'
            f'QPushButton[state="{name}"], QFrame[state="{name}"], QFrame[state="{name}"] > QLabel'
            f"{{ color: {state.text.name()}; background: {state.fill.name()}; }}\n"
            for name, state in self.states.items()
        )


@cache
def theme() -> Theme:
    return Theme()


def set_state(widget: QWidget, state: State | None) -> None:
    """Show a label, a button or a frame in a display state."""
    if widget.property("state") != state:
        widget.setProperty("state", state)
        for styled in (widget, *widget.findChildren(QWidget)):
            styled.style().unpolish(styled)
            styled.style().polish(styled)
