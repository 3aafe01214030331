"""The rule sets side by side, and the resources that they treat differently."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from console.screens.review.tab import Reason, ReviewTab, overlay, scheduled, when
from console.state.session import Session
from console.widgets.boxes import column, row, split
from console.widgets.curves import CurvePlot
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, button
from console.widgets.theme import State
from models.progress import Progress
from models.rule_sets import rule_sets
from models.table import Column, Table
from services.reports import review
from services.reports.columns import RESOURCE
from services.reports.credits import DAY
from services.review.compare import Comparison, Difference, compare
from services.review.period import Period
from services.review.totals import tallies_in

_CHOICES: dict[str, Callable[[Difference], bool]] = {
    "Treated differently": lambda each: True,
    "Capped under only some": lambda each: each.kind == "capping",
    "Failed, left on price": lambda each: any(t.mark.failed_on_price or t.hours_on_price for t in each.treatments),
}


def _state(cells: Row, name: str) -> State | None:
    names = list(rule_sets())
    outcomes = dict(zip(names, cells[-2 * len(names) :], strict=False))  # a row ends in its outcomes and their reasons
    outcome = outcomes.get(name, "")
    return "capped" if outcome.startswith("Capped") else "escaped" if outcome.startswith("Failed") else None


def _table(found: list[Difference], dated: bool) -> Table:
    columns = (
        *([DAY] if dated else []),
        RESOURCE,
        Column("owner", "Owner"),
        Column("when", "When"),
        *(Column(name, rules.title) for name, rules in rule_sets().items()),
        *(Column(f"why {name}", f"Why, under {rules.title}") for name, rules in rule_sets().items()),
    )
    rows = [
        (
            *([each.day] if dated else []),
            each.resource,
            each.owner,
            when(each.moment),
            *(str(treatment.mark) for treatment in each.treatments),
            *(treatment.why for treatment in each.treatments),
        )
        for each in found
    ]
    return Table(columns, rows)


class RuleSetsTab(ReviewTab):
    """A range's totals come from its kept summaries. Its resources take far longer, so they wait to be asked for."""

    outdated = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: list[Difference] = []
        self._listed: Period | None = None
        self.list_them = button("&List the resources", self._ask_for_resources, "It works out every day of the range")
        self.totals = TableView("compare", tools=False)
        hidden = ["owner", *(f"why {name}" for name in rule_sets())]
        self.differences = TableView("differences", keys=("day", "resource"), state_of=_state, hidden=hidden)
        self.choice = QComboBox()
        self.choice.setAccessibleName("Which resources")
        self.choice.addItems(list(_CHOICES))
        self.differences.tools.addWidget(self.choice)
        self.heading, self.why = ShortLabel(role="heading"), Reason()
        self.plot = CurvePlot("Choose a resource to overlay its offers.")
        note = ShortLabel("Resources count even if only selected day-ahead. Hours and MWh are committed ones.", "muted")
        detail = column(self.heading, (split("rule-set-detail", (self.plot, 3), (self.why, 2), vertical=True), 1))
        top = row((note, 1), self.list_them, button("Export totals…", self.totals.export))
        self.setLayout(column(top, self.totals, (split("rule-sets", (self.differences, 2), (detail, 1)), 1)))
        self.choice.currentIndexChanged.connect(self._list)
        self.differences.selected.connect(self._show)
        self.differences.activated.connect(self._open)

    def work(self, period: Period, progress: Progress) -> Comparison:
        if self._lists(period):
            return compare(period, progress)
        return Comparison(tallies=tallies_in(period, progress), differences=[], escapes=[])

    def _lists(self, period: Period) -> bool:
        return period.first == period.last or period == self._listed

    def _ask_for_resources(self) -> None:
        self._listed, self.period = self.period, None
        self.outdated.emit()

    def fill(self, result: Comparison) -> None:
        self._found = result.differences
        self.totals.set_table(review.compare(result.tallies, titled=True))
        listed = self.period is not None and self._lists(self.period)
        self.list_them.setVisible(not listed)
        self.differences.set_empty(
            "No resource is treated differently in this way."
            if listed
            else "Choose List the resources for those that are treated differently."
        )
        self._fit()
        self._list()

    def clear(self, why: str) -> None:
        self._found = []
        self.list_them.hide()
        self.totals.set_empty(why)
        self.totals.set_table(review.compare([]))
        self.differences.set_empty("")
        self._fit()
        self._list()

    def _fit(self) -> None:
        grid = self.totals.grid
        rows = len(rule_sets()) * grid.verticalHeader().defaultSectionSize()
        self.totals.setFixedHeight(rows + grid.horizontalHeader().sizeHint().height() + 2 * grid.frameWidth())

    def _list(self) -> None:
        found = list(filter(_CHOICES[self.choice.currentText()], self._found))
        self.differences.set_table(_table(found, self.ranged), found)
        if self.differences.current() is None:
            self.differences.select()
        self._show(self.differences.current())

    def _show(self, found: Difference | None) -> None:
        treatments = found.treatments if found else []
        self.heading.setText(f"{found.resource}  ·  {when(found.moment)}  ·  {found.owner}" if found else "")
        stressed = self.period.rules.title if self.period else ""
        overlay(self.plot, {each.rules.title: scheduled(each) for each in treatments}, stressed)
        self.why.say(*(f"{each.rules.title} ({each.capped_hours} h capped). {each.why}" for each in treatments))

    def _open(self, found: Difference) -> None:
        self.session.set_day(found.day)
        self.session.show_resource(found.resource, found.moment)
