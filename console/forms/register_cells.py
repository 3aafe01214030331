"""Fields for columns of `resources` or `limits`. Each gives its value as a file would have it."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QGridLayout, QLineEdit, QWidget

from console.forms.fields import choice
from console.widgets.text import label, set_tip
from services.desk.register.wording import TITLES, UNITS, capitalized
from services.intake.bounds import NAME_LENGTH
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Column


def _editor(column: Column, text: str) -> QLineEdit | QComboBox:
    if column.kind == "keyword":
        return choice({word: capitalized(word.replace("_", " ")) for word in column.words}, text)
    if column.kind == "flag":
        unknown = {"": "Not recorded"} if column.name == "allows_opt_out" else {}
        return choice(unknown | {"yes": "Yes", "no": "No"}, text)
    return QLineEdit(text, maxLength=NAME_LENGTH)


class CellFields(QWidget):
    """In two columns, which Tab goes down one after the other. `cells` has the text that they begin with."""

    def __init__(self, table: str, names: Sequence[str], cells: Mapping[str, str]) -> None:
        super().__init__()
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        grid, depth = QGridLayout(self), (len(names) + 1) // 2
        grid.setContentsMargins(0, 4, 0, 4)
        for at, name in enumerate(names):
            column, (side, line) = TABLES[table].named[name], divmod(at, depth)
            title = capitalized(TITLES[name]) + (f" ({UNITS[name]})" if name in UNITS else "")
            editor = self.editors[name] = _editor(column, cells.get(name, ""))
            editor.setAccessibleName(title)
            set_tip(editor, column.help)
            grid.addWidget(label(title), line, 3 * side)
            grid.addWidget(editor, line, 3 * side + 1)
            grid.setColumnStretch(3 * side + 1, 1)
        grid.setColumnMinimumWidth(2, 12)
        self._at_first = self.cells()

    def cells(self) -> dict[str, str]:
        return {
            name: editor.text().strip() if isinstance(editor, QLineEdit) else editor.currentData()
            for name, editor in self.editors.items()
        }

    def edited(self) -> dict[str, str]:
        return {name: text for name, text in self.cells().items() if text != self._at_first[name]}

    def line(self, name: str) -> QLineEdit:
        editor = self.editors[name]
        assert isinstance(editor, QLineEdit)
        return editor

    def suggest(self, name: str, values: Iterable[str | None]) -> None:
        """So that a name is spelt as it is elsewhere in the register."""
        completer = QCompleter(sorted(set(filter(None, values)), key=str.casefold), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.line(name).setCompleter(completer)
