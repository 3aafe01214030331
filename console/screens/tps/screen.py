"""The three pivotal supplier tests: constraints and markets by hour, and one test in full."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from console.screens.base import MARGIN, BaseScreen
from console.screens.board.details import verdict_behind
from console.screens.tps.detail import Detail
from console.screens.tps.tables import MARKETS, Key, Tests, mark_of, overview, tests_of
from console.state.session import Place, Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted
from console.widgets.grid import FilterBox
from console.widgets.hour_cells import Captions, Time
from console.widgets.hour_grid import HourGrid
from console.widgets.hour_key import HourKey, KeyEntry
from console.widgets.hour_marks import HourRow, Total
from console.widgets.sheets import ask_to_export, copy_table, say
from console.widgets.table_model import Row
from console.widgets.text import allow, button
from models.table import Table
from services.reports import tps
from services.rules import Need, Verdict

_KEY = [
    KeyEntry(mark=mark_of(3), meaning="suppliers that fail"),
    KeyEntry(mark=mark_of(0), meaning="all pass"),
    KeyEntry(mark=mark_of(0), meaning="projected", projected=True),
]
_NO_TESTS = (
    "No test was run on this day. Import the tables constraints, dfax and dispatch to test constraints, or "
    "requirements and supply for the regulation and capacity markets. Results in tps_results count without them."
)


def _key_of(need: Need) -> Key:
    return Key(market=need.market, constraint=need.constraint)


def _fails(hour_row: HourRow, at: int) -> bool:
    mark = hour_row.marks[at]
    return bool(mark and mark.state != "normal")


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tests: Tests | None = None
        self._wanted: Need | Verdict | None = None
        self._behind_choice: Verdict | None = None
        self.grid = HourGrid(Captions(title="Constraint"), totals=1)
        self.search = FilterBox("Search…", self.grid)
        self.market = QComboBox()
        self.market.setAccessibleName("Market")
        self.market.addItem("All markets")
        for name, title in MARKETS.items():
            self.market.addItem(title, name)
        self.failures_only = QCheckBox("With failures")
        self.export_button = button("Export…", self.export)
        self.detail = Detail(session)
        tools = row(self.search, self.market, self.failures_only, (HourKey(_KEY), 1), self.export_button, spacing=10)
        panes = split("tests", (column(tools, (self.grid, 1)), 42), (self.detail, 58), vertical=True)
        self.setLayout(column(panes, margin=MARGIN))
        self.setFocusProxy(self.grid)
        self.grid.customContextMenuRequested.connect(lambda at: self.grid.pop_up(at, self.export))
        self.grid.empty = "Running the tests…"
        self.detail.hide()
        for changed in (self.search.textChanged, self.market.currentIndexChanged, self.failures_only.toggled):
            changed.connect(self._arrange)
        self.grid.moved.connect(self._show_test)
        self.grid.copy_wanted.connect(self.copy)
        self.grid.entered_row.connect(lambda: self.detail.tabs.currentWidget().setFocus())
        self.detail.disagreements.activated.connect(self._show_disputed)
        for table in (self.detail.stack, self.detail.offers):
            table.picked.connect(self._picked)

    def refresh(self) -> None:
        view = self.session.view
        self.work_out(lambda _: tests_of(view), self._take)

    def tick(self) -> None:
        self.grid.set_time(Time.at(self.session.view.hours, self.session.moment))

    def reveal(self, target: object) -> None:
        """A Need, or a Verdict: then its supplier is picked out, and the test is shown as that decision saw it."""
        if isinstance(target, Need | Verdict):
            self._wanted = target
            self.refresh()

    def follow(self, place: Place) -> None:
        view = self.session.view
        if place.resource in view.resources and place.hour is not None and place.hour in view.hours:
            verdict = verdict_behind(view, place.resource, place.hour)
            if verdict and self.grid.position(_key_of(verdict.test.need)) is not None:
                self._show_verdict(verdict)

    def copy(self) -> None:
        rows = [self.grid.rows[at] for at in self.grid.selected_rows()] or list(self.grid.rows)
        copy_table(overview(rows, self.grid.hours))
        say(self, f"Copied {counted(len(rows), 'row')}.")

    def export(self) -> None:
        view, shown = self.session.view, {each.key for each in self.grid.rows}

        def every_score() -> Table:
            table = tps(view)
            return table._replace(rows=[values for values in table.rows if (values[0], values[1]) in shown])

        ask_to_export(self, every_score, f"tps-{view.day}")

    def _take(self, tests: Tests) -> None:
        if tests.hours != self.session.view.hours:
            return  # another day has loaded since
        self.tests = tests
        self.tick()
        self.grid.fit_names([each.title for each in tests.rows], [])
        self._arrange()
        wanted, self._wanted = self._wanted, None
        if isinstance(wanted, Verdict):
            self._show_verdict(wanted)
        elif wanted:
            self._go_to(wanted)

    def _show_verdict(self, verdict: Verdict) -> None:
        self._go_to(verdict.test.need, verdict)
        self.detail.tabs.setCurrentIndex(0)
        self.detail.scores.select(lambda values: verdict.score and values.supplier == verdict.score.supplier)

    def _picked(self, values: Row) -> None:
        if self.detail.test:
            self.share(Place(resource=values.resource, hour=self.detail.test.need.hour))

    def _arrange(self) -> None:
        if self.tests is None:
            return
        hours, words, market = self.tests.hours, self.search.words(), self.market.currentData()
        rows = [
            each
            for each in self.tests.rows
            if isinstance(each.key, Key)
            and market in (None, each.key.market)
            and all(word in each.title.casefold() for word in words)
            and (not self.failures_only.isChecked() or any(_fails(each, at) for at in range(len(hours))))
        ]
        totals = [str(sum(_fails(each, at) for each in rows)) for at in range(len(hours))]
        self.grid.empty = "No test matches. Clear the search and the filters." if self.tests.rows else _NO_TESTS
        self.grid.set_rows(rows, hours, [Total(caption="with a failure", texts=totals)] if rows else ())
        allow(self.export_button, None if rows else "There are no tests to export.", "Every supplier's score in these")
        self.detail.setVisible(bool(self.tests.rows))
        if rows and self.grid.place() is None:
            now = self.grid.time.current or 0
            *_, number, position = min(
                (not _fails(each, position), abs(position - now), number, position)
                for number, each in enumerate(rows)
                for position, mark in enumerate(each.marks)
                if mark
            )
            self.grid.go_to(number, position)
        self._show_test()

    def _go_to(self, need: Need, verdict: Verdict | None = None) -> None:
        key = _key_of(need)
        if self.grid.position(key) is None:
            self.search.clear()
            self.market.setCurrentIndex(0)
            self.failures_only.setChecked(False)
        if (at := self.grid.position(key)) is not None and need.hour in self.grid.hours:
            self.grid.go_to(at, self.grid.hours.index(need.hour))
            self._behind_choice = verdict
            self._show_test()

    def _show_test(self) -> None:
        if self.tests is None:
            return
        place: Any = self.grid.place()
        test, remark = self.tests.by_place.get(place), ""
        if test and self._behind_choice and self._behind_choice.test.need == test.need:
            if self._behind_choice.test.scores != test.scores:
                test, remark = self._behind_choice.test, "As that decision saw it. Offers have changed since."
        else:
            self._behind_choice = None
        if test and not remark and test.need.market == "RT" and test.need.hour > self.session.moment:
            remark = "Projected from the offers known so far."
        self.detail.show_test(test, self.tests, remark)

    def _show_disputed(self, values: Row) -> None:
        self.session.show_resource(values.resource, values.hour)
