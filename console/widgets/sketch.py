"""Lines, rules and captions on a plot, as one item. pyqtgraph takes about 2 ms to make and add each item of its own."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

_DOT = 3.5


def _points(xs: Sequence[float], ys: Sequence[float]) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in zip(xs, ys, strict=True)])


class Sketch(pg.GraphicsObject):  # type: ignore[misc]
    """It is as large as the plot's frame, and is drawn in the order: areas, rules, lines, dots, captions."""

    def __init__(self, box: Any) -> None:
        super().__init__()
        self._box = box
        self.clear()
        self.setParentItem(box)
        self.setZValue(10)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        box.sigResized.connect(self._resized)

    def clear(self) -> None:
        self._areas: list[tuple[QPolygonF, QColor]] = []
        self._rules: list[tuple[float, bool, QPen]] = []
        self._lines: list[tuple[QPolygonF, QPen, float]] = []
        self._dots: list[tuple[QPolygonF, QColor]] = []
        self._captions: list[tuple[str, QPointF, tuple[float, float], QColor, QColor]] = []
        self.update()

    def area(self, xs: Sequence[float], ys: Sequence[float], level: float, fill: QColor) -> None:
        self._areas.append((_points([xs[0], *xs, xs[-1]], [level, *ys, level]), fill))

    def rule(self, at: float, vertical: bool, pen: QPen) -> None:
        self._rules.append((at, vertical, pen))

    def line(self, xs: Sequence[float], ys: Sequence[float], pen: QPen, nudge: float = 0.0) -> None:
        """`nudge` moves it so many pixels up and to the left, off another that it would lie on."""
        self._lines.append((_points(xs, ys), pen, nudge))

    def dots(self, xs: Sequence[float], ys: Sequence[float], colour: QColor) -> None:
        self._dots.append((_points(xs, ys), colour))

    def caption(self, text: str, at: QPointF, anchor: tuple[float, float], colour: QColor, ground: QColor) -> None:
        """`anchor` is the point of the text that lies at `at`, from (0, 0) at its top left to (1, 1)."""
        self._captions.append((text, at, anchor, colour, ground))

    def _resized(self) -> None:
        self.prepareGeometryChange()

    def boundingRect(self) -> QRectF:
        return QRectF(self._box.rect())

    def paint(self, painter: QPainter, *_: object) -> None:
        frame, place = self.boundingRect(), self._box.childTransform()
        painter.setPen(Qt.PenStyle.NoPen)
        for corners, fill in self._areas:
            painter.setBrush(fill)
            painter.drawPolygon(place.map(corners))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for value, vertical, pen in self._rules:
            at = place.map(QPointF(value, value))
            painter.setPen(pen)
            if vertical:
                painter.drawLine(QPointF(at.x(), 0), QPointF(at.x(), frame.height()))
            else:
                painter.drawLine(QPointF(0, at.y()), QPointF(frame.width(), at.y()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for corners, pen, nudge in self._lines:
            painter.setPen(pen)
            painter.drawPolyline(place.map(corners).translated(-nudge, -nudge))
        painter.setPen(Qt.PenStyle.NoPen)
        for centres, colour in self._dots:
            painter.setBrush(colour)
            for centre in place.map(centres).toList():
                painter.drawEllipse(centre, _DOT, _DOT)
        for text, point, (across, down), colour, ground in self._captions:
            size, at = painter.fontMetrics().size(0, text), place.map(point)
            width, height = size.width() + 8, size.height() + 4
            left = max(min(at.x() - across * width, frame.width() - width), 0)
            area = QRectF(left, at.y() - down * height, width, height)
            painter.fillRect(area.adjusted(2, 2, -2, -2), ground)
            painter.setPen(colour)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)
