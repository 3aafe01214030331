import multiprocessing
import shutil
from datetime import date

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication

from console.shell.importing import ImportDialog
from console.state import tasks
from models.facts import Facts
from services.intake import read_case
from tests.places import case


def test_a_dropped_case_is_previewed_then_stored_and_shown(open_window):
    window = open_window(now="2026-09-01 09:00")
    store = window.session.store
    assert window.page is window.welcome
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(case("desk-dual-fuel"))])
    how = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    window.dropEvent(QDropEvent(QPointF(300, 300), Qt.DropAction.CopyAction, dropped, *how))
    dialog = window.findChild(ImportDialog)
    assert not dialog.import_button.isEnabled()
    window.settle()
    assert ("offers", 41, 0) in dialog.added.table.rows
    assert "refuse 4 rows" in dialog.summary.text()
    assert "BUNDLED" in dialog.refused.texts("resource")
    assert store.days() == []
    dialog.import_button.click()
    window.settle()
    assert window.session.day == date(2026, 7, 15)
    assert len(window.page.grid.rows) == 9

    again = window.import_paths([case("desk-dual-fuel")])
    window.settle()
    assert (again.summary.text(), again.import_button.isEnabled()) == ("The store has all of this already.", False)


def test_faults_are_listed_and_copied_and_the_mended_files_read_again(open_window, tmp_path):
    offers = shutil.copytree(case("select-imm"), tmp_path / "case") / "offers.csv"
    clean = offers.read_text()
    offers.write_text(clean.replace(",3500,", ",lots,"))
    window = open_window()
    dialog = window.import_paths([offers.parent])
    window.settle()
    assert [values[:3] for values in dialog.faults.table.rows] == [("offers.csv", n, "start_cold") for n in (2, 4, 6)]
    assert not dialog.import_button.isEnabled()
    dialog.copy_button.click()
    assert QGuiApplication.clipboard().text().split("\n")[1].startswith("offers.csv, line 4, column start_cold")
    offers.write_text(clean)
    dialog.again_button.click()
    window.settle()
    assert dialog.import_button.isEnabled()
    assert window.session.store.days() == []


def test_cancelling_while_it_stores_leaves_nothing(open_window, qtbot):
    window = open_window()
    store = window.session.store
    dialog = window.import_paths([case("select-imm")])
    window.settle()
    with store.writing("operations", "hold the import up"):
        dialog.import_button.click()
        qtbot.wait(300)
        dialog.cancel_button.click()
        assert dialog.isVisible()
        qtbot.waitUntil(lambda: not tasks.busy(), timeout=60_000)
    window.settle()
    qtbot.waitUntil(lambda: multiprocessing.active_children() == [], timeout=60_000)
    assert store.days() == []
    assert window.statusBar().currentMessage() == "Cancelled. Nothing was stored."


def test_a_day_without_times_is_as_fresh_as_its_own_import_whatever_came_later(open_window):
    window = open_window("select-imm")
    store, offers = window.session.store, read_case(case("select-imm")).facts.offers
    store.import_facts(Facts(offers=[row._replace(day=date(2023, 2, 1)) for row in offers]))
    window.settle()
    assert window.watch.age.text().startswith("Newest data: ")
