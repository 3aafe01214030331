import shutil
import subprocess

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from services.desk import Desk

NOTE = "Gas is short at <b>WAITING</b>.\nExpect a call at noon."


@pytest.fixture
def desks(sit):
    """The one who hands over has denied a request, and left three."""
    leaving = sit(now="2026-07-15 09:41", screen="handover")
    desk = Desk(leaving.store)
    desk.grant("asmith", "dispatcher")
    desk.deny(next(each for each in desk.queue() if each.row.resource == "NO-OIL").row.id, "It has no oil")
    leaving.settle()
    assert leaving.window.page.consequence.text() == "Write a note first."
    leaving.window.page.draft.setPlainText(NOTE)
    leaving.press("Alt+O")
    return leaving, sit(db=leaving.store.path, now="2026-07-15 09:44", operator="asmith", screen=None)


def test_the_next_operator_reads_it_and_accepts_it_at_another_desk(desks, qtbot):
    leaving, coming = desks
    assert leaving.window.confirmation.text.text().startswith("Handed over the shift, with 3 open")
    assert "under their own login" in leaving.window.page.accept_button.toolTip()
    assert not leaving.window.page.accept_button.isEnabled()
    (event,) = coming.open_events("handover")
    coming.window.page.needs.cards[event.key].respond_button.click()
    coming.settle()
    screen = coming.window.page
    assert screen.note.toPlainText() == NOTE
    assert screen.standing.text().startswith("HE 10: 7 resources capped")
    assert sum(text.startswith("Fuel switch asked") for text in screen.open.texts("text")) == 3
    assert screen.decided.texts("text")[-1].endswith("Reason: It has no oil")

    coming.press("Alt+A")
    assert screen.title.text().endswith("Accepted by asmith at 15 Jul 09:44 EDT.")
    qtbot.waitUntil(lambda: leaving.open_events("handover") == [], timeout=30_000)  # by itself
    assert [entry.operator for entry in coming.entries("handover", "accept_handover")] == ["jdoe", "asmith"]
    assert coming.screen("overview").since.text() == "Since the handover at 09:44: 0 events"


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_it_prints_on_a_page(desks, tmp_path):
    _, coming = desks
    coming.screen("handover").print_button.click()
    dialog = coming.window.findChild(QFileDialog)
    dialog.fileSelected.emit(str(tmp_path / "handover.pdf"))
    dialog.reject()
    coming.settle()
    text = subprocess.check_output(["pdftotext", "-raw", tmp_path / "handover.pdf", "-"], encoding="utf-8")
    assert all(part in text for part in (*NOTE.splitlines(), "It has no oil", "Page 1 of 1"))


def test_a_note_that_is_begun_is_there_at_the_next_start(sit):
    me = sit(screen="handover")
    me.type("Watch the gas", me.window.focusWidget())
    me.window.close()
    assert sit(db=me.store.path, screen="handover").window.page.draft.toPlainText() == "Watch the gas"


def test_an_acceptance_entered_in_error_leaves_it_waiting_again(desks):
    _, coming = desks
    coming.screen("handover").accept_button.click()
    coming.settle()
    coming.window.confirmation.void_button.click()
    coming.form()
    coming.type("The wrong login")
    coming.press("Return")
    assert len(coming.open_events("handover")) == 1
    assert coming.window.page.accept_button.isEnabled()


def test_the_keyboard_stays_on_the_screen_when_a_clicked_button_goes(sit, qtbot):
    me = sit(screen="handover")
    screen = me.window.page
    me.type("All quiet", screen.draft)
    qtbot.mouseClick(screen.hand_over_button, Qt.MouseButton.LeftButton)
    me.settle()
    assert me.window.focusWidget() is screen.note
    me.press("Ctrl+T")
    me.press("Ctrl+L")
    assert me.window.focusWidget() is screen.note
