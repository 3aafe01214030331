"""The look of one hour's cell. Each is drawn once and then stamped, since a Board shows a thousand at a time."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPixmap

from console.widgets.plot import faded
from console.widgets.theme import State, theme

_PROJECTED_ALPHA = 90


class Mark(Protocol):
    @property
    def text(self) -> str: ...
    @property
    def state(self) -> State: ...
    @property
    def solid(self) -> bool:
        """False for what is only indicative: it gets no fill."""


class PlainMark(NamedTuple):
    text: str
    state: State = "normal"
    solid: bool = True


class HourRow(NamedTuple):
    key: Hashable
    title: str
    detail: str
    marks: Sequence[Mark | None]
    figures: Sequence[float | None] = ()  # one for each hour: the selected hour's stands beside the title
    flagged: bool = False
    settled: bool = False  # its hours still to come are not projections


class Total(NamedTuple):
    """A line under the hours' headings."""

    caption: str
    texts: Sequence[str]


def stamp(mark: Mark, projected: bool, width: int, height: int, scale: float) -> QPixmap:
    return _stamp(mark.text, mark.state, mark.solid, projected, width, height, scale, theme().name)


@lru_cache(maxsize=512)
def _stamp(
    text: str, state: State, solid: bool, projected: bool, width: int, height: int, scale: float, _: str
) -> QPixmap:
    picture = QPixmap(round(width * scale), round(height * scale))
    picture.setDevicePixelRatio(scale)
    picture.fill(Qt.GlobalColor.transparent)
    colours, area = theme().state(state), QRectF(1, 2, width - 2, height - 4)
    urgent = state in ("waiting", "alarm")
    font = QFont()
    font.setPointSizeF(font.pointSizeF() - (1 if width >= 34 else 1.5))
    font.setItalic(projected and solid and not urgent)
    font.setBold(urgent)
    ink: QColor = theme().colour("text" if solid or state != "normal" else "muted")
    with QPainter(picture) as painter:
        if urgent or (solid and not projected):
            painter.fillRect(area, colours.fill)
            ink = colours.text
        elif solid:
            painter.fillRect(area, theme().colour("panel"))
            painter.fillRect(area, faded(colours.fill, _PROJECTED_ALPHA))
            painter.setPen(QPen(colours.fill, 1))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        elif state != "normal":
            painter.fillRect(QRectF(area.left() + 2, area.bottom() - 2, area.width() - 4, 2), colours.fill)
        painter.setFont(font)
        painter.setPen(ink)
        painter.translate(area.center())
        painter.scale(min((area.width() - 2) / max(QFontMetricsF(font).horizontalAdvance(text), 1), 1.0), 1.0)
        painter.drawText(QRectF(-100, -height / 2, 200, height), Qt.AlignmentFlag.AlignCenter, text)
    return picture
