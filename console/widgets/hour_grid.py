"""Things by hour: the Board's resources, and the TPS screen's constraints.

It paints its cells itself. Through Qt's delegate each would cost seven calls of `data()`.
"""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QFont, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QWidget

from console.widgets.hour_cells import GUTTER, Captions, HourCells
from console.widgets.hour_marks import HourRow
from console.widgets.theme import theme
from models.hours import hour_ending

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter


def _small(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() - 1)
    return small


def _line_height(widget: QWidget) -> int:
    return widget.fontMetrics().height() + 2


class NameHeader(QHeaderView):
    def __init__(self, grid: HourCells) -> None:
        super().__init__(Qt.Orientation.Vertical, grid)
        self._grid = grid
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(self._grid.title_width + self._grid.detail_width + self._grid.figure_width, 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grid.go_to(self.logicalIndexAt(event.position().toPoint()), self._grid.chosen_column())
        self._grid.setFocus()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._grid.customContextMenuRequested.emit(self._grid.viewport().mapFromGlobal(event.globalPos()))

    def paintEvent(self, event: QPaintEvent) -> None:
        grid, colours, metrics = self._grid, theme(), self.fontMetrics()
        height, titles, details = self.defaultSectionSize(), grid.title_width, grid.detail_width
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), colours.colour("panel"))
            for row, top, selected in grid.visible_rows(event.rect()):
                if selected:
                    painter.fillRect(0, top, self.width(), height, colours.colour("selection"))
                painter.setPen(colours.colour("text"))
                if row.flagged:
                    painter.drawText(2, top, GUTTER, height, _LEFT, "•")
                title = metrics.elidedText(row.title, Qt.TextElideMode.ElideMiddle, titles - GUTTER - 2)
                painter.drawText(GUTTER, top, titles - GUTTER, height, _LEFT, title)
                if details:
                    painter.setPen(colours.colour("muted"))
                    detail = metrics.elidedText(row.detail, Qt.TextElideMode.ElideRight, details - 10)
                    painter.drawText(titles + 6, top, details - 6, height, _LEFT, detail)
                if row.figures:
                    self._paint_figure(painter, row, QRect(titles + details, top, grid.figure_width - 6, height))
            painter.fillRect(self.width() - 1, 0, 1, self.height(), colours.colour("line"))

    def _paint_figure(self, painter: QPainter, row: HourRow, area: QRect) -> None:
        """That of the selected hour. Where it has none, the day's greatest, in brackets."""
        figure = row.figures[self._grid.chosen_column()]
        painter.setPen(theme().colour("muted" if figure is None else "text"))
        if figure is not None:
            painter.drawText(area, _RIGHT, f"{figure:,.0f}")
        elif most := max(filter(None, row.figures), default=None):
            painter.drawText(area.adjusted(-4, 0, 4, 0), _RIGHT, f"({most:,.0f})")


class HourHeader(QHeaderView):
    """Where the clock stands, the hours ending, and the lines of totals."""

    def __init__(self, grid: HourCells, totals: int) -> None:
        super().__init__(Qt.Orientation.Horizontal, grid)
        self._grid, self._lines = grid, 2 + totals
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(1)

    def sizeHint(self) -> QSize:
        return QSize(0, self._lines * _line_height(self) + 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        grid, colours, line = self._grid, theme(), _line_height(self)
        bold = QFont(self.font())
        bold.setBold(True)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), colours.colour("window"))
            for at, hour in enumerate(grid.hours):
                cell = QRect(self.sectionViewportPosition(at), line, self.sectionSize(at), line)
                current = at == grid.time.current
                if current:
                    painter.fillRect(cell, colours.colour("text"))
                painter.setPen(colours.colour("panel" if current else "text"))
                painter.setFont(bold if current else self.font())
                painter.drawText(cell, _CENTRE, hour_ending(hour))
                painter.setFont(_small(self.font()))
                painter.setPen(colours.colour("muted"))
                for number, total in enumerate(grid.totals, 1):
                    painter.drawText(cell.translated(0, number * line), _CENTRE, total.texts[at])
            self._paint_time(painter, line)
            painter.fillRect(0, self.height() - 1, self.width(), 1, colours.colour("line"))

    def _paint_time(self, painter: QPainter, line: int) -> None:
        grid, time = self._grid, self._grid.time
        painter.setPen(theme().colour("muted"))
        if time.current is not None:
            painter.drawText(QRect(grid.edge(time.current) - 20, 0, grid.hour_width + 40, line), _CENTRE, "now")
        if time.first_open is not None:
            x = grid.edge(time.first_open)
            grid.paint_lock(painter, self.height())
            painter.setPen(theme().colour("muted"))
            room, said = self.width() - x - 6, f"{time.lock_minutes}-minute lock"
            choices = (f"{said}: offers are open from here", said, "lock")
            fitting = next((text for text in choices if painter.fontMetrics().horizontalAdvance(text) <= room), "")
            painter.drawText(QRect(x + 5, 0, room, line), _LEFT, fitting)


class Corner(QWidget):
    def __init__(self, grid: HourCells) -> None:
        super().__init__(grid)
        self._grid = grid

    def paintEvent(self, event: QPaintEvent) -> None:
        header = self._grid.horizontalHeader()  # whose font is not ours on Windows, which has one for tables
        grid, colours, line = self._grid, theme(), _line_height(header)
        title, detail, figure = grid.captions
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.colour("window"))
            painter.fillRect(0, self.height() - 1, self.width(), 1, colours.colour("line"))
            painter.setPen(colours.colour("text"))
            painter.setFont(header.font())
            painter.drawText(GUTTER, line, grid.title_width, line, _LEFT, title)
            if grid.detail_width:
                painter.drawText(grid.title_width + 6, line, grid.detail_width, line, _LEFT, detail)
            painter.drawText(0, line, self.width() - 6, line, _RIGHT, figure or "HE")
            painter.setFont(_small(header.font()))
            painter.setPen(colours.colour("muted"))
            if figure and grid.hours:
                chosen = grid.hours[min(grid.chosen_column(), len(grid.hours) - 1)]
                painter.drawText(0, 0, self.width() - 6, line, _RIGHT, f"eco max in HE {hour_ending(chosen)}")
            for number, total in enumerate(grid.totals, 2):
                painter.drawText(0, number * line, self.width() - 6, line, _RIGHT, total.caption)


class HourGrid(HourCells):
    def __init__(self, captions: Captions, totals: int) -> None:
        """With room for so many lines of totals."""
        super().__init__(captions)
        self._corner = Corner(self)
        row_height = self.verticalHeader().defaultSectionSize()
        self.setVerticalHeader(NameHeader(self))
        self.setHorizontalHeader(HourHeader(self, totals))
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.setCornerButtonEnabled(False)

    def _share_width(self) -> None:
        super()._share_width()
        frame = self.frameWidth()
        self._corner.setGeometry(frame, frame, self.verticalHeader().width(), self.horizontalHeader().height())

    def _repaint(self) -> None:
        super()._repaint()
        self._corner.update()
