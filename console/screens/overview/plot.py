"""Capped MW through the day."""

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from console.widgets.cells import counted
from console.widgets.plot import Plot, faded, pen
from console.widgets.theme import theme
from models.hours import HOUR, Instant, hour_ending
from services.shift.ranking import Capped

_LEAST_TOP_MW = 10


class CappedPlot(Plot):
    """A bar for each hour. Those that have not begun are projections, and fainter."""

    chosen = Signal(object)
    """The hour whose bar was clicked."""

    def __init__(self) -> None:
        super().__init__("Hour ending", "MW capped", "Faint bars are projected. Click a bar for its resources.")
        self._totals: dict[Instant, Capped] = {}
        self._begun, self._caption = 0, ""
        self._current: Instant | None = None
        self.view.scene().sigMouseClicked.connect(
            lambda click: self.choose(self.item.getViewBox().mapSceneToView(click.scenePos()).x())
        )
        self.view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def show_totals(self, totals: dict[Instant, Capped], moment: Instant, is_past: bool) -> None:
        caption = "then" if is_past else "now"
        begun = sum(hour <= moment for hour in totals)
        current = next((hour for hour in totals if hour <= moment < hour + HOUR), None)
        if (totals, begun, current, caption) != (self._totals, self._begun, self._current, self._caption):
            self._totals, self._begun, self._current, self._caption = totals, begun, current, caption
            self.redraw()

    def choose(self, x: float) -> None:
        if (hour := self._hour_at(x)) is not None:
            self.chosen.emit(hour)

    def draw(self) -> None:
        if not self._totals:
            return
        heights, fill = [each.mw for each in self._totals.values()], theme().state("capped").fill
        positions, top = range(len(heights)), max(*heights, _LEAST_TOP_MW)
        brushes = [fill if position < self._begun else faded(fill, 110) for position in positions]
        pens = [pen(theme().colour("text"), 2) if hour == self._current else pen(fill) for hour in self._totals]
        self.item.addItem(pg.BarGraphItem(x=list(positions), height=heights, width=0.8, brushes=brushes, pens=pens))
        self.item.getAxis("bottom").setTicks([list(enumerate(map(hour_ending, self._totals)))])
        self.item.getAxis("bottom").setGrid(False)
        self.item.setRange(xRange=(-0.6, len(heights) - 0.4), yRange=(0, top * 1.15), padding=0)
        if self._current is not None:
            self.write(self._caption, self._begun - 1, heights[self._begun - 1], anchor=(0.5, 1), strong=True)

    def read_out(self, x: float, y: float) -> str:
        if (hour := self._hour_at(x)) is None:
            return ""
        total = self._totals[hour]
        return f"HE {hour_ending(hour)}: {counted(len(total.resources), 'resource')}, {total.mw:,.0f} MW capped."

    def _hour_at(self, x: float) -> Instant | None:
        return list(self._totals)[round(x)] if 0 <= round(x) < len(self._totals) else None
