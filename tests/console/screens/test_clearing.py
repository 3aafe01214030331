"""The panel on the real Review screen."""

import multiprocessing

from PySide6.QtWidgets import QFileDialog, QTabWidget

from console.screens.review.clearing import ClearingPanel
from services.intake import read_paths
from tests.services.clearing.days import crossing


def panel_of(window):
    screen = window.open_screen("review")
    panel = screen.findChild(ClearingPanel)
    next(tabs for tabs in screen.findChildren(QTabWidget) if tabs.indexOf(panel) >= 0).setCurrentWidget(panel)
    window.settle()
    return panel


def test_rule_sets_are_compared_and_commitments_saved(open_window, tmp_path):
    window = open_window(crossing())
    panel = panel_of(window)
    assert not panel.save_button.isEnabled()
    for name in ("package-b", "imm"):
        panel.rules[name].click()
    panel.gap.setValue(0)
    panel.run_button.click()
    assert not panel.run_button.isEnabled()
    window.settle()

    assert panel.summary.texts("rules") == ["Status quo", "Package A"]
    assert panel.summary.texts("logical_resources") == ["3", "2"]
    assert panel.summary.texts("against_first")[1] == "$50,400 more"
    assert panel.schedules.texts("package_a_schedule") == ["price"]
    assert "single-bus" in panel.notes.text() and panel.run_button.isEnabled()

    panel.summary.select(lambda study: study.posed.rules == "package-a")
    assert panel.awards.texts("schedule") == ["price"]
    panel.summary.select()
    panel.save_button.click()
    dialog = panel.findChild(QFileDialog)
    dialog.fileSelected.emit(str(tmp_path))
    dialog.reject()
    window.settle()
    assert [row.schedule for row in read_paths([tmp_path / "commitments.csv"]).facts.commitments] == [1]
    assert panel.message.text().startswith("Saved")


def test_cancel_stops_the_rule_sets_that_wait(open_window, qtbot):
    window = open_window(crossing())
    panel = panel_of(window)
    panel.run_button.click()
    panel.bar.cancel_button.click()
    window.settle()
    assert (panel.studies, panel.message.text()) == ([], "Cancelled before Status quo was cleared.")
    assert panel.run_button.isEnabled() and multiprocessing.active_children() == []


def test_a_day_without_load_says_what_it_needs(open_window):
    panel = panel_of(open_window("select-tps"))
    assert not panel.run_button.isEnabled()
    assert "needs a load table" in panel.summary.empty
