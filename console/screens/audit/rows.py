"""The rows that an import stored, from which one is chosen to be corrected or voided."""

from PySide6.QtWidgets import QWidget

from console.forms.base import open_form
from console.forms.fields import choice
from console.forms.void import CorrectRowForm, VoidRowForm
from console.state.session import Session
from console.state.tasks import Latest
from console.widgets.boxes import column, row
from console.widgets.dialog import Dialog
from console.widgets.grid import FilterBox
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, allow, button
from models.audit import Entry
from models.facts import Facts
from models.roles import OPERATIONS
from models.table import Table
from services.desk.listings import entry_rows_table
from services.store.voids.entry_rows import EntryRow, rows_of_entry

MOST = 2000


def fact_counts(entry: Entry) -> dict[str, int]:
    return {name: entry.counts[name] for name in Facts().tables() if name in entry.counts}


class RowsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, entry: Entry) -> None:
        super().__init__(parent, f"The rows of entry {entry.id}")
        self.session, self.entry = session, entry
        self._latest = Latest(self)
        self._sought: tuple[str, str, int] | None = None
        self._shown = ""
        counts = fact_counts(entry)
        self.tables = choice({name: f"{name} ({rows:,})" for name, rows in counts.items()}, "offers")
        self.tables.setAccessibleName("Table")
        self.rows = TableView(
            "entry-rows",
            "Reading…",
            keys=("file", "line"),
            state_of=lambda values, _: None if values.fate == "yes" else "muted",
            tools=False,
            stretch="file",
        )
        self.search = FilterBox("A resource, a ref or a line's number…", self.rows.grid)
        self.cut_short = ShortLabel(role="muted")
        self.correct_button = button("&Correct…", self.correct)
        self.void_button = button("&Entered in error…", self.void)
        buttons = row((self.cut_short, 1), self.correct_button, self.void_button, button("Close", self.reject))
        heading = ShortLabel(entry.summary, "heading")
        self.setLayout(
            column(heading, row(self.tables, (self.search, 1), None), (self.rows, 1), buttons, margin=14, spacing=10)
        )
        self.resize(1000, 560)
        self.search.setFocus()
        self.rows.activated.connect(self.correct)
        self.rows.selected.connect(self._allow)
        for changed in (
            self.tables.currentIndexChanged,
            self.search.textChanged,
            session.changed,
            session.status_changed,
        ):
            changed.connect(self.refresh)
        self.refresh()

    def refresh(self, *_: object) -> None:
        store, entry, name, text = self.session.store, self.entry.id, self.tables.currentData(), self.search.text()

        def read(_: object) -> tuple[list[EntryRow], Table]:
            rows = rows_of_entry(store, entry, name, text, MOST)
            return rows, entry_rows_table(name, rows)

        if (name, text, self.session.last_entry) != self._sought and not self.session.stale:
            self._sought = name, text, self.session.last_entry
            self._latest.run(read, lambda found: self._show(name, *found))
        self._allow()

    def correct(self, *_: object) -> None:
        if not self._why_not():
            open_form(self, CorrectRowForm, self.session, self._shown, self.rows.current().stored)

    def void(self) -> None:
        if not self._why_not():
            open_form(self, VoidRowForm, self.session, self._shown, self.rows.current().stored)

    def _show(self, name: str, rows: list[EntryRow], table: Table) -> None:
        self._shown = name
        self.rows.set_empty("No such row. Try another table, or a part of a name.")
        self.rows.set_table(table, rows)
        self.cut_short.setText(
            f"Only the first {MOST:,} are listed. Search for the others." if len(rows) == MOST else ""
        )
        if self.rows.current() is None:
            self.rows.select()
        self._allow()

    def _why_not(self) -> str | None:
        if (current := self.rows.current()) is None:
            return "Select a row first."
        if current.withdrawal:
            return f"It no longer counts. See entry {current.withdrawal.entry}."
        return self.session.why_not(OPERATIONS)

    def _allow(self, *_: object) -> None:
        allow(self.correct_button, self._why_not(), "Store the right values in its place")
        allow(self.void_button, self._why_not(), "Do without this row. The rest of the import stands")
