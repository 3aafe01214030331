"""Handing the shift over, and taking it: a note, with what is open and what was decided."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QFileDialog, QPlainTextEdit

from console.printing.pdf import as_pdf
from console.screens.base import MARGIN, BaseScreen
from console.state.session import Session
from console.state.tasks import Task, explain
from console.widgets.boxes import column, row, split
from console.widgets.file_dialog import file_dialog
from console.widgets.note import Note
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, allow, button, keep_keyboard_from, label
from models.hours import eastern, spoken
from models.roles import OPERATIONS
from models.shift import Briefing, Handover
from services.desk import Done
from services.exports import write_atomically
from services.shift.handover import (
    KEPT_IN_VIEW,
    NOTE_LENGTH,
    accept,
    as_paper,
    briefing_of,
    hand_over,
    items_table,
    spoken_handover,
    why_not_accept,
)
from services.store.shift_rows import read_handovers

_PROMPT = "What should the next operator know that the lists do not say?"


class _Read(NamedTuple):
    handovers: list[Handover]
    briefing: Briefing


class Screen(BaseScreen):
    """It opens on a handover that waits to be accepted, and otherwise on a new one. It is always live."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._read: _Read | None = None
        self._chosen: int | None = None
        """A handover's number, 0 for a new one, or None until the operator has chosen."""
        self._shown: Handover | None = None
        self._working = False
        self.which = QComboBox()
        self.which.setAccessibleName("Which handover")
        self.which.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.title, self.problem = ShortLabel(role="title"), Note()
        self.draft, self.note = QPlainTextEdit(placeholderText=_PROMPT), QPlainTextEdit(readOnly=True)
        self.draft.setPlainText(session.handover_draft)
        for box in (self.draft, self.note):
            box.setAccessibleName("Note")
            box.setTabChangesFocus(True)
        self.standing = label(role="note")
        self.open = TableView("handover-open", "Nothing is open.", tools=False, stretch="text")
        self.decided = TableView("handover-decided", "Nothing was decided.", tools=False, stretch="text")
        for table in (self.open, self.decided):
            table.wrap_rows()
        self.open_title, self.decided_title = label(role="heading"), label(role="heading")
        self.consequence = label(role="muted", wrap=True)
        self.hand_over_button = button("Hand &over the shift", self.hand_over)
        self.accept_button = button("&Accept the shift", self.accept)
        keep_keyboard_from(self.hand_over_button, self.accept_button)
        self.print_button = button("Save as &PDF…", self.ask_for_pdf)
        writing = column(
            label("Note", "heading"),
            (self.draft, 1),
            (self.note, 1),
            label("How things stand", "heading"),
            self.standing,
        )
        lists = column(self.open_title, (self.open, 2), self.decided_title, (self.decided, 3))
        buttons = row((self.consequence, 1), self.print_button, self.hand_over_button, self.accept_button)
        panes = split("handover", (writing, 2), (lists, 3))
        self.setLayout(column(row((self.title, 1), self.which), (panes, 1), self.problem, buttons, margin=MARGIN))
        self.setFocusProxy(self.draft)
        self.which.activated.connect(lambda: self.reveal(self.which.currentData()))
        self.draft.textChanged.connect(self._typed)
        session.events.changed.connect(self.tick_if_shown)
        session.status_changed.connect(self._allow)
        self._allow()

    def refresh(self) -> None:
        store, days, events = self.session.store, self.session.live_views, self.session.events.found.live
        if not self.session.stale:
            self.work_out(
                lambda _: _Read(
                    handovers=read_handovers(store, KEPT_IN_VIEW), briefing=briefing_of(store, days, events)
                ),
                self._take,
            )

    def tick(self) -> None:
        self.refresh()

    def reveal(self, target: object) -> None:
        """A handover's number."""
        if isinstance(target, int):
            self._chosen = target
            self._show()

    def hand_over(self) -> None:
        store, days, events = self.session.store, self.session.live_views, self.session.events.found.live
        note = self.draft.toPlainText()
        self._act(lambda: hand_over(store, note, briefing_of(store, days, events)), self._handed_over)

    def accept(self) -> None:
        if self._shown:
            self._chosen = self._shown.id
            self._act(partial(accept, self.session.store, self._shown.id), lambda: None)

    def ask_for_pdf(self) -> None:
        if handover := self._shown:
            dialog = file_dialog(self, "Save the handover", "", "PDF (*.pdf)")
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.setDefaultSuffix("pdf")
            dialog.selectFile(f"handover-{eastern(handover.written_at):%Y-%m-%d-%H%M}.pdf")
            dialog.fileSelected.connect(lambda path: self._save(handover, Path(path)))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def _save(self, handover: Handover, path: Path) -> None:
        sample = self.session.is_sample
        Task(
            self,
            lambda _: write_atomically(path, as_pdf(as_paper(handover), sample)),
            lambda _: self.session.announce(self, Done(entry=None, summary=f"Saved the handover to {path}")),
        )

    def _act(self, work: Callable[[], Done], then: Callable[[], None]) -> None:
        def finished(done: Done) -> None:
            self._working = False
            then()
            self.session.announce(self, done)

        self._working = True
        self.problem.say(None)
        self._allow()
        self.session.run(self, work, finished, self._failed)

    def _handed_over(self) -> None:
        self.draft.clear()
        self._chosen = None

    def _failed(self, error: Exception) -> None:
        self._working = False
        self.problem.say(explain(error), "alarm")
        self._allow()

    def _typed(self) -> None:
        self.session.handover_draft = self.draft.toPlainText()
        self._chosen = 0  # a colleague's handover must not take the note from under the operator's hands
        self._allow()

    def _take(self, read: _Read) -> None:
        if read != self._read:
            self._read = read
            self._show()

    def _show(self) -> None:
        if self._read is None:
            return
        handovers, briefing = self._read
        waiting = next((each.id for each in handovers[:1] if not each.accepted_by), 0)
        wanted = waiting if self._chosen is None else self._chosen
        shown = self._shown = next((each for each in handovers if each.id == wanted), None)
        with QSignalBlocker(self.which):
            self.which.clear()
            self.which.addItem("A new handover", 0)
            for each in handovers:
                to = f"to {each.accepted_by}" if each.accepted_by else "not accepted"
                self.which.addItem(f"{spoken(each.written_at - each.written_at % 60)}: {each.operator}, {to}", each.id)
            self.which.setCurrentIndex(self.which.findData(shown.id if shown else 0))
        if shown and self.note.toPlainText() != shown.note:
            self.note.setPlainText(shown.note)
        briefing = shown.briefing if shown else briefing
        self.title.setText(spoken_handover(shown) if shown else "Hand over the shift")
        self.standing.setText("\n".join(briefing.standing))
        self.open_title.setText(f"Open ({len(briefing.open):,})")
        self.open.set_table(items_table(briefing.open, "Acknowledged by"))
        self.decided_title.setText(f"Decided since {spoken(briefing.since)} ({len(briefing.decided):,})")
        self.decided.set_table(items_table(briefing.decided, "By"))
        self._allow()

    def _allow(self) -> None:
        session, shown, length = self.session, self._shown, len(self.draft.toPlainText().strip())
        why_not = "Storing…" if self._working else session.why_not(OPERATIONS)
        if self._read is None or not session.events.loaded:
            why_not = why_not or "The store is still being read."
        elif shown:
            why_not = why_not_accept(shown, self._read.handovers[0], session.operator, session.is_sample) or why_not
        elif not why_not and not 0 < length <= NOTE_LENGTH:
            why_not = f"Keep the note within {NOTE_LENGTH:,} characters." if length else "Write a note first."
        had_focus = self.draft.hasFocus() or self.note.hasFocus()
        for part in (self.draft, self.hand_over_button):
            part.setVisible(shown is None)
        for part in (self.note, self.accept_button):
            part.setVisible(shown is not None)
        self.setFocusProxy(self.note if shown else self.draft)
        if had_focus:
            self.setFocus()
        allow(self.hand_over_button, why_not)
        allow(self.accept_button, why_not)
        allow(self.print_button, None if shown else "Hand over first: what is printed is what went on record.")
        what = "that you have read this and taken over" if shown else "this note and these lists, for the next operator"
        self.consequence.setText(why_not or f"This puts on record {what}, signed {session.operator}.")
