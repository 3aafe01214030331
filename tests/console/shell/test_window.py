import json
import sys
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QSplitter

from console.screens.registry import SCREENS
from console.shell.about import ErrorDialog, ShortcutList
from console.shell.importing import ImportDialog
from console.state.feed import opening_day
from console.widgets.sheets import say
from console.widgets.theme import THEMES, theme
from models.facts import Commitment
from models.roles import DISPATCHER
from services.intake import parse_time, read_case
from services.jobs import Runner
from services.logs import log_path
from services.store import ConnectionLostError
from tests.places import case

CTRL = Qt.KeyboardModifier.ControlModifier


def approvals(window):
    return window.workspace.navigation.item(list(SCREENS).index("approvals")).text()


def said(window, key):
    return window.attention.items[key].text()


def test_the_strip_counts_what_needs_attention_as_the_clock_moves(open_window):
    window = open_window("desk-dual-fuel", now="2026-07-15 05:30")
    assert approvals(window) == "Approvals"
    assert said(window, "capped") == "0 capped now, 7 more at HE 7"
    window.clock.set("2026-07-15 09:42")
    window.settle()
    assert approvals(window) == "Approvals  4"
    assert window.event_line.text.text().endswith("due in 18 min.")
    assert said(window, "refused") == "2 refused"
    assert window.watch.age.text() == "Newest data: 15 Jul 09:40 EDT, 2 min old"
    window.attention.items["capped"].click()
    assert window.screens["board"].count.text() == "7 of 9"


def test_an_earlier_minute_is_marked_and_read_only_but_requests_still_show(open_window, qtbot):
    window = open_window("desk-dual-fuel", now="2026-07-15 09:42")
    qtbot.keyClick(window, Qt.Key.Key_T, CTRL)
    for key in "08:15":
        qtbot.keyClick(window.focusWidget(), key)
    qtbot.keyClick(window.time_bar.time, Qt.Key.Key_Return)
    window.settle()
    assert window.header.mode.text() == "PAST: 15 Jul 08:15 EDT"
    assert window.session.lines.by_name["APPROVED"].cells[10].text == "C1▾?"
    assert "earlier time" in window.session.why_not(DISPATCHER)
    assert approvals(window) == "Approvals  4"
    assert (window.header.clock.time.text(), window.header.clock.present.text()) == ("08:15 EDT", "now 09:42")
    assert said(window, "capped").startswith("7 capped then")
    window.time_bar.slider.setValue(window.time_bar.slider.value() + 5)
    window.settle()
    assert window.session.lines.by_name["APPROVED"].cells[10].text == "C2▾"
    window.time_bar.time.setText("11:00")
    qtbot.keyClick(window.time_bar.time, Qt.Key.Key_Return)
    assert window.time_bar.fault.text() == "That time has not come yet."
    qtbot.keyClick(window, Qt.Key.Key_L, CTRL)
    window.settle()
    assert (window.header.mode.text(), window.time_bar.isVisible()) == ("Live", False)


