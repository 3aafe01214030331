"""One change to one resource, and its outcome under every rule set."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox

from console.screens.review.change_form import ChangeForm
from console.screens.review.tab import Reason, ReviewTab, overlay, scheduled, when
from console.state.session import Place, Session
from console.state.tasks import explain
from console.widgets.boxes import column, row, split
from console.widgets.curves import CurvePlot
from console.widgets.progress import TaskBar
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import button, label
from console.widgets.theme import State
from models.errors import BadInputError, CancelledError
from models.hours import Instant
from models.progress import Progress
from models.rule_sets import rule_sets
from models.table import Column, Table
from services.reports.columns import RESOURCE, WHY
from services.review.period import Period
from services.review.treatment import Treatment
from services.review.what_if import Outcome, Shift, what_if
from services.rules import OperatingDay

_TYPING_MS = 250
_UNCOSTED = "No dispatch cost is given for an offer held down to cost: it was costed as it was offered."
_COLUMNS = (
    RESOURCE,
    Column("rules", "Rule set"),
    Column("when", "When"),
    Column("before", "As it is"),
    Column("after", "What if"),
    Column("changed", "Changes", "flag"),
    Column("cost_before", "Dispatch cost", "money"),
    Column("cost_after", "What if", "money"),
    Column("capped_before", "Capped", "count", "h"),
    Column("capped_after", "What if", "count", "h"),
    WHY,
)


def _cost(treatment: Treatment) -> float | None:
    """An offer held down to a cost schedule was costed as it was offered, which is not what it would run at."""
    return treatment.dispatch_cost if treatment.mark.reference is None else None


def _table(shifts: list[Shift]) -> Table:
    rows = [
        (
            name,
            after.rules.title,
            when(moment),
            str(before.mark),
            str(after.mark),
            changed,
            _cost(before),
            _cost(after),
            before.capped_hours,
            after.capped_hours,
            after.why,
        )
        for name, moment, changed, before, after in shifts
    ]
    return Table(_COLUMNS, rows)


def _state(cells: Row, name: str) -> State | None:
    return "info" if name == "after" and cells.changed else None


class WhatIfTab(ReviewTab):
    """It works on the day on show, whatever range the other tabs cover."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._day: OperatingDay | None = None
        self._name = ""
        self._hour: Instant | None = None
        self._asked: Place | None = None
        self._wanted = False
        self.resource = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.resource.setAccessibleName("Resource")
        self.resource.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        if completer := self.resource.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        self.form, self.bar, self.why = ChangeForm(), TaskBar(), Reason()
        self.problem = label(role="note", state="warning")
        self.problem.hide()
        self.own = TableView(
            "what-if", "", keys=("rules",), state_of=_state, hidden=("resource", "changed", "why"), tools=False
        )
        hidden = ("changed", "cost_before", "cost_after", "why")
        self.others = TableView("what-if-others", "", keys=("resource", "rules"), hidden=hidden)
        self.others.tools.addWidget(label("Who else changes", "heading"))
        self.plot = CurvePlot()
        actions = row(button("Undo the change", self._load), button("Export outcome…", self.own.export), None)
        left = column(row(label("Resource"), (self.resource, 1)), self.form, self.problem, actions, None)
        detail = split("what-if-detail", (self.plot, 3), (self.why, 2))
        right = column(self.own, (split("what-if-others", (detail, 3), (self.others, 2), vertical=True), 1), self.bar)
        self.setLayout(column(split("what-if", (left, 1), (right, 3))))
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing.timeout.connect(self.try_it)
        self.form.edited.connect(self._typing.start)
        self.resource.textActivated.connect(self.choose)
        self.own.selected.connect(self._show)
        self.others.selected.connect(lambda shift: self._show(shift or self.own.current()))

    def work(self, period: Period, progress: Progress) -> OperatingDay:
        return period.view(period.first, period.rules)

    def fill(self, result: OperatingDay) -> None:
        same_day = self._day is not None and self._day.day == result.day
        self._day, names = result, sorted(result.resources)
        self.resource.clear()
        self.resource.addItems(names)
        self.form.setEnabled(bool(names))
        if self._asked and self._asked.resource in names:
            self.begin_with(self._asked)
        elif same_day and self._name in names:
            self.resource.setCurrentIndex(names.index(self._name))
            self.try_it()
        elif names:
            self.choose(next((name for name in names if (its := result.selection(name)) and its.failed), names[0]))
        else:
            self.clear("There are no resources on this day. Import a case.")

    def clear(self, why: str) -> None:
        self.bar.cancel()
        self._wanted = False  # work that ends before it hears of the cancellation
        self.own.set_empty(why)
        self._list(Outcome(own=[], others=[]), "")

    def choose(self, name: str) -> None:
        if self._day and name in self._day.resources:
            self._name, self._hour = name, None
            self._load()

    def begin_with(self, place: Place) -> None:
        """That resource in that hour, had its test gone the other way. It waits for the day, if need be."""
        self._asked = place
        if self.period and self._day and place.resource in self._day.resources:
            self._asked, self._name, self._hour = None, place.resource, place.hour
            self.resource.setCurrentIndex(self.resource.findText(self._name))
            self.form.load(self._day, self._name)
            if place.hour is not None and place.hour in self._day.hours:
                self.form.reverse_test(place.hour)
            self.try_it()

    def _load(self) -> None:
        if self._day and self._name in self._day.resources:
            self.resource.setCurrentIndex(self.resource.findText(self._name))
            self.form.load(self._day, self._name)
            self.try_it()

    def try_it(self) -> None:
        """Its own outcome comes first, beginning with the rule set on show. The rest of the fleet follows."""
        self._typing.stop()
        if self.period is None or not self._name:
            return
        period, name, hour = self.period, self._name, self._hour
        try:
            change = self.form.change()
        except BadInputError as error:
            self._failed(error)
            return

        def then(step: Callable[[], object], no_others: str) -> Callable[[Outcome], None]:
            def show(outcome: Outcome) -> None:
                if self._wanted:
                    self._list(outcome, no_others)
                    step()

            return show

        def fleet() -> None:
            if change:
                done = then(lambda: None, "No other resource changes.")
                self.bar.run("Looking at the fleet", trial, done, self._failed)

        def every_rule_set() -> None:
            self.bar.run("Trying it", partial(trial, alone=True), then(fleet, meanwhile), self._failed)

        trial = partial(what_if, period, name, change, hour=hour)
        meanwhile = "Looking…" if change else "Change an offer, a test result or an alert. Nothing is stored."
        self._wanted = True
        self.problem.hide()
        self.own.set_empty("Working it out…")
        if len(period.kept) < len(rule_sets()):  # the day has yet to be worked out under the others
            on_show = partial(trial, alone=True, under=period.rules)
            self.bar.run("Trying it", on_show, then(every_rule_set, meanwhile), self._failed)
        else:
            every_rule_set()

    def _failed(self, error: Exception) -> None:
        """An outcome that belongs to another change is never left on show."""
        if isinstance(error, CancelledError):
            if self._wanted:
                self.clear("Stopped.")
        else:
            self.clear("There is no outcome to show.")
            self.problem.setText(explain(error))
            self.problem.show()

    def _list(self, outcome: Outcome, no_others: str) -> None:
        self.own.set_table(_table(outcome.own), outcome.own)
        self.own.fit_height()
        self.others.set_empty(no_others)
        self.others.set_table(_table(outcome.others), outcome.others)
        if self.own.current() is None:
            self.own.select(lambda shift: self.period and shift.after.rules == self.period.rules)
        self._show(self.own.current())

    def _show(self, shift: Shift | None) -> None:
        offers = {"As it is": scheduled(shift.before), "What if": scheduled(shift.after)} if shift else {}
        self.plot.empty = "It has no usable offer." if shift else ""
        overlay(self.plot, offers, "What if")
        if shift is None:
            self.why.say()
        else:
            about = f"{shift.resource}, under {shift.after.rules.title}"
            before = f"As it is. {shift.before.why}" if shift.before.why != shift.after.why else None
            uncosted = _UNCOSTED if shift.before.mark.reference or shift.after.mark.reference else None
            self.why.say(about, f"What if. {shift.after.why}" if before else shift.after.why, before, uncosted)
