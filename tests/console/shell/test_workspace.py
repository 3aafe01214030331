"""Screens in windows of their own, and forms that block none of them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from console.state.session import Place
from services.intake import parse_time


def enter(window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_a_screen_has_a_window_of_its_own_that_stays_live_and_is_remembered(sit):
    me = sit(now="2026-07-15 09:10", screen="switches")
    me.press("Ctrl+Shift+N")
    own = me.window.workspace.windows["switches"]
    assert (own.isVisible(), me.window.page) == (True, me.window.screens["overview"])
    me.at("2026-07-15 10:00")
    assert own.page.title.text().startswith("At HE 12")
    own.resize(700, 500)
    me.window.close()
    assert not own.isVisible()

    me = sit(db=me.store.path)
    own = me.window.workspace.windows["switches"]
    assert (own.isVisible(), own.height()) == (True, 500)
    own.close()
    assert me.window.workspace.windows == {}
    assert me.screen("switches") is me.window.page
    assert me.window.page.isVisible()


def test_windows_share_the_selection(sit, qtbot):
    me = sit(now="2026-07-15 05:45")
    workspace = me.window.workspace
    workspace.detach_or_put_back("switches")
    me.settle()
    switches, board = workspace.windows["switches"], me.window.page
    enter(switches, qtbot)
    switches.page.table.select(lambda move: move.line.resource == "WAITING")
    assert board.place() == Place("WAITING", parse_time("2026-07-15 06:00"))
    assert switches.isActiveWindow()
    enter(me.window, qtbot)
    board.grid.go_to(board.grid.position("NO-OIL"), 6)
    assert switches.page.place().resource == "NO-OIL"


def test_an_action_is_confirmed_in_the_window_where_it_was_taken(sit, qtbot):
    me = sit()
    me.window.workspace.detach_or_put_back("approvals")
    own = me.window.workspace.windows["approvals"]
    enter(own, qtbot)
    qtbot.keyClick(own, Qt.Key.Key_F2)
    form = me.form()
    me.type("Pipeline cut")
    me.press("Alt+A")
    assert form.outcome.summary == own.confirmation.text.text()
    assert (own.confirmation.isVisible(), me.window.confirmation.isVisible()) == (True, False)


def test_the_fuel_switch_form_blocks_nothing_and_keeps_what_was_typed(sit, qtbot):
    me = sit()
    me.press("F2")
    form = me.form()
    me.type("Pipeline")
    assert QApplication.activeModalWidget() is None
    me.press("F6")
    qtbot.waitUntil(me.window.isActiveWindow)
    qtbot.keyClick(me.window, Qt.Key.Key_4, Qt.KeyboardModifier.ControlModifier)
    assert me.window.page is me.window.screens["offers"]
    qtbot.keyClick(me.window, Qt.Key.Key_F2)
    qtbot.waitUntil(form.isActiveWindow)
    assert (me.forms(), form.reason.text()) == ([form], "Pipeline")


def test_the_menus_outlive_a_window_that_borrowed_them(sit, qtbot):
    me = sit()
    me.window.workspace.detach_or_put_back("switches")
    own = me.window.workspace.windows["switches"]
    own.close()
    qtbot.waitUntil(lambda: not isValid(own))
    enter(me.window, qtbot)
    me.at("2026-07-15 09:30")
    assert "&Quit" in [action.text() for action in me.window.menus.actions()]
    me.press("F2")
    assert me.form().windowTitle() == "Decide a fuel switch"
