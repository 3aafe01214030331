"""The body of an HourGrid: its cells, and where the clock stands among them."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView

from console.widgets.grid import Grid
from console.widgets.hour_marks import HourRow, Total, stamp
from console.widgets.table_model import ROOT, Index
from console.widgets.text import tip
from console.widgets.theme import theme
from models.hours import HOUR, MINUTE, Instant, ceil_hour, floor_hour, hour_ending

_NARROWEST_HOUR = 36
_HOURS_BEFORE_NOW = 2
_HOURS_BEFORE_NAMES, _HOURS_BEFORE_DETAIL = 10, 18
"""How many hours must be in sight before a name column gets its room."""
_WIDEST_TITLE, _NARROWEST_TITLE = 380, 120
_WIDEST_DETAIL = 220
_FLAG = QItemSelectionModel.SelectionFlag
GUTTER = 12


class Time(NamedTuple):
    """Where the clock stands, as positions in the day."""

    current: int | None = None
    first_projected: int = 99
    first_open: int | None = None  # to offer updates
    lock_minutes: int = 0

    @classmethod
    def at(cls, hours: range, now: Instant, lock_minutes: int | None = None) -> "Time":
        current = floor_hour(now)
        first_open = ceil_hour(now + (lock_minutes or 0) * MINUTE)
        return cls(
            current=hours.index(current) if current in hours else None,
            first_projected=max((current - hours.start) // HOUR + 1, 0),
            first_open=hours.index(first_open) if lock_minutes and first_open in hours[1:] else None,
            lock_minutes=lock_minutes or 0,
        )


class Captions(NamedTuple):
    """Of the columns that stand before the hours. One without a caption is left out."""

    title: str
    detail: str = ""
    figure: str = ""


class GridPlace(NamedTuple):
    key: Hashable
    hour: Instant


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[HourRow] = ()
        self.hours = range(0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.hours)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        mark = self.rows[index.row()].marks[index.column()]
        return mark.text if mark and role == Qt.ItemDataRole.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            return f"HE {hour_ending(self.hours[section])}" if role == Qt.ItemDataRole.DisplayRole else None
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(f"{self.rows[section].title}\n{self.rows[section].detail}".strip())
        return self.rows[section].title if role == Qt.ItemDataRole.DisplayRole else None


class HourCells(Grid):
    moved = Signal()
    """The operator went to another cell."""

    def __init__(self, captions: Captions) -> None:
        self.title_width, self.detail_width, self.figure_width = _NARROWEST_TITLE, 0, 0
        self.hour_width = _NARROWEST_HOUR
        super().__init__()
        self.captions = captions
        self.figure_width = self.fontMetrics().horizontalAdvance("0,000") + 14 if captions.figure else 0
        self.time = Time()
        self.totals: Sequence[Total] = ()
        self._around: int | None = None
        self._anchored = True
        self._wanted_widths = (_NARROWEST_TITLE, 0)
        self._restoring = False
        self._model = _Model()
        self.setModel(self._model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setAccessibleName(f"{captions.title} by hour")
        self.horizontalScrollBar().actionTriggered.connect(self._cast_off)

    @property
    def rows(self) -> Sequence[HourRow]:
        return self._model.rows

    @property
    def hours(self) -> range:
        return self._model.hours

    def place(self) -> GridPlace | None:
        """Of the current cell."""
        index = self.currentIndex()
        return GridPlace(key=self.rows[index.row()].key, hour=self.hours[index.column()]) if index.isValid() else None

    def chosen_column(self) -> int:
        return self.currentIndex().column() if self.currentIndex().isValid() else self.time.current or 0

    def position(self, key: Hashable) -> int | None:
        return next((at for at, row in enumerate(self.rows) if row.key == key), None)

    def go_to(self, row: int, column: int) -> None:
        """A row that is out of sight comes to the middle."""
        if 0 <= row < len(self.rows):
            if not 0 <= self.rowViewportPosition(row) < self.viewport().height():
                self.verticalScrollBar().setValue(row - self.verticalScrollBar().pageStep() // 2)
            self.selectionModel().setCurrentIndex(self._model.index(row, column), _FLAG.ClearAndSelect | _FLAG.Rows)
            self.scrollTo(self.currentIndex())

    def select_quietly(self, row: int, column: int) -> None:
        """Not the operator's doing: nothing scrolls, and `moved` is not emitted."""
        self._restoring = True
        self.setAutoScroll(False)
        self.selectionModel().setCurrentIndex(self._model.index(row, column), _FLAG.ClearAndSelect | _FLAG.Rows)
        self.setAutoScroll(True)
        self._restoring = False

    def current_in_sight(self) -> bool:
        current = self.currentIndex()
        return current.isValid() and 0 <= self.rowViewportPosition(current.row()) < self.viewport().height()

    def open_around(self, position: int | None) -> None:
        """Show the hours around this one, or (None) keep up with the clock, until the operator moves in the grid."""
        self._around, self._anchored = position, True
        self._scroll_to_anchor()

    def _cast_off(self) -> None:
        self._anchored = False

    def _scroll_to_anchor(self) -> None:
        position = self.time.current if self._around is None else self._around
        if self._anchored and position is not None:
            self.horizontalScrollBar().setValue(position - _HOURS_BEFORE_NOW)

    def set_time(self, time: Time) -> None:
        if time != self.time:
            self.time = time
            self._scroll_to_anchor()
            self._repaint()

    def fit_names(self, titles: Sequence[str], details: Sequence[str]) -> None:
        """Size the name columns for all that may be shown, so that they stay put under a filter."""

        def width(texts: Sequence[str]) -> int:
            return max(map(self.fontMetrics().horizontalAdvance, sorted(set(texts), key=len)[-20:]), default=0)

        detail = width(details)
        self._wanted_widths = (width(titles) + GUTTER + 8, detail and detail + 14)
        self._share_width()

    def set_rows(
        self, rows: Sequence[HourRow], hours: range, totals: Sequence[Total] = (), to_top: bool = False
    ) -> None:
        """The current cell and the scroll position stay."""
        model, self.totals = self._model, totals
        if hours == model.hours and [row.key for row in rows] == [row.key for row in model.rows]:
            model.rows = rows
            if to_top:
                self.verticalScrollBar().setValue(0)
        else:
            place, column, down = self.place(), self.chosen_column(), self.verticalScrollBar()
            scrolled, across = 0 if to_top else down.value(), self.horizontalScrollBar().value()
            offset = self.currentIndex().row() - scrolled
            follow = place is not None and (to_top or 0 <= offset <= down.pageStep())
            self._restoring = True
            model.beginResetModel()
            model.rows, model.hours = rows, hours
            model.endResetModel()
            self._share_width()
            if place and (at := self.position(place.key)) is not None:
                self.go_to(at, min(column, len(hours) - 1))
                if follow and scrolled:  # the row under the operator's eye stays there as others move round it
                    scrolled = at - offset
            down.setValue(scrolled)
            self.horizontalScrollBar().setValue(across)
            self._scroll_to_anchor()
            self._restoring = False
        self._repaint()

    def visible_rows(self, area: QRect) -> Iterator[tuple[HourRow, int, bool]]:
        """Each with its top edge, and whether it is selected."""
        first, height = self.rowAt(max(area.top(), 0)), self.verticalHeader().defaultSectionSize()
        if first >= 0:
            spans = [(span.top(), span.bottom()) for span in self.selectionModel().selection().toList()]
            for at, top in enumerate(range(self.rowViewportPosition(first), area.bottom() + 1, height), first):
                if at < len(self.rows):
                    yield self.rows[at], top, any(low <= at <= high for low, high in spans)

    def edge(self, column: int) -> int:
        return column * self.hour_width - self.horizontalOffset()

    def paint_lock(self, painter: QPainter, height: int) -> None:
        if self.time.first_open is not None:
            painter.setPen(QPen(theme().colour("text"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(self.edge(self.time.first_open), 0, self.edge(self.time.first_open), height)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.rows:
            super().paintEvent(event)
            return
        colours, area, time = theme(), self.viewport().rect(), self.time
        width, height, scale = self.hour_width, self.verticalHeader().defaultSectionSize(), self.devicePixelRatioF()
        columns = [(self.edge(at), at >= time.first_projected) for at in range(len(self.hours))]
        stamps: dict[tuple[object, bool], Any] = {}
        bottom = 0
        with QPainter(self.viewport()) as painter:
            for row, top, selected in self.visible_rows(event.rect()):
                bottom = top + height
                if selected:
                    painter.fillRect(0, top, area.width(), height, colours.colour("selection"))
                for mark, (left, to_come) in zip(row.marks, columns, strict=True):
                    if mark:
                        projected = to_come and not row.settled
                        if (mark, projected) not in stamps:
                            stamps[mark, projected] = stamp(mark, projected, width, height, scale)
                        painter.drawPixmap(left, top, stamps[mark, projected])
            if time.current is not None:
                for left in (self.edge(time.current), self.edge(time.current + 1) - 1):
                    painter.fillRect(left, 0, 1, bottom, colours.colour("text"))
            self.paint_lock(painter, bottom)
            if self.currentIndex().isValid():
                cell = self.visualRect(self.currentIndex()).adjusted(0, 1, 0, -1)
                painter.setPen(QPen(colours.colour("panel"), 1))  # sets the frame off from a cell of its own colour
                painter.drawRect(cell.adjusted(1, 1, -2, -2))
                painter.setPen(QPen(colours.colour("focus" if self.hasFocus() else "text"), 2))
                painter.drawRect(cell)

    def currentChanged(self, current: QModelIndex | Index, previous: QModelIndex | Index) -> None:
        super().currentChanged(current, previous)
        if self.figure_width and current.column() != previous.column():
            self._repaint()
        if not self._restoring:
            self._cast_off()
            self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """Names and cells stay legible. The second name column gives way first, and then the hours far from now."""
        hours = len(self.hours) or 24
        room = self.width() - 2 * self.frameWidth() - self.verticalScrollBar().sizeHint().width() - self.figure_width
        title, detail = self._wanted_widths
        title = max(min(title, _WIDEST_TITLE, room - _HOURS_BEFORE_NAMES * _NARROWEST_HOUR), _NARROWEST_TITLE)
        detail = min(detail, _WIDEST_DETAIL)
        self.detail_width = detail if room - title - detail >= _HOURS_BEFORE_DETAIL * _NARROWEST_HOUR else 0
        for_hours = max(room - title - self.detail_width, _NARROWEST_HOUR)
        shown = min(for_hours // _NARROWEST_HOUR, hours)
        self.hour_width = for_hours // shown
        self.title_width = title + for_hours - shown * self.hour_width
        self.horizontalHeader().setDefaultSectionSize(self.hour_width)
        self.updateGeometries()
        self._scroll_to_anchor()

    def _repaint(self) -> None:
        for part in (self, self.verticalHeader(), self.horizontalHeader()):
            part.viewport().update()
