"""The line above the Board that says which resources another screen picked, with the way back to all of them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QWidget

from console.state.session import Subset
from console.widgets.boxes import row
from console.widgets.text import ShortLabel, button
from console.widgets.theme import set_state


class SubsetBar(QFrame):
    changed = Signal()

    def __init__(self, screen: QWidget) -> None:
        """Escape clears it from anywhere on `screen`."""
        super().__init__()
        self.subset: Subset | None = None
        self.title = ShortLabel(role="heading")
        self.clear_button = button("Show all resources (Esc)", self.clear)
        self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), screen, self.clear)
        self._escape.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self._escape.setEnabled(False)
        layout = row((self.title, 1), self.clear_button)
        layout.setContentsMargins(8, 2, 2, 2)
        self.setLayout(layout)
        set_state(self, "info")
        self.hide()

    def show_subset(self, subset: Subset | None) -> None:
        if subset != self.subset:
            self.subset = subset
            self.title.setText(subset.title if subset else "")
            self.setVisible(subset is not None)
            self._escape.setEnabled(subset is not None)
            self.changed.emit()

    def clear(self) -> None:
        self.show_subset(None)