def test_the_live_window_follows_midnight_and_a_chosen_day_stays(open_window, qtbot):
    window = open_window("desk-dual-fuel", now="2026-07-15 23:59")
    window.clock.set("2026-07-16 00:00")
    window.settle()
    assert (window.session.day, window.header.day.text()) == (date(2026, 7, 16), "Thu 16 Jul 2026")
    qtbot.keyClick(window, Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
    window.settle()
    assert (window.session.day, window.header.mode.text()) == (date(2026, 7, 15), "PAST DAY")


@pytest.mark.parametrize(("days", "opened"), [([], 15), ([14], 15), ([3, 5, 20], 5), ([20, 21], 20), ([15, 16], 15)])
def test_the_opening_day(days, opened):
    assert opening_day([date(2026, 7, day) for day in days], date(2026, 7, 15)) == date(2026, 7, opened)


def test_a_lost_store_shows_as_stale_and_recovers(open_window, monkeypatch):
    def lost():
        raise ConnectionLostError("postgresql://ops:secret@db/desk does not answer.")

    window = open_window("select-imm", now="2026-07-15 09:42")
    with monkeypatch.context() as patch:
        patch.setattr(window.session.store, "last_entry", lost)
        window.settle()
        assert window.header.mode.text() == "STALE"
        assert "09:42:00" in window.event_line.text.text()
        assert "secret" not in window.event_line.text.text()
        assert window.session.why_not(DISPATCHER)
        assert window.screens["board"].grid.rows
    window.settle()
    assert (window.header.mode.text(), "STALE" in window.event_line.text.text()) == ("Live", False)


def test_a_run_lands_and_the_window_says_what_it_changed_and_what_has_since(open_window):
    window = open_window("desk-dual-fuel", now="2026-07-15 05:41", alarms=True)
    Runner(window.session.store).tick()
    window.settle()
    assert window.job_watch.item.text() == "Jobs caught up"
    assert window.session.events.found.live[-1].text == "At HE 7, 7 schedule switches: 7 starting capped."
    assert len(window.session.recently_changed) == 7
    window.clock.set("2026-07-15 08:25")
    window.settle()
    assert window.job_watch.item.text() == "Online test overdue"
    assert "Online test: overdue" in window.event_line.text.text()
    texts = [event.text for event in window.session.events.found.live]
    assert "At HE 7, 7 schedule switches: 7 starting capped." in texts
    assert any(text.startswith("Fuel switch asked: APPROVED") and "Approved by" in text for text in texts)
    (line,) = window.session.events.found.switches[parse_time("2026-07-15 10:00")]
    assert (line.resource, line.was_schedule, line.schedule, line.capped) == ("APPROVED", 1, 2, True)
    flagged = {each.key: each.flagged for each in window.screens["board"].grid.rows}
    assert (flagged["APPROVED"], flagged["TWO-GAS"]) == (True, False)


def test_a_hidden_screen_is_not_refreshed_until_it_is_shown(open_window):
    window = open_window("desk-dual-fuel", now="2026-07-15 08:15")
    assert list(window.screens) == ["board"]
    board = window.screens["board"]
    window.open_screen("tps")
    before = board.grid.rows
    window.clock.set("2026-07-15 09:42")
    window.settle()
    assert board.grid.rows is before
    window.open_screen("board")
    assert board.grid.rows[0].key == "NO-OIL"


def test_every_screen_opens_by_its_key_and_fits_a_small_display(open_window, qtbot):
    window = open_window("desk-dual-fuel", now="2026-07-15 09:42")
    for name, listed in SCREENS.items():
        qtbot.keyClick(window, listed.shortcut[-1], CTRL)
        window.settle()
        assert window.page is window.screens[name]
        assert window.isActiveWindow(), "a widget was shown before it had a parent, and flashed up as a window"
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700


def test_no_two_actions_share_a_shortcut_and_the_help_lists_them_all(open_window, qtbot):
    window = open_window("select-imm")
    keys = [action.shortcut().toString() for action in window.menus.actions() if action.shortcut().toString()]
    assert len(keys) == len(set(keys))
    qtbot.keyClick(window, Qt.Key.Key_F1)
    assert set(keys) <= set(window.findChild(ShortcutList).table.texts("keys"))


def test_a_viewer_is_told_why_importing_is_disabled(open_window):
    window = open_window("select-imm", operator="guest")
    (action,) = (each for each in window.menus.actions() if each.text() == "&Import files…")
    assert not action.isEnabled()
    assert "market operations role" in action.toolTip()
    assert window.header.operator.text() == "guest (viewer)"


def test_the_theme_and_layout_are_remembered(open_window, qtbot):
    window = open_window("select-tps")
    qtbot.keyClick(window, Qt.Key.Key_D, CTRL)
    window.screens["board"].findChild(QSplitter).setSizes([600, 600])
    sizes = window.screens["board"].findChild(QSplitter).sizes()
    window.open_screen("tps").detail.scores.sort_by("score", True)
    window.close()
    theme().use("light")
    window = open_window("select-tps")
    assert theme().name == "dark"
    assert window.screens["board"].findChild(QSplitter).sizes() == pytest.approx(sizes, abs=4)
    assert window.open_screen("tps").detail.scores.model.sorted_by == ("score", True)


@pytest.mark.parametrize(
    "text", ["{", "[1]", json.dumps({"theme": "pink", "geometry": 7, "board/split/panel": ["a", 1]})]
)
def test_a_damaged_layout_costs_only_the_layout(open_window, home, text):
    (home / "layout.json").write_text(text)
    assert open_window("select-imm").screens["board"].grid.rows


@pytest.mark.parametrize("name", THEMES)
def test_every_state_is_legible(qapp, name):
    def luminance(colour):
        parts = [v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in colour.getRgbF()[:3]]
        return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05

    theme().use(name)
    pairs = list(theme().states.values())
    pairs += [
        (theme().colour(ink), theme().colour(on)) for ink in ("text", "muted") for on in ("window", "panel", "bar")
    ]
    for pair in pairs:
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5


def choose_file(window, path):
    (dialog,) = (each for each in window.findChildren(QFileDialog) if each.isVisible())
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()
    window.activateWindow()
    window.settle()


def test_the_keyboard_searches_and_exports_the_table_in_hand(open_window, qtbot, tmp_path):
    window = open_window("select-tps")
    screen = window.open_screen("tps")
    window.settle()
    qtbot.keyClick(window, Qt.Key.Key_F, CTRL)
    qtbot.keyClicks(window.focusWidget(), "west")
    qtbot.keyClick(window, Qt.Key.Key_E, CTRL)
    choose_file(window, tmp_path / "tests.csv")
    assert [line.split(",")[1] for line in (tmp_path / "tests.csv").read_text().split("\n")[1:-1]] == ["WEST"] * 6
    screen.detail.scores.filter.setText("pass")
    screen.detail.scores.setFocus()
    qtbot.keyClick(window, Qt.Key.Key_E, CTRL)
    choose_file(window, tmp_path / "scores.csv")
    assert (tmp_path / "scores.csv").read_text() == "supplier,supply_mw,score,margin_mw,result\nF,5,1.125,5,pass\n"
    window.open_screen("board")
    qtbot.keyClick(window, Qt.Key.Key_E, CTRL)
    choose_file(window, tmp_path / "board")
    assert window.statusBar().currentMessage() == f"Saved 25 rows to {tmp_path / 'board.xlsx'}"


def test_a_folder_chosen_in_the_file_dialog_is_previewed(open_window):
    window = open_window()
    window.welcome.import_buttons[1].click()
    choose_file(window, case("select-imm"))
    assert window.findChild(ImportDialog).import_button.isEnabled()


def test_an_unexpected_error_is_logged_and_shown_once(qtbot):
    dialog = ErrorDialog()
    for _ in range(3):
        try:
            raise KeyError("hour")
        except KeyError:
            dialog.report(*sys.exc_info())
    qtbot.waitUntil(lambda: dialog.box is not None)
    qtbot.wait(1)
    (box,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, QMessageBox) and each.isVisible())
    assert str(log_path()) in box.text()
    assert "KeyError" in log_path().read_text()
    box.close()


