"""What every table on screen shares: the view's habits and the box that filters it."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from console.widgets.table_model import Index
from console.widgets.theme import theme

_ROW_PADDING = 8


class Grid(QTableView):
    """A table view with the console's habits: fixed row heights, a sentence when empty, and Tab to leave it."""

    entered_row = Signal()
    copy_wanted = Signal()
    width_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.empty = ""
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _ROW_PADDING)
        self.horizontalHeader().setHighlightSections(False)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.doubleClicked.connect(self.entered_row)

    def selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection().toList()
        return sorted({at for span in spans for at in range(span.top(), span.bottom() + 1)})

    def pop_up(
        self, at: QPoint, export: Callable[[], object], *more: QMenu, begin: Callable[[QMenu], None] | None = None
    ) -> None:
        """The context menu. `begin` adds the actions that come first."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if begin:
            begin(menu)
        menu.addAction("&Copy\tCtrl+C", self.copy_wanted.emit)
        menu.addAction("Select &all\tCtrl+A", self.selectAll)
        menu.addAction("&Export…", export)
        for each in more:
            each.setParent(menu, each.windowFlags())
            menu.addMenu(each)
        menu.popup(self.viewport().mapToGlobal(at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_wanted.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.entered_row.emit()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Qt makes the first row current without showing it, and the buttons would then act on a row that looks idle.
        idle = not self.currentIndex().isValid()
        super().focusInEvent(event)
        if idle and self.currentIndex().isValid():
            self.selectRow(self.currentIndex().row())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The current row stays in sight when a notice or a panel takes some of the room."""
        current = self.currentIndex()
        top = self.rowViewportPosition(current.row())
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.width_changed.emit()
        if current.isValid() and 0 <= top < event.oldSize().height() > event.size().height():
            left = self.horizontalScrollBar().value()
            self.scrollTo(current)
            self.horizontalScrollBar().setValue(left)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.model().rowCount():
            super().paintEvent(event)
            self._outline_current()
            return
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme().colour("muted"))
            area = self.viewport().rect().adjusted(16, 4, -16, -4)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty)

    def _outline_current(self) -> None:
        """A row whose cells keep their own colours is still seen to be selected."""
        number = self.currentIndex().row()
        if number >= 0 and self.selectionModel().isRowSelected(number):
            top, width = self.rowViewportPosition(number), self.viewport().width()
            with QPainter(self.viewport()) as painter:
                for edge in (top, top + self.rowHeight(number) - 1):
                    painter.fillRect(0, edge, width, 1, theme().colour("focus"))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        for index in (current, previous):
            if index.isValid():
                top = self.rowViewportPosition(index.row())
                self.viewport().update(0, top, self.viewport().width(), self.rowHeight(index.row()))


class ColourKeeper(QStyledItemDelegate):
    """A cell that has a colour keeps it when its row is selected."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if option.state & QStyle.StateFlag.State_Selected and option.backgroundBrush.style() != Qt.BrushStyle.NoBrush:
            option.state &= ~QStyle.StateFlag.State_Selected


class RoomyRows(ColourKeeper):
    """A row that has wrapped keeps the space above and below that any other has."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, _ROW_PADDING)


class FilterBox(QLineEdit):
    """Down or Enter goes on to what it filters, and Escape clears it. Ctrl+F finds the one on screen."""

    def __init__(self, prompt: str, grid: QTableView) -> None:
        super().__init__(placeholderText=prompt, clearButtonEnabled=True)
        self.setAccessibleName(prompt)
        self.setMinimumWidth(130)
        self.setMaximumWidth(280)
        self._grid = grid

    def words(self) -> list[str]:
        return self.text().casefold().split()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not self._grid.currentIndex().isValid():
                self._grid.setCurrentIndex(self._grid.model().index(0, 0))
            self._grid.setFocus()
        elif event.key() == Qt.Key.Key_Escape and self.text():
            self.clear()
        else:
            super().keyPressEvent(event)
