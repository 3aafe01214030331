"""Dialogs that block nothing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

_SHARE_OF_SCREEN = 0.88  # its frame needs room too


def to_front(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()


class Dialog(QDialog):
    """A window like any other, so that the operator can look something up behind it. It is deleted once it closes."""

    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(title)
        self.finished.connect(self.deleteLater)

    def open(self) -> None:
        self.resize(self.size().boundedTo(self.screen().availableSize() * _SHARE_OF_SCREEN))
        to_front(self)
