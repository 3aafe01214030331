"""The tabs at the foot of the Resource panel. Only the one on show is filled."""

from typing import Literal, get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabBar, QWidget

from console.screens.board.costs import cost_table
from console.screens.board.details import Details
from console.screens.board.history import Step, history_table, steps_of
from console.widgets.boxes import column, holding
from console.widgets.curves import Curve
from console.widgets.parameters import parameter_view
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, label
from console.widgets.theme import State
from models.hours import spoken
from models.table import Table
from services.rules import OperatingDay

SectionName = Literal["Cost", "Parameters", "History", "Why in full"]
_NAMES: tuple[SectionName, ...] = get_args(SectionName)
_ALL_ROWS, _HISTORY_ROWS = 400, 8
_NO_HISTORY = "Nothing was submitted for this hour. Any offer shown carries over from an earlier day."
_OUTCOMES: dict[str, State] = {"refused": "warning", "waiting": "waiting"}


def _outcome_state(row: Row, name: str) -> State | None:
    return _OUTCOMES.get(row.outcome) if name == "outcome" else None


def _fill(view: TableView, table: Table) -> None:
    if view.table != table:
        view.set_table(table)
        view.fit_height(_ALL_ROWS)


class Sections(QWidget):
    curves_changed = Signal()
    """`curves` changed, since the operator went to another tab or another row of the history."""

    def __init__(self) -> None:
        super().__init__()
        self._view: OperatingDay | None = None
        self._details: Details | None = None
        self.costs = TableView(
            "dispatch-cost",
            "No schedule was costed.",
            state_of=lambda row, _: "normal" if row.total else None,
            hidden=("total",),
            tools=False,
        )
        self.costs.grid.horizontalHeader().setSectionsClickable(False)  # the order of the terms is their meaning
        self.costs.grid.setAlternatingRowColors(False)
        self.costed = ShortLabel(role="muted")
        self.parameters = parameter_view("No parameters were offered.")
        key = ShortLabel("✓ in force    ! offered less flexible than its limit (R5)", "muted")
        self.history = TableView(
            "history", _NO_HISTORY, keys=("when", "schedule"), state_of=_outcome_state, tools=False, stretch="change"
        )
        self.history.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.step, self.why = label(wrap=True), label(wrap=True)
        self.flags = label(role="note", state="warning")
        self._pages: dict[SectionName, QWidget] = {
            "Cost": holding(column(self.costs, self.costed, spacing=2)),
            "Parameters": holding(column(self.parameters, key, spacing=2)),
            "History": holding(column(self.history, self.step)),
            "Why in full": holding(column(self.why, self.flags)),
        }
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=False)
        for name in _NAMES:
            self.tabs.addTab(name)
        self.tabs.setTabToolTip(0, "The dispatch cost of each eligible schedule, term by term")
        self.setLayout(column(self.tabs, *self._pages.values()))
        self.tabs.currentChanged.connect(self._turned)
        self.history.selected.connect(self._show_step)
        self._turned()

    @property
    def current(self) -> SectionName:
        return _NAMES[self.tabs.currentIndex()]

    @property
    def curves(self) -> list[Curve]:
        """Those of the history's selected row, while it is on show."""
        step: Step | None = self.history.current() if self.current == "History" else None
        return step.curves if step else []

    def open(self, name: SectionName) -> None:
        self.tabs.setCurrentIndex(_NAMES.index(name))

    def show_details(self, view: OperatingDay, details: Details) -> None:
        before, self._view, self._details = self._details, view, details
        counts: dict[SectionName, str] = {
            "Parameters": f" ({details.parameters.breaches} !)" if details.parameters.breaches else "",
            "History": f" ({len(details.history)})",
            "Why in full": f" ({len(details.flags)} !)" if details.flags else "",
        }
        for name, count in counts.items():
            self.tabs.setTabText(_NAMES.index(name), name + count)
        self.why.setText(details.why)
        self.flags.setText("\n".join(f"! {flag}" for flag in details.flags))
        self.flags.setVisible(bool(details.flags))
        self._fill(moved=before is None or (before.name, before.hour) != (details.name, details.hour))

    def _turned(self) -> None:
        for name, page in self._pages.items():
            page.setVisible(name == self.current)
        self._fill(moved=True)
        self.curves_changed.emit()

    def _fill(self, moved: bool) -> None:
        view, details = self._view, self._details
        if view is None or details is None:
            return
        if self.current == "Cost":
            _fill(self.costs, cost_table(details.choice))
            self.costed.setText(
                f"Dispatch costs (R8) on the offers of {spoken(details.choice.at)}" if details.choice else ""
            )
        elif self.current == "Parameters":
            _fill(self.parameters, details.parameters.table)
        elif self.current == "History":
            steps = steps_of(view, details.history, view.hours.index(details.hour))
            self.history.set_table(history_table(steps), steps)
            self.history.fit_height(_HISTORY_ROWS)
            if moved or self.history.current() is None:
                self.history.select()

    def _show_step(self, step: Step | None) -> None:
        self.step.setText(step.said if step else "")
        self.curves_changed.emit()
