"""One test in pictures: its supply stack, and its suppliers' scores."""

from bisect import bisect_left
from itertools import accumulate

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from console.screens.tps.tables import is_constraint, price_unit
from console.widgets.cells import dollars, number
from console.widgets.legend import Entry
from console.widgets.plot import Plot, faded, pen
from console.widgets.theme import theme
from models.decisions import Block
from services.rules import TpsTest

_BEYOND = 1.35
"""How far past the relevant market the stack is shown. Dearer blocks would flatten the part that matters."""


def _fill(failed: bool) -> QColor:
    return theme().state("escaped").fill if failed else faded(theme().colour("muted"), 110)


class _TestPlot(Plot):
    test: TpsTest | None = None
    supplier: str | None = None

    def show_test(self, test: TpsTest | None, supplier: str | None) -> None:
        """`supplier` is picked out."""
        if (test, supplier) != (self.test, self.supplier):
            self.test, self.supplier = test, supplier
            self.redraw()


class StackPlot(_TestPlot):
    def __init__(self) -> None:
        super().__init__("Effective MW", "$/MWh", "Point at a block to see whose it is.")
        self._blocks: list[Block] = []
        self._ends: list[float] = []

    def draw(self) -> None:
        test = self.test
        self._blocks = blocks = test.blocks() if test else []
        self._ends = list(accumulate(block.mw for block in blocks))
        if test is None or test.clearing_price is None or test.edge is None:
            return
        self.set_titles("Effective MW" if is_constraint(test) else "MW", price_unit(test))
        relief, price, edge = test.need.relief_mw, test.clearing_price, test.edge
        right = max(test.relevant_mw, relief) * _BEYOND
        shown = blocks[: bisect_left(self._ends, right) + 1]
        ends, costs = np.array(self._ends[: len(shown)]), np.array([block.cost for block in shown])
        starts = np.concatenate(([0.0], ends[:-1]))
        low, high = min(0.0, costs[0]), max(edge, 0.0)
        span = high - low or 1.0
        bottom, top = low - (span * 0.08 if low else 0), high + span * 0.35
        kinds = [
            ("its supplier fails", _fill(True), [b.relevant and b.supplier in test.failing for b in shown]),
            ("passes", _fill(False), [b.relevant and b.supplier not in test.failing for b in shown]),
            ("outside the relevant market", faded(theme().colour("muted"), 35), [not b.relevant for b in shown]),
            (self.supplier or "", theme().series(1), [b.supplier == self.supplier for b in shown]),
        ]
        for _, colour, among in kinds:
            if any(among):
                bars = {"x0": starts[among], "x1": ends[among], "y0": bottom, "y1": costs[among]}
                self.item.addItem(pg.BarGraphItem(**bars, brush=colour, pen=pg.mkPen(None)))
        outline = np.column_stack((starts, ends)).ravel(), costs.repeat(2)
        self.item.addItem(pg.PlotCurveItem(*outline, pen=pen(theme().colour("text"), 1.0)))
        self.rule(relief, vertical=True, style=Qt.PenStyle.SolidLine)
        self.rule(price, vertical=False)
        self.rule(edge, vertical=False, style=Qt.PenStyle.DotLine)
        need = f"{'relief' if is_constraint(test) else 'requirement'} {number(relief, 1)} MW"
        self.write(need, relief, top, (1 if relief > right / 2 else 0, 0), strong=True)
        self.write(f"clearing price {dollars(price)}", 0, price, (0, 1 if edge - price > span * 0.15 else 0), True)
        share = f"{edge / price:.0%} edge" if price > 0 else "edge"
        self.write(f"{share} {dollars(edge)}", 0, edge, strong=True)
        self.legend.set_entries([Entry(name=name, sample=colour) for name, colour, among in kinds if any(among)])
        self.item.setRange(xRange=(0, right), yRange=(bottom, top), padding=0)

    def read_out(self, x: float, y: float) -> str:
        at = bisect_left(self._ends, x)
        if x < 0 or at >= len(self._blocks):
            return ""
        block = self._blocks[at]
        return f"{block.resource}: {number(block.mw)} MW at {dollars(block.cost)} ({block.supplier})"


class ScorePlot(_TestPlot):
    def __init__(self) -> None:
        super().__init__("Suppliers, the largest first", "Score", "Point at a bar to see whose it is.")
        self.failing_score = 0.0
        self.item.getAxis("bottom").setTicks([[]])

    def draw(self) -> None:
        scores = self.test.scores if self.test else []
        if not scores:
            return
        top = max(self.failing_score * 1.3, *(each.score * 1.1 for each in scores))
        kinds = [
            ("fails", _fill(True), [at for at, each in enumerate(scores) if each.failed]),
            ("passes", _fill(False), [at for at, each in enumerate(scores) if not each.failed]),
            ("selected", theme().series(1), [at for at, each in enumerate(scores) if each.supplier == self.supplier]),
        ]
        for _, colour, places in kinds:
            if places:
                # A score of 0 still gets a sliver, so that its supplier is seen to be there.
                heights = [max(scores[at].score, top * 0.015) for at in places]
                self.item.addItem(
                    pg.BarGraphItem(x=places, height=heights, width=0.8, brush=colour, pen=pg.mkPen(None))
                )
        self.rule(self.failing_score, vertical=False, style=Qt.PenStyle.SolidLine)
        self.write(f"{self.failing_score:.1f} or less fails", -0.6, self.failing_score, strong=True)
        self.legend.set_entries([Entry(name=name, sample=colour) for name, colour, places in kinds if places])
        self.item.setRange(xRange=(-0.6, len(scores) - 0.4), yRange=(0, top), padding=0)

    def read_out(self, x: float, y: float) -> str:
        scores = self.test.scores if self.test else []
        if not 0 <= round(x) < len(scores):
            return ""
        each = scores[round(x)]
        return f"{each.score:.3f}, {'fails' if each.failed else 'passes'}: {each.supplier}"
