"""The key to an HourGrid's marks, drawn as the grid draws them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from console.widgets.hour_marks import Mark, stamp
from console.widgets.theme import theme

_WIDTH, _GAP = 28, 10


class KeyEntry(NamedTuple):
    mark: Mark
    meaning: str
    projected: bool = False


class HourKey(QWidget):
    def __init__(self, entries: Sequence[KeyEntry]) -> None:
        super().__init__()
        self.entries = entries
        self._line = self.fontMetrics().height() + 5
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def _places(self, width: int) -> Iterator[tuple[int, int]]:
        x = y = 0
        for entry in self.entries:
            needs = _WIDTH + 3 + self.fontMetrics().horizontalAdvance(entry.meaning)
            if x and x + needs > width:
                x, y = 0, y + self._line
            yield x, y
            x += needs + _GAP

    def heightForWidth(self, width: int) -> int:
        return max(y for _, y in self._places(width)) + self._line

    def sizeHint(self) -> QSize:
        return QSize(200, self._line)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme().colour("muted"))
            for (mark, meaning, projected), (x, y) in zip(self.entries, self._places(self.width()), strict=True):
                painter.fillRect(x, y + 1, _WIDTH, self._line - 2, theme().colour("panel"))
                painter.drawPixmap(x, y, stamp(mark, projected, _WIDTH, self._line, self.devicePixelRatioF()))
                painter.drawText(x + _WIDTH + 3, y, self.width(), self._line, Qt.AlignmentFlag.AlignVCenter, meaning)
