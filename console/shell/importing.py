"""Importing from the window: read, show what would be stored, and store it only when the operator says so."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QFileDialog, QPushButton, QTabWidget, QWidget

from console.forms.fields import DayBox
from console.state.session import Session
from console.state.tasks import explain
from console.widgets.boxes import column, holding, row
from console.widgets.cells import counted, spoken_day
from console.widgets.dialog import Dialog
from console.widgets.file_dialog import file_dialog
from console.widgets.progress import TaskBar
from console.widgets.sheets import say
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State, set_state
from models.errors import CancelledError, Fault, UnreadableError
from models.hours import day_of
from models.register import REGISTER_TABLES, is_undated
from models.table import Column, Table
from services.background.importing import Importer, Previewed
from services.background.process import StoreProcess
from services.desk import Done
from services.desk.listings import changes_table
from services.exports import inert
from services.rules import why_judgement
from services.store import Imported

_KINDS = "Cases and offers (*.csv *.tsv *.txt *.xlsx *.xlsm *.zip *.json *.xml);;All files (*)"
_PLACE = (Column("file", "File"), Column("line", "Line", "count"))


def choose_paths(parent: QWidget, folder: bool, start: str, chosen: Callable[[list[Path]], object]) -> QFileDialog:
    dialog = file_dialog(parent, "Import a case folder" if folder else "Import files", start, "" if folder else _KINDS)
    dialog.setFileMode(QFileDialog.FileMode.Directory if folder else QFileDialog.FileMode.ExistingFiles)
    dialog.accepted.connect(lambda: chosen([Path(name) for name in dialog.selectedFiles()]))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    return dialog


def _faults(faults: Sequence[Fault]) -> Table:
    return Table((*_PLACE, Column("column", "Column"), Column("message", "What is wrong")), faults)


def _days(found: Imported) -> str:
    return f" for {' to '.join(map(spoken_day, dict.fromkeys(found.days)))}" if found.days else ""


class ImportDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, paths: list[Path]) -> None:
        super().__init__(parent, "Import")
        self.session, self.paths = session, paths
        self._process = StoreProcess(session.store, Importer, "the import")
        self._ready = self._storing = False
        self.outcome: Imported | None = None
        self.summary = label("Reading. Nothing is stored until you choose Import.", "note")
        self.added = TableView("import-rows", "The files hold no rows.", tools=False, stretch="table")
        self.refused = TableView(
            "import-refused", "The market rules refuse none of the new rows.", keys=("file", "line")
        )
        self.warnings = TableView("import-warnings", "There are no warnings.", keys=("file", "line"))
        self.faults = TableView("import-faults", keys=("file", "line"))
        self.replaced = TableView("import-replaced", keys=("table", "about", "column"), stretch="about")
        self.changes = TableView("import-changes", keys=("day", "resource", "what", "hours"), stretch="what")
        self.tabs = QTabWidget()
        self.dated = QCheckBox("Change resources and limits only &from")
        self.effective = DayBox(day_of(session.now()))
        self.effective.setAccessibleName("The first day that changes")
        self.dating = holding(row(self.dated, self.effective, label("Earlier days stay as they are.", "muted"), None))
        self.selected = label(wrap=True)
        self.progress = TaskBar()
        self.progress.cancel_button.hide()
        self.copy_button = button("Cop&y the list", self._copy)
        self.again_button = button("&Read again", self.read, "After you have mended the files")
        self.import_button = QPushButton("&Import")
        self.import_button.setDefault(True)
        self.import_button.clicked.connect(self.store)
        self.cancel_button = button("Cancel", self.reject)
        buttons = row(self.copy_button, self.again_button, None, self.import_button, self.cancel_button)
        names = ShortLabel(str(paths[0]) if len(paths) == 1 else ", ".join(path.name for path in paths), "heading")
        parts = (names, self.summary, self.dating, (self.tabs, 1), self.selected, self.progress, buttons)
        self.setLayout(column(*parts, margin=14, spacing=10))
        self.resize(920, 560)
        for table in (self.refused, self.warnings, self.faults):
            table.selected.connect(lambda values: self.selected.setText(values[-1] if values else ""))
        self.dating.hide()
        self.dated.toggled.connect(self.read)
        self.effective.dateChanged.connect(self._day_changed)
        self.finished.connect(lambda: self._process.close())
        self.read()

    def read(self, *_: object) -> None:
        self._ready, effective = False, self.effective.day() if self.dated.isChecked() else None
        self._say("Reading. Nothing is stored until you choose Import.", None, "The files are still being read.")
        self._show_tabs()
        self.progress.run(
            "Reading",
            lambda progress: self._process.call(progress, Importer.preview, self.paths, effective),
            self._previewed,
            self._failed,
        )

    def store(self) -> None:
        if self._ready and not self._storing:
            self._storing = True
            self._say("Storing: all of it or, if you cancel, none.", None, "It is being stored.")
            self.progress.run(
                "Storing",
                lambda progress: self._process.call(progress, Importer.store_previewed),
                self._stored,
                self._failed,
            )

    def reject(self) -> None:
        self.progress.cancel()
        if not self._storing:  # otherwise wait to learn whether it was in time
            super().reject()

    def _say(self, summary: str, state: State | None, why_not: str | None) -> None:
        self.summary.setText(summary)
        set_state(self.summary, state)
        allow(self.import_button, why_not)
        self.again_button.setVisible(state is not None)
        self.dating.setEnabled(state is not None or not why_not)

    def _day_changed(self) -> None:
        if self.dated.isChecked():
            self._ready, said = False, "The day has changed. Choose Read again to see what it would do."
            self._say(said, "info", said)

    def _show_tabs(self, *tabs: tuple[TableView, str]) -> None:
        self.tabs.clear()
        self.selected.clear()
        for table, title in tabs:
            self.tabs.addTab(table, title)
        self.copy_button.setVisible(
            any(table.table.rows for table, _ in tabs if table in (self.refused, self.warnings, self.faults))
        )

    def _previewed(self, previewed: Previewed) -> None:
        self._ready, found, replaced = True, previewed.found, previewed.replaced
        replacing = any(each.table in REGISTER_TABLES and is_undated(each.new) for each in found.replacements)
        self.dating.setVisible(replacing or self.dated.isChecked())
        columns = (
            Column("table", "Table"),
            Column("new", "New rows", "count"),
            Column("known", "Stored already", "count"),
        )
        names = dict.fromkeys((*found.added, *found.known))
        self.added.set_table(Table(columns, [(n, found.added.get(n, 0), found.known.get(n, 0)) for n in names]))
        judged = [(each.row.file, each.row.line, each.row.resource, why_judgement(each)) for each in found.judged]
        self.refused.set_table(Table((*_PLACE, Column("resource", "Resource"), Column("why", "Outcome")), judged))
        self.warnings.set_table(_faults(found.warnings))
        self.faults.set_table(_faults([]))
        waiting = len(found.judged) - len(found.refused)
        self.replaced.set_table(replaced)
        self.changes.set_table(changes_table(found.changes.changes))
        old_and_new = (self.replaced, "Old against new"), (self.changes, "Hours that change")
        self._show_tabs(
            (self.added, "To be added"),
            *((view, f"{title} ({len(view.table.rows):,})") for view, title in old_and_new if view.table.rows),
            (self.refused, f"{'Refused or waiting' if waiting else 'Refused'} ({len(found.judged):,})"),
            (self.warnings, f"Warnings ({len(found.warnings):,})"),
        )
        if replaced.rows:
            self.tabs.setCurrentWidget(self.replaced)
        state: State | None = "warning" if found.refused or found.warnings or replaced.rows else None
        if not found.added and not found.held:
            nothing = "The store has all of this already." if found.known else "The files hold no rows to store."
            self._say(nothing, state, nothing)
            return
        into = (
            "the sample's store, which a restart of the training day empties" if self.session.is_sample else "the store"
        )
        said = [f"Import adds {sum(found.added.values()):,} rows{_days(found)} to {into}."]
        said += [f"It replaces {counted(len(found.replacements), 'stored row')}."] if found.replacements else []
        said += [found.changes.sentence] if found.changes.compared else []
        if found.refused:
            said.append(
                f"The market rules refuse {counted(len(found.refused), 'row')}: kept on record, with no effect."
            )
        said += [f"{counted(waiting, 'fuel switch', 'fuel switches')} will wait for a dispatcher."] if waiting else []
        said += [f"{found.spoken_held} will wait for a second person."] if found.held else []
        said += [f"Read the {counted(len(found.warnings), 'warning')} first."] if found.warnings else []
        self._say(" ".join(said), state, None)
        self.import_button.setFocus()

    def _stored(self, done: Imported) -> None:
        session, self.outcome, self._ready = self.session, done, False
        if done.days and not done.days[0] <= session.day <= done.days[1] and "offers" in done.added:
            session.set_day(done.days[0])
        session.refresh()
        session.announce(self, Done(entry=done.entry, summary=f"Imported {done.summary}."))
        self.accept()

    def _failed(self, error: Exception) -> None:
        was_storing, self._storing = self._storing, False
        if isinstance(error, UnreadableError):
            for table in (self.refused, self.warnings):
                table.set_table(_faults([]))
            self.faults.set_table(_faults(error.faults))
            self._show_tabs((self.faults, f"Faults ({len(error.faults):,})"))
            self.faults.select()
            said = f"The files have {counted(len(error.faults), 'fault')}, so nothing was stored."
            self._say(f"{said} Mend them, and choose Read again.", "alarm", said)
        elif isinstance(error, CancelledError):
            say(self, str(error))
            self.reject()
        else:
            said = explain(error)
            self._say(said, "alarm", None if was_storing else said)

    def _copy(self) -> None:
        """As lines for an email. Ctrl+C in a list copies it for a spreadsheet."""
        faults = [Fault(*values) for table in (self.faults, self.warnings) for values in table.table.rows]
        faults += [
            Fault(file=file, line=line, column=None, message=f"{name}: {why}")
            for file, line, name, why in self.refused.table.rows
        ]
        QGuiApplication.clipboard().setText("\n".join(inert(str(fault)) for fault in faults))
        self.selected.setText(f"Copied {counted(len(faults), 'line')}.")
