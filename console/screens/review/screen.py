"""The Review screen. It shows the facts as they stood when it was last updated, so it holds still to be read."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from PySide6.QtCore import QDate, QSignalBlocker, QTimer
from PySide6.QtWidgets import QDateEdit, QFileDialog, QTabWidget

from console.printing.pdf import write_review
from console.screens.base import MARGIN, BaseScreen
from console.screens.review.clearing import ClearingPanel
from console.screens.review.credits import CreditsTab
from console.screens.review.findings import FindingsTab
from console.screens.review.rule_sets import RuleSetsTab
from console.screens.review.tab import ReviewTab
from console.screens.review.trends import TrendsTab
from console.screens.review.what_if import WhatIfTab
from console.state.session import Place, Session
from console.state.tasks import explain
from console.widgets.boxes import column, holding, row
from console.widgets.file_dialog import file_dialog
from console.widgets.progress import TaskBar
from console.widgets.sheets import say
from console.widgets.text import ShortLabel, allow, button, label
from models.errors import CancelledError
from models.hours import Instant, spoken
from services.review.period import MOST_DAYS, Period


def _day_edit(name: str) -> QDateEdit:
    edit = QDateEdit()
    edit.setCalendarPopup(True)
    edit.setKeyboardTracking(False)
    edit.setDisplayFormat("d MMM yyyy")
    edit.setAccessibleName(name)
    return edit


def _day_in(edit: QDateEdit) -> date:
    return date(edit.date().year(), edit.date().month(), edit.date().day())


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._one_day: Period | None = None
        self._range: Period | None = None
        self._chosen: tuple[date, Instant | None, str] | None = None
        self._entry = 0
        self._opened = False
        self._running: tuple[ReviewTab, Period] | None = None
        self.first, self.last = _day_edit("First day"), _day_edit("Last day")
        self.basis, self.outdated = ShortLabel(role="muted"), label("Newer data has arrived", "chip", state="info")
        self.outdated.hide()
        self.bar, self.printing = TaskBar(), TaskBar()
        self.rule_sets, self.findings, self.trends = RuleSetsTab(session), FindingsTab(session), TrendsTab(session)
        self.credits, self.what_if, self.clearing = CreditsTab(session), WhatIfTab(session), ClearingPanel(session)
        self.tabs = QTabWidget()
        self._tabs = {"Rule sets": self.rule_sets, "Findings": self.findings, "Trends": self.trends}
        self._tabs |= {"Credits": self.credits, "What-if": self.what_if}
        for title, tab in {**self._tabs, "Clearing study": self.clearing}.items():
            if layout := tab.layout():
                layout.setContentsMargins(0, 6, 0, 0)
            self.tabs.addTab(tab, title)
        self.dates = holding(row(label("From"), self.first, label("to"), self.last))
        top = row(
            self.dates,
            (self.basis, 2),
            (self.bar, 3),
            (self.printing, 3),
            self.outdated,
            button("&Update", self.update_review, "Work it out again from the newest facts"),
            button("Save as &PDF…", self.ask_for_pdf, "The printable review of these days"),
        )
        self.setLayout(column(top, (self.tabs, 1), margin=MARGIN, spacing=2))
        self.setFocusProxy(self.tabs)
        self.tabs.currentChanged.connect(self._work)
        self.rule_sets.outdated.connect(self._work)
        self.first.dateChanged.connect(lambda day: self._dates_changed(day, self.last, 1))
        self.last.dateChanged.connect(lambda day: self._dates_changed(day, self.first, -1))

    def refresh(self) -> None:
        session = self.session
        chosen = (session.day, session.as_of, session.rules.name)
        if self._chosen is None or self._chosen[0] != session.day:
            for edit in (self.first, self.last):
                with QSignalBlocker(edit):
                    edit.setDate(QDate(session.day.year, session.day.month, session.day.day))
        was_empty = self._one_day and not self._one_day.view(self._one_day.first, self._one_day.rules).resources
        if chosen != self._chosen or (was_empty and session.last_entry != self._entry):
            self._chosen = chosen
            self.update_review()
        self.outdated.setVisible(session.last_entry != self._entry)
        if not self._opened:
            QTimer.singleShot(0, self, self._open)

    def update_review(self) -> None:
        if not self.session.loaded:
            return
        view, self._entry = self.session.view, self.session.last_entry
        history = self.session.store.history(self._entry)
        live = self.session.as_of is None
        self._one_day = Period(history, view.day, view.day, view.rules, view.as_of, live=live, kept=[view])
        known = "" if view.as_of is None else f", as known at {spoken(view.as_of)}. Later hours are projections"
        self.basis.setText(f"{view.rules.title}{known}.")
        self.outdated.hide()
        self._take_range()

    def reveal(self, target: object) -> None:
        """A Place opens What-if on it, from the facts that the Board shows."""
        if isinstance(target, Place):
            self.tabs.setCurrentWidget(self.what_if)
            if self._one_day and self._one_day.view(self._one_day.first, self._one_day.rules) is not self.session.view:
                self.update_review()
            self.what_if.begin_with(target)

    def shut_down(self) -> None:
        self.clearing.shut_down()

    def _dates_changed(self, day: QDate, other: QDateEdit, direction: int) -> None:
        """The other end gives way, so that the range is always one that can be reviewed."""
        length = day.daysTo(other.date()) * direction
        with QSignalBlocker(other):
            other.setDate(day.addDays(min(max(length, 0), MOST_DAYS - 1) * direction))
        self._take_range()

    def _open(self) -> None:
        """Only once `reveal` has had its turn, or What-if would wait behind the first tab's whole comparison."""
        self._opened = True
        self._work()

    def _take_range(self) -> None:
        if self._one_day:
            self._range = replace(self._one_day, first=_day_in(self.first), last=_day_in(self.last))
            self._work()

    def _work(self) -> None:
        tab = self.tabs.currentWidget()
        ranged = isinstance(tab, ReviewTab) and tab is not self.what_if
        allow(self.dates, None if ranged else "This tab works on the day on show.")
        period = self._range if ranged else self._one_day
        if not self._opened or not isinstance(tab, ReviewTab) or period is None:
            return
        if period == tab.period or (tab, period) == self._running:
            return

        def done(result: Any) -> None:
            self._running, tab.period = None, period
            tab.fill(result)

        def failed(error: Exception) -> None:
            self._running = None
            stopped = isinstance(error, CancelledError)
            tab.clear(f"{'Stopped.' if stopped else explain(error)} Press Update to try again.")

        self._running, tab.period = (tab, period), None
        tab.clear("Working it out…")
        self.bar.run("Reviewing", lambda progress: tab.work(period, progress), done, failed)

    def ask_for_pdf(self) -> QFileDialog:
        dialog = file_dialog(self, "Save the review", kinds="PDF (*.pdf)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("pdf")
        dialog.selectFile(f"review-{self._range.name}.pdf" if self._range else "")
        dialog.fileSelected.connect(lambda path: self.save_pdf(Path(path)))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def save_pdf(self, path: Path) -> None:
        if period := self._range:
            sample = self.session.is_sample
            self.printing.run(
                "Writing the PDF",
                lambda progress: write_review(period, path, sample, progress, self.session.store),
                lambda _: say(self, f"Saved the review to {path}"),
            )
