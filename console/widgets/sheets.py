"""Getting a table into a spreadsheet: by the clipboard, or as a file."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QMainWindow, QWidget

from console.state.tasks import Task
from console.widgets.cells import counted, heading
from console.widgets.file_dialog import file_dialog
from models.hours import iso
from models.table import Column, Table
from services.exports import inert, save

_FORMATS = {"Excel workbook (*.xlsx)": "xlsx", "CSV (*.csv)": "csv"}
_STATUS_MS, _STATUS_MARGIN, _STATUS_SPACING = 8000, 24, 6


def _pasted(value: Any, column: Column) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return iso(int(value)) if column.kind == "time" else f"{value:.15g}"
    text = "|".join(f"{item:.15g}" for item in value) if isinstance(value, list | tuple) else str(value)
    return inert(text.replace("\r", "\n"))


def copy_table(table: Table) -> None:
    """Put it on the clipboard with tabs between cells. Numbers stay numbers, and text stays text."""
    text = io.StringIO()
    sheet = csv.writer(text, delimiter="\t", lineterminator="\n")
    sheet.writerow(_pasted(heading(column), column) for column in table.columns)
    sheet.writerows(map(_pasted, row, table.columns) for row in table.rows)
    QGuiApplication.clipboard().setText(text.getvalue().removesuffix("\n"))


def say(widget: QWidget, text: str) -> None:
    """A passing word in the status bar of the window that holds this widget, or that its dialog belongs to."""
    window = widget.window()
    while not isinstance(window, QMainWindow) and (parent := window.parentWidget()):
        window = parent.window()
    if isinstance(window, QMainWindow):
        bar = window.statusBar()
        parts = bar.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        fixed = sum(each.sizeHint().width() + _STATUS_SPACING for each in parts if each.isVisible())
        room = bar.width() - fixed - _STATUS_MARGIN
        bar.showMessage(bar.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room), _STATUS_MS)


def export_table(parent: QWidget, table: Table | Callable[[], Table], path: Path) -> Task:
    """Write a .csv or .xlsx file in the background, where a table that is slow to make can be made too."""

    def write(_: object) -> int:
        made = table if isinstance(table, Table) else table()
        save(made, path)
        return len(made.rows)

    say(parent, f"Saving {path}…")
    return Task(parent, write, lambda rows: say(parent, f"Saved {counted(rows, 'row')} to {path}"))


def ask_to_export(parent: QWidget, table: Table | Callable[[], Table], name: str) -> QFileDialog:
    dialog = file_dialog(parent, "Export")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(_FORMATS))
    dialog.setDefaultSuffix("xlsx")
    dialog.selectFile(name)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_FORMATS[chosen]))
    dialog.fileSelected.connect(lambda path: export_table(parent, table, Path(path)))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
    return dialog
