"""A Table as Qt sees it: sorted and filtered as a list of row numbers, and written only where it is on screen."""

from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from console.theme import theme
from console.widgets.cells import NUMERIC, heading, places_for, writer
from console.widgets.text import tip
from models.table import Table

Index = QModelIndex | QPersistentModelIndex
Row = Sequence[Any]
StateOf = Callable[[Row, str], str | None]
"""Given a row and a column's name, the display state of that cell."""

ROOT = QModelIndex()
_DISPLAY = int(Qt.ItemDataRole.DisplayRole)
_ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
_TOOLTIP = int(Qt.ItemDataRole.ToolTipRole)
_FILL = int(Qt.ItemDataRole.BackgroundRole)
_TEXT = int(Qt.ItemDataRole.ForegroundRole)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_WORTH_A_TIP = 18


def _text_order(value: Any) -> tuple[int, int, str]:
    """Hours ending and other digits in numeric order, before words."""
    text = str(value)
    digits = text.rstrip("*")
    return (0, int(digits), text) if digits.isdecimal() and len(digits) < 19 else (1, 0, text.casefold())


class TableModel(QAbstractTableModel):
    def __init__(self, state_of: StateOf | None = None) -> None:
        super().__init__()
        self.state_of = state_of
        self.words: list[str] = []
        self.sorted_by: tuple[str, bool] | None = None
        """A column's name, and whether it is descending."""
        self.order: list[int] = []
        """For each row on screen, its number in the table."""
        self.set_table(Table((), ()))

    def set_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.names = [column.name for column in table.columns]
        self._writers = [
            writer(column, places_for(self._values(at)) if column.kind == "number" else 2)
            for at, column in enumerate(table.columns)
        ]
        self._alignments = [_RIGHT if column.kind in NUMERIC else _LEFT for column in table.columns]
        self._searchable: dict[int, dict[str, list[int]]] = {}
        self._arrange()
        self.endResetModel()

    def rearrange(self) -> None:
        """Apply `words` and `sorted_by`."""
        self.beginResetModel()
        self._arrange()
        self.endResetModel()

    def keys(self, names: Sequence[str]) -> Callable[[Row], Hashable]:
        return itemgetter(*[self.names.index(name) for name in names if name in self.names] or [0])

    def text(self, row: int, column: int) -> str:
        return self._writers[column](self.table.rows[self.order[row]][column])

    def _values(self, column: int) -> list[Any]:
        return list(map(itemgetter(column), self.table.rows))

    def _arrange(self) -> None:
        order = list(range(len(self.table.rows)))
        for word in self.words:
            found = self._rows_with(word)
            order = [row for row in order if row in found]
        if self.sorted_by and self.sorted_by[0] in self.names:
            at = self.names.index(self.sorted_by[0])
            values = self._values(at)
            blank = [row for row in order if values[row] is None]
            order = [row for row in order if values[row] is not None]
            if self.table.columns[at].kind == "text" or any(isinstance(value, str) for value in values):
                ranks = {text: _text_order(text) for text in set(map(str, values))}
                values = [ranks[str(value)] for value in values]
            order = sorted(order, key=values.__getitem__, reverse=self.sorted_by[1]) + blank
        self.order = order

    def _rows_with(self, word: str) -> set[int]:
        found: set[int] = set()
        for at, column in enumerate(self.table.columns):
            if column.kind in NUMERIC | {"list"} and word.strip("0123456789.,-"):
                continue  # writing numbers out is the slow part, and no number has a letter in it
            for text, rows in self._texts(at).items():
                if word in text:
                    found.update(rows)
        return found

    def _texts(self, column: int) -> dict[str, list[int]]:
        """Each different text in a column, with the rows that have it."""
        if column not in self._searchable:
            groups: dict[Any, list[int]] = {}
            for row, value in enumerate(self._values(column)):
                groups.setdefault(tuple(value) if isinstance(value, list) else value, []).append(row)
            texts = self._searchable[column] = {}
            numeric = self.table.columns[column].kind in NUMERIC
            for value, rows in groups.items():
                text = self._writers[column](value).casefold()
                texts.setdefault(f"{text} {text.replace(',', '')}" if numeric else text, []).extend(rows)
        return self._searchable[column]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column()).replace("\n", " ")
        if role == _ALIGNMENT:
            return self._alignments[index.column()]
        if role in (_FILL, _TEXT) and self.state_of:
            state = self.state_of(self.table.rows[self.order[index.row()]], self.names[index.column()])
            if state and role == _TEXT:
                return theme().state(state).text
            return theme().state(state).fill if state and state != "muted" else None
        if role == _TOOLTIP:
            text = self.text(index.row(), index.column())
            return tip(text) if len(text) > _WORTH_A_TIP else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _ALIGNMENT) and orientation == Qt.Orientation.Horizontal and section < len(self.names):
            return heading(self.table.columns[section]) if role == _DISPLAY else self._alignments[section]
        return None
