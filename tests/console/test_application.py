import multiprocessing
import threading
from functools import partial
from unittest.mock import Mock

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from console import application
from console.application import share_the_interpreter
from console.cli import main
from console.shell.stores import StoreChoice
from models.hours import MINUTE
from services import sample
from services.sample import training_start


@pytest.fixture
def console(qtbot, monkeypatch):
    monkeypatch.setattr(application, "open_sample_store", partial(application.open_sample_store, resources=30))
    monkeypatch.setattr(application.QApplication, "exit", lambda: None)  # it would end every later event loop too
    console = application.Console(None)
    yield console
    console.quit()


def opened(console, qtbot, other_than=None):
    qtbot.waitUntil(lambda: bool(console.runner and console.window is not other_than), timeout=60_000)
    return console.window


def test_a_first_start_offers_the_sample_whose_clock_drives_the_jobs(console, qtbot):
    console.open(StoreChoice(how="own"))
    own = opened(console, qtbot)
    assert own.page is own.welcome
    own.welcome.sample_button.click()
    window = opened(console, qtbot, own)
    clock, store = window.training.clock, window.session.store
    assert window.header.sample.isVisible()
    assert len(window.session.lines.by_name) == 30
    assert training_start() <= clock() < training_start() + MINUTE
    assert not clock.paused
    window.training.speed.setCurrentText("60× speed")
    window.training.pause_button.click()
    assert (clock.speed, clock.paused) == (60, True)
    clock.set(training_start() + 60 * MINUTE)
    qtbot.waitUntil(lambda: clock() in [run.due for run in store.runs.find(job="hourly")], timeout=60_000)
    assert store.runs.find(job="hourly")[-1].due == clock()
    assert window.page is window.screens["overview"]

    window.ask_to_restart()
    window.findChild(QMessageBox).buttons()[0].click()
    window = opened(console, qtbot, window)
    assert window.training.clock() < training_start() + MINUTE
    window.close()
    assert [each.name for each in threading.enumerate() if each.name in ("feed", "task", "jobs")] == []
    assert multiprocessing.active_children() == []


def choose_store(window, title, path):
    next(each for each in window.menus.actions() if each.text().replace("&", "") == title).trigger()
    dialog = next(each for each in window.findChildren(QFileDialog) if each.isVisible())
    dialog.fileSelected.emit(str(path))
    dialog.reject()


def test_a_new_store_is_made_and_another_opened_from_the_file_menu(console, qtbot, home, tmp_path):
    console.open(StoreChoice(how="own"))
    first, new, letter = opened(console, qtbot), tmp_path / "new.db", tmp_path / "letter.db"
    letter.write_text("Dear diary, this is no database at all.")
    choose_store(first, "New store…", letter)
    assert "is there already" in first.findChild(QMessageBox).text()
    choose_store(first, "New store…", new)
    second = opened(console, qtbot, first)
    assert (second.session.store.path, second.page) == (new, second.welcome)
    choose_store(second, "Open store…", letter)
    again = opened(console, qtbot, second)
    assert again.session.store.path == new
    assert "letter.db" in again.findChild(QMessageBox).text()
    assert letter.read_text().startswith("Dear diary")
    choose_store(again, "Open store…", home / "offerdesk.db")
    assert opened(console, qtbot, again).session.store.path == home / "offerdesk.db"


def test_a_store_that_will_not_open_is_explained(console, qtbot, home, capsys):
    (home / "offerdesk.db").write_text("Dear diary, this is no database at all.")
    console.open(StoreChoice(how="own"))
    qtbot.waitUntil(lambda: console.status != 0, timeout=60_000)
    assert "offerdesk.db" in capsys.readouterr().err
    assert console.window is None


def test_without_a_display_it_says_so_and_prints_the_sample(monkeypatch, capsys):
    monkeypatch.setattr("console.display.sys", Mock(platform="linux"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(sample, "sample_facts", partial(sample.sample_facts, 30))
    assert main([]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("There is no display")
    assert "30 invented resources" in printed
    assert printed.count("2026-07-15T") == 24


def test_missing_libraries_are_named_and_nothing_opens(monkeypatch, capsys):
    monkeypatch.setattr("console.cli.window.display_problem", lambda: "Install libxcb-cursor0.")
    assert main(["--sample"]) == 1
    assert capsys.readouterr().err == "Install libxcb-cursor0.\n"


def test_windows_is_asked_for_ticks_as_short_as_the_switch_interval(monkeypatch):
    windows, intervals = Mock(), []
    monkeypatch.setattr("ctypes.windll", windows, raising=False)
    monkeypatch.setattr("console.application.sys", Mock(platform="win32", setswitchinterval=intervals.append))
    share_the_interpreter()
    assert intervals == [0.001]
    windows.winmm.timeBeginPeriod.assert_called_once_with(1)
