"""Bar charts of named figures."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil
from typing import Generic, NamedTuple, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QResizeEvent

from console.widgets.legend import Entry
from console.widgets.plot import Plot, pen
from console.widgets.theme import theme

T = TypeVar("T")
_MOST_RANKED = 10
_NAME_WIDTH = 170
_BAR_WIDTH = 0.7
_LEAST_PLACES = 5  # a few bars keep the width that several would have


class Series(NamedTuple, Generic[T]):
    name: str
    value: Callable[[T], float]


class BarPlot(Plot, Generic[T]):
    """One series or two. The second is hatched, and stands on the first or beside it. Ranked bars lie down."""

    def __init__(
        self, series: Sequence[Series[T]], describe: Callable[[T], str], *, ranked: bool = False, stacked: bool = False
    ) -> None:
        super().__init__()
        self._series, self._describe, self._ranked, self._stacked = series, describe, ranked, stacked
        self.bars: list[tuple[str, T]] = []
        self.item.invertY(ranked)

    def show_bars(self, figures: Mapping[str, T], empty: str) -> None:
        self.bars = list(figures.items())[: _MOST_RANKED if self._ranked else None]
        more = len(figures) - len(self.bars)
        self.prompt = f"{more:,} more are in the table." if more else "" if figures else empty
        self.redraw()

    def draw(self) -> None:
        count, entries, reached = len(self.bars), [], [0.0]
        width = _BAR_WIDTH if self._stacked else _BAR_WIDTH / len(self._series)
        lows = [0.0] * count
        for number, series in enumerate(self._series):
            colour = theme().series(4 - number)
            highs = [low + series.value(figures) for low, (_, figures) in zip(lows, self.bars, strict=True)]
            shift = 0 if self._stacked else (number + 0.5) * width - _BAR_WIDTH / 2
            if drawn := [index for index in range(count) if highs[index] != lows[index]]:
                places = [index + shift for index in drawn]
                starts, ends = [lows[index] for index in drawn], [highs[index] for index in drawn]
                shape = {"y": places, "height": width, "x0": starts, "x1": ends}
                if not self._ranked:
                    shape = {"x": places, "width": width, "y0": starts, "y1": ends}
                brush = QBrush(colour, Qt.BrushStyle.BDiagPattern if number else Qt.BrushStyle.SolidPattern)
                self.item.addItem(pg.BarGraphItem(**shape, brush=brush, pen=pen(colour) if number else pg.mkPen(None)))
            entries.append(Entry(name=series.name + " (hatched)" * number, sample=colour))
            reached += highs
            lows = highs if self._stacked else lows
        self.legend.set_entries(entries)
        spare = max(_LEAST_PLACES - count, 0)
        names = (-0.6, count + spare - 0.4) if self._ranked else (-0.6 - spare / 2, count + spare / 2 - 0.4)
        values = (min(reached) * 1.05, max(*reached, 1) * 1.05)
        self.item.setRange(
            xRange=values if self._ranked else names, yRange=names if self._ranked else values, padding=0
        )
        self._name_bars()

    def _name_bars(self) -> None:
        metrics, axis = self.fontMetrics(), self.item.getAxis("left" if self._ranked else "bottom")
        names = [metrics.elidedText(name, Qt.TextElideMode.ElideRight, _NAME_WIDTH) for name, _ in self.bars]
        widest = max(map(metrics.horizontalAdvance, names), default=0) + 10
        axis.setGrid(False)
        if self._ranked:
            axis.setWidth(widest + 4)
        every = 1 if self._ranked else max(ceil(max(len(names), _LEAST_PLACES) * widest / max(self.width() - 60, 1)), 1)
        axis.setTicks([list(enumerate(names))[::every]])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._name_bars()

    def read_out(self, x: float, y: float) -> str:
        at = round(y if self._ranked else x)
        if not 0 <= at < len(self.bars):
            return ""
        name, figures = self.bars[at]
        return f"{name}: {self._describe(figures)}"
