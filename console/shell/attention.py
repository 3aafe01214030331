"""What needs the dispatcher now: the strip of counts, and the notices under it."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QPushButton, QStyle, QStyleOptionButton, QWidget

from console.widgets.boxes import column, row
from console.widgets.text import button, label, literal, set_tip
from console.widgets.theme import State, set_state

Call = Callable[[], object]


class Item(QPushButton):
    """A count that leads to its screen. It shortens its text before it would widen the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "chip")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAutoDefault(True)  # so that Enter presses it
        self.leads_to: Call | None = None
        self.clicked.connect(self._follow)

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
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("attention")
        self.items: dict[str, Item] = {}
        self._row = row(spacing=4)
        self.right = row()
        self.setLayout(row(self._row, None, self.right, margin=4))

    def set_item(
        self, key: str, text: str, state: State | None = None, clicked: Call | None = None, hint: str = ""
    ) -> None:
        """Add an item, or change the one with this key. Without text it is hidden. Keep `state` for the abnormal."""
        if key not in self.items:
            self.items[key] = Item()
            self.items[key].setSizePolicy(self.sizePolicy())
            self._row.addWidget(self.items[key])
        item = self.items[key]
        item.setText(literal(text))
        item.setVisible(bool(text))
        item.leads_to = clicked
        set_tip(item, f"{text}\n{hint}".strip())
        set_state(item, state)


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.action: Call | None = None
        self.text = label(role="heading", wrap=True)
        self.action_button = button("", self._act)
        self.dismiss_button = button("Dismiss", self.hide)
        layout = row((self.text, 1), self.action_button, self.dismiss_button)
        layout.setContentsMargins(12, 4, 6, 4)
        self.setLayout(layout)

    def _act(self) -> None:
        if self.action:
            self.action()


class Notices(QWidget):
    """Banners across the window, above every screen."""

    def __init__(self) -> None:
        super().__init__()
        self.banners: dict[str, Notice] = {}
        self._column = column(spacing=1)
        self.setLayout(self._column)

    def post(
        self,
        key: str,
        text: str,
        state: State = "warning",
        action: tuple[str, Call] | None = None,
        lasting: bool = False,
    ) -> None:
        """Show a banner, or change the one with this key. `action` is a button's text and what it does. A `lasting`
        banner cannot be dismissed: withdraw it when it is no longer true."""
        if key not in self.banners:
            self.banners[key] = Notice()
            self._column.addWidget(self.banners[key])
        banner = self.banners[key]
        banner.text.setText(text)
        banner.action = action[1] if action else None
        banner.action_button.setText(action[0] if action else "")
        banner.action_button.setVisible(action is not None)
        banner.dismiss_button.setVisible(not lasting)
        set_state(banner, state)
        banner.show()

    def withdraw(self, key: str) -> None:
        if key in self.banners:
            self.banners[key].hide()

    def text(self, key: str) -> str | None:
        """What a banner says, if it is up."""
        banner = self.banners.get(key)
        return banner.text.text() if banner and not banner.isHidden() else None
