"""Dialogs that block nothing."""

from PySide6.QtCore import QPoint, QRect, Qt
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
        room = self.screen().availableGeometry()
        fitted = self.size().boundedTo(room.size() * _SHARE_OF_SCREEN)
        if fitted != self.size():  # a window manager would centre it on its parent, with its title bar off the top
            self.move(room.center() - QRect(QPoint(), fitted).center())
        self.resize(fitted)
        to_front(self)
