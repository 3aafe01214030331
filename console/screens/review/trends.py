"""A period's statistics, a subject at a time: bar charts, and the table behind them."""

from PySide6.QtWidgets import QComboBox, QGridLayout, QStackedWidget, QWidget

from console.screens.review.bars import BarPlot, Series
from console.screens.review.tab import ReviewTab
from console.state.session import Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, dollars
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, label
from models.facts import MARKETS
from models.progress import Progress
from services.reports import review
from services.review.period import Period
from services.review.trends import (
    GROUPINGS,
    MARKUP_GROUPINGS,
    RANKED,
    Grouping,
    MeanMarkup,
    Share,
    Statistics,
    Tested,
    Total,
    statistics_in,
)

_NOTHING = Statistics(shares={}, trends={}, constraints=[], markups={})
_NOT_CAPPED = "Nothing was capped."
_NOT_TESTED = "No test was run."
_NO_MARKUP = "No resource offered both a price and a cost schedule."


def _spoken_total(total: Total) -> str:
    capped = f"{total.capped_hours:,} h capped on {counted(total.resources, 'resource')}"
    return f"{capped}, {total.hours_on_price:,} h failed on price"


def _spoken_share(share: Share) -> str:
    if share.of_hours is None:
        return "nothing was committed"
    return (
        f"{share.of_hours:.1%} of {share.committed_hours:,} unit-hours and {share.of_mwh or 0:.1%} of MWh were capped"
    )


def _spoken_tests(tested: Tested) -> str:
    means = f"{tested.supply_mw:,.0f} MW of supply for {tested.relief_mw:,.0f} MW of relief"
    return (
        f"{counted(tested.tests, 'test')}; {means}; {tested.failing:.1f} suppliers failed, {tested.passing:.1f} passed"
    )


def _spoken_markup(mean: MeanMarkup) -> str:
    return f"{dollars(mean.price)} against a cost of {dollars(mean.cost)}, over {mean.unit_hours:,} unit-hours"


def _charts(plots: dict[str, QWidget]) -> QGridLayout:
    """Under their titles, two to a row."""
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    for index, (title, plot) in enumerate(plots.items()):
        down, across = divmod(index, 2)
        grid.addLayout(column(label(title, "heading"), (plot, 1), spacing=2), down, across)
        grid.setRowStretch(down, 4 + down)
        grid.setColumnStretch(across, 1)
    return grid


class TrendsTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found = _NOTHING
        self.subject, self.overall = QComboBox(), ShortLabel(role="heading")
        self.subject.setAccessibleName("Subject")
        pages = QStackedWidget()
        for title, page in (
            ("Capped hours", self._hours_page()),
            ("Share capped", self._shares_page()),
            ("Constraints", self._constraints_page()),
            ("Markup over cost", self._markups_page()),
        ):
            self.subject.addItem(title)
            pages.addWidget(page)
        self.setLayout(column(row(self.subject, (self.overall, 1)), (pages, 1)))
        self.subject.currentIndexChanged.connect(pages.setCurrentIndex)

    def _hours_page(self) -> QWidget:
        series = [
            Series[Total]("Capped", lambda total: total.capped_hours),
            Series[Total]("Failed, on price", lambda total: total.hours_on_price),
        ]
        self.plots: dict[Grouping, BarPlot[Total]] = {
            by: BarPlot(series, _spoken_total, ranked=by in RANKED, stacked=True) for by in GROUPINGS
        }
        self.by = QComboBox()
        self.by.setAccessibleName("Totals by")
        for by, title in GROUPINGS.items():
            self.by.addItem(f"By {title}", by)
        self.by.setCurrentIndex(self.by.findData("owner"))
        self.by.currentIndexChanged.connect(self._list)
        hidden = ("by", "capped_resources", "capped_mwh", "failed_on_price_hours")
        self.table = TableView("trends", keys=("by", "name"), hidden=hidden)
        self.table.tools.addWidget(self.by)
        charts = _charts({f"Hours by {title}": self.plots[by] for by, title in GROUPINGS.items()})
        return split("trends", (charts, 13), (self.table, 7))

    def _shares_page(self) -> QWidget:
        series = [
            Series[Share]("Of unit-hours", lambda share: 100 * (share.of_hours or 0)),
            Series[Share]("Of MWh", lambda share: 100 * (share.of_mwh or 0)),
        ]
        self.share_plot, self.shares = BarPlot(series, _spoken_share), TableView("statistics", keys=("day",))
        return split("shares", (_charts({"Percent capped": self.share_plot}), 3), (self.shares, 2), vertical=True)

    def _constraints_page(self) -> QWidget:
        suppliers = [
            Series[Tested]("Failing", lambda tested: tested.failing),
            Series[Tested]("Passing", lambda tested: tested.passing),
        ]
        megawatts = [
            Series[Tested]("Relief", lambda tested: tested.relief_mw),
            Series[Tested]("Supply", lambda tested: tested.supply_mw),
        ]
        self.constraint_plots = {
            "Suppliers in a test, on average": BarPlot(suppliers, _spoken_tests, ranked=True, stacked=True),
            "MW in a test, on average": BarPlot(megawatts, _spoken_tests, ranked=True),
        }
        self.constraints = TableView("constraint-statistics", keys=("market", "constraint"))
        return split("tests", (_charts({**self.constraint_plots}), 3), (self.constraints, 2), vertical=True)

    def _markups_page(self) -> QWidget:
        series = [Series[MeanMarkup]("Price less cost, $/MWh", lambda mean: mean.markup)]
        self.markup_plots = {by: BarPlot(series, _spoken_markup, ranked=True) for by in MARKUP_GROUPINGS}
        self.markups = TableView("markups", keys=("by", "name"))
        charts = _charts({f"Markup by {by}": plot for by, plot in self.markup_plots.items()})
        return split("markups", (charts, 3), (self.markups, 2), vertical=True)

    def work(self, period: Period, progress: Progress) -> Statistics:
        return statistics_in(period, progress)

    def fill(self, result: Statistics) -> None:
        self._show(result, None)
        self.overall.setText(f"In all, {_spoken_share(result.share)}.")

    def clear(self, why: str) -> None:
        self._show(_NOTHING, why)
        self.overall.setText("")

    def _show(self, found: Statistics, why: str | None) -> None:
        """`why` there is nothing to show, where that is not for the figures to say."""
        self._found = found
        self.table.set_empty(why or _NOT_CAPPED)
        self._list()
        for by, plot in self.plots.items():
            plot.show_bars(found.trends.get(by, {}), "" if why else _NOT_CAPPED)
        self.shares.set_empty(why or "")
        self.shares.set_table(review.statistics(found.shares))
        self.share_plot.show_bars({str(day): share for day, share in found.shares.items()}, "")
        self.constraints.set_empty(why or _NOT_TESTED)
        self.constraints.set_table(review.constraint_statistics(found.constraints))
        # The capacity market's MW would dwarf the constraints', so it and regulation are only in the table.
        plotted = {f"{each.market} {each.constraint}": each for each in found.constraints if each.market in MARKETS}
        for tests in self.constraint_plots.values():
            tests.show_bars(plotted, "")
        self.markups.set_empty(why or _NO_MARKUP)
        self.markups.set_table(review.markups(found.markups))
        for grouping, markups in self.markup_plots.items():
            markups.show_bars(found.markups.get(grouping, {}), "")

    def _list(self) -> None:
        by = self.by.currentData()
        self.table.set_table(review.trends({by: self._found.trends.get(by, {})}))