def test_a_past_days_count_includes_those_capped_but_not_committed(open_window):
    facts = read_case(case("select-tps")).facts
    facts.commitments.append(Commitment("A", "DA", parse_time("2026-07-15 06:00"), parse_time("2026-07-15 09:00")))
    window = open_window(facts, now="2026-09-01 09:00")
    assert said(window, "capped") == "1 capped on this day, 4 more day-ahead but not committed"
    window.attention.items["capped"].click()
    assert sorted(each.key for each in window.page.grid.rows) == list("ABCDE")


def test_the_keyboard_comes_back_when_a_dialog_closes(open_window, qtbot, monkeypatch):
    window = open_window("select-imm")
    qtbot.keyClick(window, Qt.Key.Key_I, CTRL)
    dialog, asked = window.findChild(QFileDialog), []
    qtbot.waitUntil(dialog.isActiveWindow)
    monkeypatch.setattr(window, "activateWindow", lambda: asked.append(True))
    dialog.reject()
    assert asked


def test_a_long_message_is_shortened_to_the_status_bar(open_window):
    window = open_window("select-imm")
    say(window, "Approved. " * 60)
    shown = window.statusBar().currentMessage()
    assert shown.endswith("…")
    assert window.fontMetrics().horizontalAdvance(shown) < window.watch.age.x()


def test_a_right_click_on_a_name_offers_to_copy(open_window):
    names = open_window("select-imm").page.grid.verticalHeader().viewport()
    at = names.rect().topLeft()
    QApplication.sendEvent(names, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, names.mapToGlobal(at)))
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text().startswith("&Copy")).trigger()
    menu.close()
    assert QApplication.clipboard().text().startswith("Resource\tOwner")
