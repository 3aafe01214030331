"""The widget for any models.table.Table.

view = TableView("submissions", "No submissions yet. Import a case.", keys=("file", "line"))
view.set_table(table, items=judgements)    # again on every refresh: selection, scroll, sort and filter stay
view.selected.connect(self.show_detail)    # with the row's item, or None
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QWidget

from console.widgets.boxes import column, holding, row
from console.widgets.cells import counted, heading
from console.widgets.grid import ColourKeeper, FilterBox, Grid, RoomyRows
from console.widgets.sheets import ask_to_export, copy_table, say
from console.widgets.table_model import Sort, StateOf, TableModel
from console.widgets.text import allow, button, label
from models.table import Table

_WIDEST = 340
_PADDING = 16


class TableView(QWidget):
    """Sorts, filters, copies and exports.

    `name` is the export's file name, and the key under which the sort and the column widths are remembered. `empty`
    says what to do when there are no rows. `keys` name the columns that tell a row from the others (default: the
    first), so that it stays selected. `state_of(row, column_name)` gives a cell's display state. `hidden` columns are
    kept off screen but exported. With `tools=False` there is no filter bar; otherwise add your own controls to `tools`,
    a layout. `stretch` names the column that takes up the spare width (default: the last if it holds prose, or all).
    `narrows` names one that gives up as much as half its width, rather than have the last scroll out of sight.
    Rows come in the table's own order until the operator sorts them; a third click goes back to it.
    """

    selected = Signal(object)
    """The current row's item, or None. Emitted when the operator moves, and when new data changes that item."""
    picked = Signal(object)
    """The item that the operator has just moved to."""
    activated = Signal(object)
    """Enter or a double click."""

    def __init__(
        self,
        name: str,
        empty: str = "Nothing to show.",
        *,
        keys: Sequence[str] = (),
        state_of: StateOf | None = None,
        hidden: Sequence[str] = (),
        tools: bool = True,
        stretch: str | None = None,
        narrows: str | None = None,
    ) -> None:
        super().__init__()
        self.setObjectName(name)
        self.empty, self._keys, self._hidden, self._stretch = empty, keys, hidden, stretch
        self._narrows = narrows
        self._items: Sequence[Any] | None = None
        self._announced: Any = None
        self._restoring = self._selecting = self._sizing = False
        self._needs: dict[int, int] = {}
        self._most_rows: int | None = None
        self.widths: dict[str, int] = {}
        """The columns that the operator has sized."""
        self.model = TableModel(state_of)
        self.grid = Grid()
        self.grid.setAccessibleName(name)
        self.grid.setModel(self.model)
        self.grid.setAlternatingRowColors(True)
        if state_of:
            self.grid.setItemDelegate(ColourKeeper(self.grid))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.filter = FilterBox("Filter…", self.grid)
        self.count = label(role="muted")
        self.export_button = button("Export…", self.export)
        self.tools = row()
        bar = holding(row((self.filter, 2), self.tools, None, self.count, self.export_button))
        self.setLayout(column(bar, (self.grid, 1)))
        bar.setVisible(tools)
        self.setFocusProxy(self.grid)

        header = self.grid.horizontalHeader()
        header.setMinimumSectionSize(_PADDING)
        header.setSectionsClickable(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._header_clicked)
        header.sectionResized.connect(self._resized)
        self.filter.textChanged.connect(self._filtered)
        self.grid.selectionModel().currentRowChanged.connect(self._announce)
        self.grid.selectionModel().currentRowChanged.connect(self._pick)
        self.grid.entered_row.connect(self._activate)
        self.grid.copy_wanted.connect(self.copy)
        self.grid.width_changed.connect(self._share_width)
        self.grid.customContextMenuRequested.connect(self._menu)
        self._count()

    @property
    def table(self) -> Table:
        return self.model.table

    def set_table(self, table: Table, items: Sequence[Any] | None = None) -> None:
        """`items`, one for each row, are what `current` and the signals give. By default they are the rows."""
        resize = list(table.columns) != list(self.table.columns)
        with self._keeping_place():
            self._items = items
            self.model.set_table(table)
            self._size_columns(only_wider=not resize)
            self._show_sort()

    def set_empty(self, sentence: str) -> None:
        self.empty = sentence
        self._count()

    def sort_by(self, name: str | None, descending: bool = False) -> None:
        with self._keeping_place(follow=False):
            self.model.sorted_by = Sort(column=name, descending=descending) if name else None
            self._rearrange()
            self._show_sort()

    def _item(self, number: int) -> Any:
        return self.model.row(number) if self._items is None else self._items[number]

    def current(self) -> Any:
        at = self.grid.currentIndex().row()
        return self._item(self.model.order[at]) if 0 <= at < len(self.model.order) else None

    def select(self, wanted: Callable[[Any], object] = lambda item: True) -> bool:
        """Go to the first row whose item is wanted, clearing the filter if that hides it."""
        for at, number in enumerate(self.model.order):
            if wanted(self._item(number)):
                shown = next(c for c in range(len(self.model.names)) if not self.grid.isColumnHidden(c))
                flags = QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
                self._selecting = True
                self.grid.selectionModel().setCurrentIndex(self.model.index(at, shown), flags)
                self._selecting = False
                self.grid.scrollTo(self.model.index(at, shown))
                return True
        if self.model.words and any(wanted(self._item(number)) for number in range(len(self.table.rows))):
            self.filter.clear()
            return self.select(wanted)
        return False

    def shown(self) -> Table:
        """The table as filtered and sorted."""
        return Table(self.table.columns, [self.table.rows[number] for number in self.model.order])

    def texts(self, name: str) -> list[str]:
        """A column as it reads on screen."""
        return [self.model.text(at, self.model.names.index(name)) for at in range(len(self.model.order))]

    def fit_height(self, most_rows: int = 12) -> None:
        """Take the height of the rows, for a small table among other things."""
        self._most_rows = most_rows
        grid = self.grid
        rows = min(max(len(self.model.order), 2), most_rows) * grid.verticalHeader().defaultSectionSize()
        scrolls = grid.horizontalScrollBarPolicy() != Qt.ScrollBarPolicy.ScrollBarAlwaysOff and (
            grid.horizontalHeader().length() > grid.viewport().width()
        )
        bar = grid.horizontalScrollBar().sizeHint().height() if scrolls else 0
        grid.setFixedHeight(rows + bar + grid.horizontalHeader().sizeHint().height() + 2 * grid.frameWidth())

    def wrap_rows(self) -> None:
        """For a short list of sentences, whose ends must not be cut off."""
        self.grid.setWordWrap(True)
        self.grid.setItemDelegate(RoomyRows(self.grid))
        self.grid.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def copy(self) -> None:
        """The selected rows, or all those shown, under their headings."""
        rows = [self.table.rows[self.model.order[at]] for at in self.grid.selected_rows()] or self.shown().rows
        copy_table(Table(self.table.columns, rows))
        say(self, f"Copied {counted(len(rows), 'row')}.")

    def export(self) -> None:
        ask_to_export(self, self.shown(), self.objectName())

    @contextmanager
    def _keeping_place(self, follow: bool = True) -> Iterator[None]:
        """`follow` is for a new table: rows are found again by their keys, and the top one stays at the top.

        Otherwise they are only rearranged, and their numbers are quicker to find them by.
        """

        def keys_of(numbers: Sequence[int]) -> Sequence[Hashable]:
            if not follow:
                return numbers
            return list(map(self.model.keys(self._keys), map(self.table.rows.__getitem__, numbers)))

        def key_at(at: int) -> Hashable:
            return keys_of([self.model.order[at]])[0] if 0 <= at < len(self.model.order) else None

        down, across = self.grid.verticalScrollBar(), self.grid.horizontalScrollBar()
        was_at, was_column = self.grid.currentIndex().row(), self.grid.currentIndex().column()
        chosen = self.grid.selected_rows()
        current, top = key_at(was_at), key_at(down.value()) if down.value() else None
        others = set(keys_of([self.model.order[at] for at in chosen])) if len(chosen) > 1 else set()
        scrolled, left = down.value(), across.value()
        self._restoring = True
        try:
            yield
            keys = cache(lambda: keys_of(self.model.order))

            def find(wanted: Hashable, near: int) -> int | None:
                if key_at(near) == wanted:  # where keys repeat, stay put
                    return near
                return keys().index(wanted) if wanted in keys() else None

            self.grid.updateGeometries()
            if was_at >= 0 and (at := find(current, was_at)) is not None:
                also = [n for n, key in enumerate(keys()) if key in others] if others else []
                self._reselect(at, was_column, also or [at])
            moved = find(top, scrolled) if top is not None else None
            down.setValue((scrolled if moved is None else moved) if follow else 0)
            across.setValue(left)
        finally:
            self._restoring = False
        self._count()
        self._announce()

    def _reselect(self, current: int, at_column: int, rows: list[int]) -> None:
        selection, last = QItemSelection(), len(self.model.names) - 1
        chosen = set(rows)
        starts, ends = [at for at in rows if at - 1 not in chosen], [at for at in rows if at + 1 not in chosen]
        for start, end in zip(starts, ends, strict=True):
            selection.select(self.model.index(start, 0), self.model.index(end, last))
        picker = self.grid.selectionModel()
        picker.setCurrentIndex(self.model.index(current, min(at_column, last)), picker.SelectionFlag.NoUpdate)
        picker.select(selection, picker.SelectionFlag.ClearAndSelect)

    def _size_columns(self, only_wider: bool) -> None:
        metrics, header, mode = self.grid.fontMetrics(), self.grid.horizontalHeader(), QHeaderView.ResizeMode
        before, self._needs = self._needs if only_wider and not (self._stretch or self._most_rows) else {}, {}
        self._sizing = True
        for at, each in enumerate(self.table.columns):
            self.grid.setColumnHidden(at, each.name in self._hidden)
            header.setSectionResizeMode(at, mode.Stretch if each.name == self._stretch else mode.Interactive)
            if each.name not in self._hidden:
                needs = max(map(metrics.horizontalAdvance, [*self.model.longest(at), heading(each) + " "])) + _PADDING
                self._needs[at] = max(min(needs, _WIDEST), before.get(at, 0))
        self._sizing = False
        self._share_width()

    def _share_width(self) -> None:
        """A last column of figures that took all the spare width would stand far from its row."""
        if self._sizing or not self._needs or max(self._needs) >= len(self.model.names):
            return
        header, last = self.grid.horizontalHeader(), max(self._needs)
        widths = {at: self.widths.get(self.model.names[at], needs) for at, needs in self._needs.items()}
        if not self._stretch:
            spare = self.grid.viewport().width() - sum(widths.values()) if self._needs[last] < _WIDEST else 0
            sharing = [at for at in widths if self.model.names[at] not in self.widths]
            for at in sharing:
                widths[at] += max(spare, 0) // len(sharing)
            for at in (at for at in sharing if self.model.names[at] == self._narrows):
                widths[at] = max(widths[at] + min(spare, 0), widths[at] // 2)
            widths[last] = min(self._needs[last], _WIDEST // 2)  # it stretches
        self._sizing = True
        header.setStretchLastSection(False)
        for at, width in widths.items():
            header.resizeSection(at, width)
        header.setStretchLastSection(not self._stretch)
        self._sizing = False
        if self._most_rows:
            self.fit_height(self._most_rows)

    def _resized(self, section: int, _: int, width: int) -> None:
        if not self._sizing and width and self.grid.horizontalHeader().underMouse():
            self.widths[self.model.names[section]] = width

    def _show_sort(self) -> None:
        name, descending = self.model.sorted_by or ("", False)
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        at = self.model.names.index(name) if name in self.model.names else -1
        self.grid.horizontalHeader().setSortIndicator(at, order)

    def _header_clicked(self, section: int, order: Qt.SortOrder) -> None:
        if not self._restoring:
            self.sort_by(self.model.names[section] if section >= 0 else None, order == Qt.SortOrder.DescendingOrder)

    def _filtered(self) -> None:
        with self._keeping_place(follow=False):
            self.model.words = self.filter.words()
            self._rearrange()

    def _rearrange(self) -> None:
        self.model.rearrange()
        self._size_columns(only_wider=True)  # other rows have come to the top

    def _count(self) -> None:
        shown, rows = len(self.model.order), len(self.table.rows)
        self.count.setText(counted(rows, "row") if shown == rows else f"{shown:,} of {counted(rows, 'row')}")
        self.grid.empty = "No row matches the filter. Clear it to see them all." if rows else self.empty
        self.grid.viewport().update()
        allow(self.export_button, None if shown else "There are no rows to export.", "Save these rows as xlsx or CSV")

    def _announce(self, *_: object) -> None:
        item = self.current()
        if not self._restoring and item is not self._announced:
            changed, self._announced = item != self._announced, item
            if changed:
                self.selected.emit(item)

    def _pick(self) -> None:
        if self.grid.hasFocus() and not (self._restoring or self._selecting) and (item := self.current()) is not None:
            self.picked.emit(item)

    def _activate(self) -> None:
        self.activated.emit(self.current())

    def _menu(self, at: QPoint) -> None:
        sorts = QMenu("&Sort by")
        for each in self.table.columns:
            if each.name not in self._hidden:
                again = self.model.sorted_by == (each.name, False)
                sorts.addAction(each.title, partial(self.sort_by, each.name, again))
        sorts.addAction("The usual order", lambda: self.sort_by(None))
        self.grid.pop_up(at, self.export, sorts)
