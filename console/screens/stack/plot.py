"""The supply stack as a staircase, in force against offered."""

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor

from console.widgets.cells import dollars
from console.widgets.legend import Entry
from console.widgets.plot import Plot, faded, pen
from console.widgets.theme import theme
from models.schedules import schedule_name
from services.stack import Stack, Step, Supply

_SHARE_SHOWN = 0.9
"""Of the MW. The last few are offered so dear that they would flatten the rest."""
_HEADROOM = 1.3


def _staircase(stack: Stack) -> tuple[list[float], list[float]]:
    ends = zip([0.0, *stack.cumulative_mw], stack.cumulative_mw, strict=False)
    return [mw for both in ends for mw in both], [step.price for step in stack.steps for _ in range(2)]


class StackPlot(Plot):
    chosen = Signal(object)
    """The step that was clicked."""

    def __init__(self) -> None:
        super().__init__("Cumulative MW", "$/MWh", "Click a step to open its resource.")
        self.supply: Supply | None = None
        self._whole = False
        self._marked: Step | None = None
        self.view.scene().sigMouseClicked.connect(
            lambda click: self.choose(self.item.getViewBox().mapSceneToView(click.scenePos()).x())
        )
        self.view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def show_supply(self, supply: Supply) -> None:
        self.supply = supply
        self.redraw()

    def show_whole(self, whole: bool) -> None:
        """Otherwise the dearest steps run off the top."""
        self._whole = whole
        self.redraw()

    def mark(self, step: Step | None) -> None:
        self._marked = step
        self.redraw()

    def choose(self, x: float) -> None:
        if self.supply and (step := self.supply.in_force.step_at(x)):
            self.chosen.emit(step)

    def draw(self) -> None:
        if not (self.supply and self.supply.in_force.steps):
            return
        supply, in_force = self.supply, self.supply.in_force
        low, high = self._prices_shown(supply)
        solid, dashed = pen(theme().colour("text"), 2), pen(theme().series(1), 2, Qt.PenStyle.DashLine)
        entries = [Entry(name="In force", sample=solid)]
        if supply.offered != in_force:
            capped = theme().state("capped").fill
            self._shade(in_force, [at for at, step in enumerate(in_force.steps) if step.capped], low, capped)
            self.item.addItem(pg.PlotCurveItem(*_staircase(supply.offered), pen=dashed))
            entries += [Entry(name="As offered, before capping", sample=dashed), Entry(name="Capped", sample=capped)]
        self.item.addItem(pg.PlotCurveItem(*_staircase(in_force), pen=solid))
        if self._marked in in_force.steps:
            middle = in_force.cumulative_mw[in_force.steps.index(self._marked)] - self._marked.mw / 2
            self.sketch.dots([middle], [min(max(self._marked.price, low), high)], theme().colour("focus"))
        widest = max(in_force.total_mw, supply.offered.total_mw, supply.load_mw or 0.0)
        if supply.load_mw is not None:
            self.rule(supply.load_mw, vertical=True)
            self.write(f"Load {supply.load_mw:,.0f} MW", supply.load_mw, high, anchor=(1, 0), strong=True)
        self.legend.set_entries(entries)
        self.item.setRange(xRange=(0, widest * 1.01), yRange=(low, high), padding=0)

    def _shade(self, stack: Stack, indexes: list[int], floor: float, fill: QColor) -> None:
        if indexes:
            ends = [stack.cumulative_mw[index] for index in indexes]
            starts = [stack.cumulative_mw[index] - stack.steps[index].mw for index in indexes]
            prices = [stack.steps[index].price for index in indexes]
            bars = pg.BarGraphItem(x0=starts, x1=ends, y0=floor, y1=prices, brush=faded(fill, 150), pen=pg.mkPen(None))
            self.item.addItem(bars)

    def _prices_shown(self, supply: Supply) -> tuple[float, float]:
        stacks = [stack for stack in (supply.in_force, supply.offered) if stack.steps]
        low, high = min(stack.steps[0].price for stack in stacks), max(stack.steps[-1].price for stack in stacks)
        if not self._whole:
            reach = max(_SHARE_SHOWN * supply.in_force.total_mw, supply.load_mw or 0.0)
            usual = max((stack.step_at(reach) or stack.steps[-1]).price for stack in stacks)
            high = min(high, _HEADROOM * usual) if usual > 0 else high
            low = max(low, -abs(high) / 4) if high > 0 else low
        margin = max(high - min(low, 0.0), 1.0) * 0.04
        return min(low, 0.0) - margin * (low < 0), high + margin

    def read_out(self, x: float, y: float) -> str:
        if not (self.supply and (step := self.supply.in_force.step_at(x))):
            return ""
        schedule = f"{'capped, ' * step.capped}{schedule_name(step.schedule)}"
        said = f"At {x:,.0f} MW: {step.resource} ({schedule}), {step.mw:,.1f} MW at {dollars(step.price)}."
        offered = self.supply.offered.step_at(x)
        return said + (f" Before capping, {dollars(offered.price)}." if offered and offered.price != step.price else "")
