"""A sentence that takes room only while there is something to say."""

from PySide6.QtCore import Qt

from console.widgets.text import ExplainedLabel
from console.widgets.theme import State, set_state


class Note(ExplainedLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setProperty("role", "note")
        self.setWordWrap(True)
        self.hide()

    def say(self, text: str | None, state: State | None = None) -> None:
        self.setText(text or "")
        set_state(self, state)
        self.setVisible(bool(text))
