"""A legend that sits beside what it explains, so that it hides nothing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from console.widgets.theme import theme

_SAMPLE = 26
_GAP = 12


class Entry(NamedTuple):
    name: str
    sample: QPen | QColor
    """A pen shows as a line, a colour as a patch."""
    stressed: bool = False


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.setAccessibleName("Legend: " + ", ".join(entry.name for entry in entries))
        self.updateGeometry()
        self.update()

    def _placed(self, width: int) -> Iterator[tuple[Entry, QFont, QRect]]:
        x, y, height = 0, 0, self.fontMetrics().height() + 3
        for entry in self.entries:
            font = QFont(self.font())
            font.setBold(entry.stressed)
            needs = _SAMPLE + 6 + QFontMetrics(font).horizontalAdvance(entry.name)
            if x and x + needs > width:
                x, y = 0, y + height
            yield entry, font, QRect(x, y, needs, height)
            x += needs + _GAP

    def heightForWidth(self, width: int) -> int:
        return max((area.bottom() + 1 for _, _, area in self._placed(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height() + 3 if self.entries else 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for entry, font, area in self._placed(self.width()):
                middle = area.center().y() + 1
                if isinstance(entry.sample, QPen):
                    painter.setPen(entry.sample)
                    painter.drawLine(area.left() + 2, middle, area.left() + _SAMPLE - 2, middle)
                else:
                    painter.fillRect(area.left() + 8, middle - 5, _SAMPLE - 8, 10, entry.sample)
                painter.setFont(font)
                painter.setPen(theme().colour("text"))
                painter.drawText(area.adjusted(_SAMPLE + 4, 0, 4, 0), Qt.AlignmentFlag.AlignVCenter, entry.name)
