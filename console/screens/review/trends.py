"""Capped hours as bar charts."""

from math import ceil

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QResizeEvent
from PySide6.QtWidgets import QComboBox, QGridLayout

from console.screens.review.tab import ReviewTab
from console.state.session import Session
from console.widgets.boxes import column, split
from console.widgets.cells import counted
from console.widgets.legend import Entry
from console.widgets.plot import Plot, pen
from console.widgets.table import TableView
from console.widgets.text import label
from console.widgets.theme import theme
from models.progress import Progress
from services.reports import review
from services.review.period import Period
from services.review.trends import GROUPINGS, RANKED, Grouping, Total, Trends, trends_in

_MOST_RANKED = 10
_NAME_WIDTH = 170


class BarPlot(Plot):
    """Capped hours, with the hours that failed but stayed on price stacked on them. Ranked bars lie down."""

    def __init__(self, ranked: bool) -> None:
        super().__init__()
        self._ranked = ranked
        self.bars: list[tuple[str, Total]] = []
        self.item.invertY(ranked)

    def show_totals(self, totals: dict[str, Total]) -> None:
        self.bars = list(totals.items())[: _MOST_RANKED if self._ranked else None]
        more = len(totals) - len(self.bars)
        self.prompt = f"{more:,} more are in the table." if more else "" if totals else "Nothing was capped."
        self.redraw()

    def draw(self) -> None:
        places = list(range(len(self.bars)))
        capped = [total.capped_hours for _, total in self.bars]
        both = [total.capped_hours + total.hours_on_price for _, total in self.bars]
        solid, hatched = theme().series(4), theme().series(3)
        for low, high, brush, line in (
            ([0] * len(places), capped, QBrush(solid), None),
            (capped, both, QBrush(hatched, Qt.BrushStyle.BDiagPattern), pen(hatched)),
        ):
            if drawn := [at for at in places if high[at] > low[at]]:
                lows, highs = [low[at] for at in drawn], [high[at] for at in drawn]
                shape = {"y": drawn, "height": 0.7, "x0": lows, "x1": highs}
                if not self._ranked:
                    shape = {"x": drawn, "width": 0.7, "y0": lows, "y1": highs}
                self.item.addItem(pg.BarGraphItem(**shape, brush=brush, pen=line or pg.mkPen(None)))
        self.legend.set_entries(
            [Entry(name="Capped", sample=solid), Entry(name="Failed, on price (hatched)", sample=hatched)]
        )
        # A few bars keep the width that several would have.
        spare = max(5 - len(places), 0)
        names = (-0.6, len(places) + spare - 0.4) if self._ranked else (-0.6 - spare / 2, len(places) + spare / 2 - 0.4)
        hours = (0, max([*both, 1]) * 1.05)
        self.item.setRange(xRange=hours if self._ranked else names, yRange=names if self._ranked else hours, padding=0)
        self._name_bars()

    def _name_bars(self) -> None:
        metrics, axis = self.fontMetrics(), self.item.getAxis("left" if self._ranked else "bottom")
        names = [metrics.elidedText(name, Qt.TextElideMode.ElideRight, _NAME_WIDTH) for name, _ in self.bars]
        widest = max(map(metrics.horizontalAdvance, names), default=0) + 10
        axis.setGrid(False)
        if self._ranked:
            axis.setWidth(widest + 4)
        every = 1 if self._ranked else max(ceil(len(names) * widest / max(self.width() - 60, 1)), 1)
        axis.setTicks([list(enumerate(names))[::every]])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._name_bars()

    def read_out(self, x: float, y: float) -> str:
        at = round(y if self._ranked else x)
        if not 0 <= at < len(self.bars):
            return ""
        name, total = self.bars[at]
        capped = f"{total.capped_hours:,} h capped on {counted(total.resources, 'resource')}"
        return f"{name}: {capped}, {total.hours_on_price:,} h failed on price"


class TrendsTab(ReviewTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plots: dict[Grouping, BarPlot] = {}
        self._trends: Trends = {}
        self.by = QComboBox()
        self.by.setAccessibleName("Totals by")
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for at, (by, title) in enumerate(GROUPINGS.items()):
            self.by.addItem(f"By {title}", by)
            self.plots[by] = BarPlot(ranked=by in RANKED)
            grid.addLayout(
                column(label(f"Hours by {title}", "heading"), (self.plots[by], 1), spacing=2), *divmod(at, 2)
            )
        for at in range(2):
            grid.setColumnStretch(at, 1)
            grid.setRowStretch(at, 4 + at)
        hidden = ("by", "capped_resources", "capped_mwh", "failed_on_price_hours")
        self.table = TableView("trends", keys=("by", "name"), hidden=hidden)
        self.table.tools.addWidget(self.by)
        self.setLayout(column(split("trends", (grid, 13), (self.table, 7))))
        self.by.setCurrentIndex(self.by.findData("owner"))
        self.by.currentIndexChanged.connect(self._list)

    def work(self, period: Period, progress: Progress) -> Trends:
        return trends_in(period, progress)

    def fill(self, result: Trends) -> None:
        self._trends = result
        self.table.set_empty("Nothing was capped.")
        self._list()
        for by, plot in self.plots.items():
            plot.show_totals(result.get(by, {}))

    def _list(self) -> None:
        by = self.by.currentData()
        self.table.set_table(review.trends({by: self._trends.get(by, {})}))

    def clear(self, why: str) -> None:
        self.fill({})
        self.table.set_empty(why)
        for plot in self.plots.values():
            plot.prompt = ""
            plot.redraw()
