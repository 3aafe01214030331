"""Message boxes. Their text is always plain, and they block nothing."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

_unowned: list[QMessageBox] = []
"""A box without a parent would be freed as soon as it was shown."""


def _box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent or QApplication.activeWindow())
    if box.parent() is None:
        _unowned[:] = [box]
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setModal(False)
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
    box.show()
    return box


def confirm(parent: QWidget, title: str, consequence: str, verb: str, then: Callable[[], object]) -> QMessageBox:
    """State a consequence, and call `then` if the operator presses the button named `verb`. Returns at once."""
    box = _box(parent, title, consequence)
    box.addButton(verb.replace("&", "&&"), QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: then())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.show()
    return box


class WaitNotice:
    """For work that has no form or bar of its own in which to say what it is waiting for."""

    def __init__(self, parent: QWidget, cancel: Callable[[], object]) -> None:
        self._parent, self._cancel = parent, cancel
        self._box: QMessageBox | None = None

    def show(self, why: str) -> None:
        if self._box is None:
            self._box = _box(self._parent, "Waiting", why)
            self._box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
            self._box.setStandardButtons(QMessageBox.StandardButton.Cancel)
            self._box.finished.connect(lambda _: self._cancel())  # however the operator closes it
            self._box.show()
        self._box.setText(why)

    def close(self) -> None:
        if self._box:
            self._box.hide()
            self._box.deleteLater()
