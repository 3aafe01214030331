import os
from pathlib import Path

import pytest
from PySide6.QtWidgets import QTreeView, QWidget

from console.widgets.file_dialog import file_dialog
from services.store import Store
from tests.places import ROOT


def locks_held():
    return sum(line.split()[4] == str(os.getpid()) for line in Path("/proc/locks").read_text("ascii").splitlines())


@pytest.mark.linux_only("POSIX locks are read from /proc")
def test_listing_a_stores_folder_leaves_its_locks(qtbot, tmp_path):
    parent = QWidget()
    qtbot.addWidget(parent)
    with Store.open(tmp_path / "s.db") as store:
        store.last_entry()
        before = locks_held()
        dialog = file_dialog(parent, "Choose", str(tmp_path))
        dialog.open()
        view = dialog.findChild(QTreeView)
        qtbot.waitUntil(lambda: view.model().rowCount(view.rootIndex()) >= 3)
        qtbot.wait(100)
        dialog.reject()
        assert locks_held() == before > 0


def test_no_dialog_is_made_any_other_way():
    sources = (path for path in (ROOT / "console").rglob("*.py") if path.name != "file_dialog.py")
    texts = {path.name: path.read_text(encoding="utf-8") for path in sources}
    assert [name for name, text in texts.items() if "QFileDialog(" in text or "QFileDialog.get" in text] == []
