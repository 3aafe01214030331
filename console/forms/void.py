"""Entered in error: voiding an entry, and voiding or correcting one row of an import."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QFormLayout, QLineEdit, QScrollArea, QWidget

from console.forms.base import CHECKING, DeskForm, open_form
from console.state.session import Session
from console.widgets.boxes import holding
from console.widgets.table import TableView
from console.widgets.text import label
from models.roles import VIEWER
from services.desk import Done
from services.desk.listings import changes_table
from services.desk.row_text import row_place
from services.intake.bounds import TEXT_LENGTH
from services.intake.case_writer import cells_of
from services.intake.layouts.case_tables import TABLES
from services.store.database.records import StoredRow

_HINTS = {"time": "YYYY-MM-DD HH:MM", "day": "YYYY-MM-DD", "flag": "yes or no"}


def open_void(parent: QWidget, session: Session, entry: int) -> "VoidForm | None":
    return open_form(parent, VoidForm, session, entry)


class MendingForm(DeskForm):
    """Lists the resources and hours that will change. Which role it needs is for the desk to say."""

    rehearsed: Done | None

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str) -> None:
        super().__init__(parent, session, title, verb, VIEWER)
        self.changes = TableView("changes", CHECKING, keys=("day", "resource", "what", "hours"), stretch="what")
        self.changes.set_table(changes_table([]))
        self.changes.setMinimumHeight(140)
        self.body.addWidget(label("What will change", "heading"))
        self.body.addWidget(self.changes, 1)
        self.add_reason(required=True)
        self.resize(900, 520)

    def mend(self) -> "partial[Done]":
        """The desk's action with all but the reason."""
        raise NotImplementedError

    def rehearsal(self) -> "partial[Done]":
        return partial(self.mend(), reason="", dry_run=True)

    def show_rehearsal(self) -> None:
        waiting = "Nothing, as it stands." if self.objection or self.missing() else CHECKING
        self.changes.set_empty("No resource's schedule or offer changes." if self.rehearsed else waiting)
        self.changes.set_table(changes_table(self.rehearsed.changes if self.rehearsed else []))

    def consequence(self) -> str:
        return f"{super().consequence()}\nNothing is erased, and this too can be voided."

    def action(self) -> Callable[[], object]:
        return partial(self.mend(), reason=self.reason.text())


class VoidForm(MendingForm):
    def __init__(self, parent: QWidget, session: Session, entry: int) -> None:
        super().__init__(parent, session, f"Entry {entry} was entered in error", "Void the entry")
        self.entry = entry

    def mend(self) -> "partial[Done]":
        return partial(self.desk.void, self.entry)


class VoidRowForm(MendingForm):
    def __init__(self, parent: QWidget, session: Session, table: str, row: StoredRow) -> None:
        super().__init__(parent, session, "A row was entered in error", "Void the row")
        self._table, self._row = table, row

    def mend(self) -> "partial[Done]":
        return partial(self.desk.void_row, self._table, self._row.id)


def _worth_a_field(column: str, cells: dict[str, str]) -> bool:
    """Of a curve's blank points, the next two are enough."""
    point = re.fullmatch(r"(?:mw|price)(\d+)", column)
    return not point or bool(cells[column]) or int(point[1]) <= 2 or bool(cells[f"mw{int(point[1]) - 2}"])


class CorrectRowForm(MendingForm):
    def __init__(self, parent: QWidget, session: Session, table: str, row: StoredRow) -> None:
        super().__init__(parent, session, "Correct a row", "Store the correction")
        self._table, self._row, self._stored_cells = table, row, cells_of(table, row.fact)
        self.cells: dict[str, QLineEdit] = {}
        fields = QFormLayout()
        for column, text in self._stored_cells.items():
            if _worth_a_field(column, self._stored_cells):
                declared = TABLES[table].named[column]
                hint = " or ".join(declared.words) or declared.unit or _HINTS.get(declared.kind, "")
                cell = QLineEdit(text, placeholderText=hint, maxLength=TEXT_LENGTH)
                cell.setToolTip(declared.help)
                cell.setAccessibleName(column)
                fields.addRow(column, cell)
                self.watch(cell)
                self.cells[column] = cell
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setWidget(holding(fields))
        self.body.insertWidget(0, label(f"A row of {row_place(table, row.fact)}", "heading", wrap=True))
        self.body.insertWidget(1, scrolling, 2)
        order: list[QWidget] = [*self.cells.values(), self.reason]
        for earlier, later in pairwise(order):
            self.setTabOrder(earlier, later)
        order[0].setFocus()
        self.show_rehearsal()
        self.resize(900, 600)

    def _changed_cells(self) -> dict[str, str]:
        return {name: cell.text() for name, cell in self.cells.items() if cell.text() != self._stored_cells[name]}

    def missing(self) -> str | None:
        return None if self._changed_cells() else "Change a value. Write it as you would in a file."

    def mend(self) -> "partial[Done]":
        return partial(self.desk.correct_row, self._table, self._row.id, self._changed_cells())
