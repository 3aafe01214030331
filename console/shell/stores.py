"""Choosing another store: a new file, an existing one, a server's, or the sample."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from console.messages import tell
from console.widgets.file_dialog import file_dialog
from services.folders import data_folder

_KINDS = "Offerdesk stores (*.db *.sqlite *.sqlite3);;All files (*)"


class StoreChoice(NamedTuple):
    how: Literal["own", "new", "existing", "sample", "restart"]
    """`own` is the store that the console was started on, and `restart` is the sample made anew."""
    db: str | None = None


Chosen = Callable[[StoreChoice], object]


def _ask_for_file(parent: QWidget, title: str, chosen: Callable[[str], object]) -> QFileDialog:
    dialog = file_dialog(parent, title, str(data_folder()), _KINDS)
    dialog.fileSelected.connect(chosen)
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_for_new_store(parent: QWidget, chosen: Chosen) -> None:
    def named(path: str) -> None:
        if Path(path).exists():
            tell(parent, "No store was made", f"{path} is there already, and has been left alone. Choose another name.")
        else:
            chosen(StoreChoice(how="new", db=path))

    dialog = _ask_for_file(parent, "New store", named)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.setDefaultSuffix("db")
    dialog.open()


def ask_for_store(parent: QWidget, chosen: Chosen) -> None:
    dialog = _ask_for_file(parent, "Open store", lambda path: chosen(StoreChoice(how="existing", db=path)))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def ask_for_server(parent: QWidget, chosen: Chosen) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Open a shared store")
    dialog.setLabelText("Its address, such as postgresql://server/offerdesk. It is not remembered.")
    dialog.textValueSelected.connect(lambda url: url.strip() and chosen(StoreChoice(how="existing", db=url.strip())))
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()
