"""A Table as Qt sees it: sorted and filtered as a list of row numbers, and written only where it is on screen."""

from collections import namedtuple
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from heapq import nlargest
from operator import itemgetter
from types import NoneType
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from console.widgets.cells import NUMERIC, heading, places_for, writer
from console.widgets.text import tip
from console.widgets.theme import State, theme
from models.hours import MINUTE
from models.table import Table
from services.manual import explained

Index = QModelIndex | QPersistentModelIndex
Row = Any
"""A table's row, whose fields are named for its columns."""
StateOf = Callable[[Row, str], State | None]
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
_FIRST_ROWS, _SPREAD_ROWS, _FEW_ROWS, _LONGEST = 60, 60, 5000, 20


def _text_order(value: Any) -> tuple[int, int, str]:
    """Hours ending and other digits in numeric order, before words."""
    text = str(value)
    digits = text.rstrip("*")
    return (0, int(digits), text) if digits.isdecimal() and len(digits) < 19 else (1, 0, text.casefold())


@lru_cache(maxsize=128)
def _row_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names, rename=True)


class Sort(NamedTuple):
    column: str
    descending: bool


class TableModel(QAbstractTableModel):
    def __init__(self, state_of: StateOf | None = None) -> None:
        super().__init__()
        self.state_of = state_of
        self.words: list[str] = []
        self.sorted_by: Sort | None = None
        self.order: list[int] = []
        """For each row on screen, its number in the table."""
        self.set_table(Table((), ()))

    def set_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.names = [column.name for column in table.columns]
        self._row_type = _row_type(tuple(self.names))
        self._places = [
            places_for(self._values(at)) if column.kind == "number" else 2 for at, column in enumerate(table.columns)
        ]
        self._writers = list(map(writer, table.columns, self._places))
        self._alignments = [_RIGHT if column.kind in NUMERIC else _LEFT for column in table.columns]
        self._searchable: dict[int, list[str]] = {}
        self._arrange()
        self.endResetModel()

    def rearrange(self) -> None:
        """Apply `words` and `sorted_by`."""
        self.beginResetModel()
        self._arrange()
        self.endResetModel()

    def row(self, number: int) -> Row:
        return self._row_type._make(self.table.rows[number])

    def keys(self, names: Sequence[str]) -> Callable[[Row], Hashable]:
        return itemgetter(*[self.names.index(name) for name in names if name in self.names] or [0])

    def text(self, row: int, column: int) -> str:
        return self._writers[column](self.table.rows[self.order[row]][column])

    def longest(self, column: int) -> list[str]:
        """A few texts to size a column by. Asking Qt would write out every cell.

        Text needs no writing, so all of it counts unless the table is very long. Otherwise the first screenful does,
        and a spread of the rest.
        """
        order, rows = self.order, self.table.rows
        if self.table.columns[column].kind != "text" or len(order) > _FEW_ROWS:
            order = order[:_FIRST_ROWS] + order[:: max(len(order) // _SPREAD_ROWS, 1)]
        values = map(itemgetter(column), map(rows.__getitem__, order))
        distinct = values if self.table.columns[column].kind == "list" else set(values)
        return nlargest(_LONGEST, set(map(self._writers[column], distinct)), key=lambda text: (len(text), text))

    def _values(self, column: int) -> list[Any]:
        return list(map(itemgetter(column), self.table.rows))

    def _arrange(self) -> None:
        order = list(range(len(self.table.rows)))
        for word in self.words:
            order = self._with(word, order)
        if self.sorted_by and self.sorted_by.column in self.names:
            at = self.names.index(self.sorted_by.column)
            values = self._values(at)
            kinds, blank = set(map(type, values)), []
            if NoneType in kinds:
                blank = [row for row in order if values[row] is None]
                order = [row for row in order if values[row] is not None]
            if self.table.columns[at].kind == "text" or any(issubclass(kind, str) for kind in kinds):
                texts = values if kinds == {str} else list(map(str, values))
                ranks = {text: rank for rank, text in enumerate(sorted(set(texts), key=_text_order))}
                values = list(map(ranks.__getitem__, texts))
            order = sorted(order, key=values.__getitem__, reverse=self.sorted_by.descending) + blank
        self.order = order

    def _with(self, word: str, rows: list[int]) -> list[int]:
        """Writing out numbers and times is the slow part, so they are searched only for what looks like one."""
        missing = rows
        for at, column in enumerate(self.table.columns):
            figures = column.kind in NUMERIC or column.kind == "list"
            if (figures and word.strip("0123456789.,-")) or (column.kind == "time" and ":" not in word):
                continue
            sought, texts = word.replace(",", "") if figures else word, self._texts(at)
            missing = [row for row in missing if sought not in texts[row]]
        return rows if not missing else sorted(set(rows).difference(missing))

    def _texts(self, column: int) -> list[str]:
        if column not in self._searchable:
            kind, values = self.table.columns[column].kind, self._values(column)
            if kind in NUMERIC:
                form = f"%.{self._places[column] if kind == 'number' else 2 * (kind == 'money')}f"
                texts = [form % value if isinstance(value, int | float) else value or "" for value in values]
            else:
                if kind == "time":
                    values = [value - value % MINUTE if isinstance(value, int) else value for value in values]
                elif kind == "list":
                    values = [tuple(value) if isinstance(value, list) else value for value in values]
                written = {value: self._writers[column](value).casefold() for value in set(values)}
                texts = list(map(written.__getitem__, values))
            self._searchable[column] = texts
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
            state = self.state_of(self.row(self.order[index.row()]), self.names[index.column()])
            if state and role == _TEXT:
                return theme().state(state).text
            return theme().state(state).fill if state and state != "muted" else None
        if role == _TOOLTIP:
            text = self.text(index.row(), index.column())
            whole = text if len(text) > _WORTH_A_TIP else ""
            return tip(f"{whole}\n\n{explained(text)}".strip()) or None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _ALIGNMENT) and orientation == Qt.Orientation.Horizontal and section < len(self.names):
            return heading(self.table.columns[section]) if role == _DISPLAY else self._alignments[section]
        return None
