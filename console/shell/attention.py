"""What needs the dispatcher now: one line of a fixed height, so that nothing under it ever moves."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QStyle, QStyleOptionButton, QWidget

from console.widgets.boxes import row
from console.widgets.text import literal, set_tip
from console.widgets.theme import State, set_state

Call = Callable[[], object]


class Item(QPushButton):
    """A count that leads to its screen. It shortens its text before it would widen the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "chip")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setAutoDefault(True)  # so that Enter presses it
        self.leads_to: Call | None = None
        self.clicked.connect(self._follow)

    def say(self, text: str, state: State | None = None, clicked: Call | None = None, hint: str = "") -> None:
        """Without text it is hidden. Keep `state` for the abnormal."""
        self.setText(literal(text))
        self.setVisible(bool(text))
        self.leads_to = clicked
        set_tip(self, f"{text}\n{hint}".strip())
        set_state(self, state)

    def _follow(self) -> None:
        if self.leads_to:
            self.leads_to()

    def minimumSizeHint(self) -> QSize:
        return QSize(min(self.sizeHint().width(), 90), self.sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionButton()
        self.initStyleOption(option)
        if self.width() < self.sizeHint().width():
            option.text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() - 16)
        with QPainter(self) as painter:
            self.style().drawControl(QStyle.ControlElement.CE_PushButton, option, painter, self)


class AttentionStrip(QFrame):
    def __init__(self, events: QWidget) -> None:
        super().__init__()
        self.setObjectName("attention")
        self.items: dict[str, Item] = {}
        self._row = row(spacing=4)
        self.setLayout(row((events, 1), self._row, margin=4, spacing=12))

    def set_item(
        self, key: str, text: str, state: State | None = None, clicked: Call | None = None, hint: str = ""
    ) -> None:
        """Add an item, or change the one with this key."""
        if key not in self.items:
            self.items[key] = Item()
            self._row.addWidget(self.items[key])
        self.items[key].say(text, state, clicked, hint)
