"""Offer curves: price against MW.

plot = CurvePlot()
plot.show_curves([Curve.of("price", price), Curve.of("cost 1", cost, stressed=True)], limits=(50, 200))
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from PySide6.QtCore import Qt

from console.widgets.cells import dollars, number
from console.widgets.legend import Entry
from console.widgets.plot import Plot, faded, pen
from console.widgets.theme import theme
from models.offers import Offer, UsableOffer

_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DashDotLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotDotLine)


class Curve(NamedTuple):
    name: str
    mw: Sequence[float]
    price: Sequence[float]
    slope: bool = False
    stressed: bool = False
    colour: int | None = None  # in the theme's series; by default, its place among the curves

    @classmethod
    def of(cls, name: str, offer: Offer | UsableOffer, stressed: bool = False) -> Self:
        return cls(name, offer.mw or (), offer.price or (), bool(offer.slope), stressed)

    def price_at(self, mw: float) -> float:
        """The height of the line as it is drawn."""
        if self.slope:
            return float(np.interp(mw, self.mw, self.price))
        return self.price[min(bisect_left(self.mw, mw), len(self.mw) - 1)]

    def outline(self, low: float, high: float) -> tuple[list[float], list[float]]:
        """The corners of the line between two outputs."""
        xs = [low, *(mw for mw in self.mw if low < mw < high), high]
        if self.slope:
            return xs, [self.price_at(x) for x in xs]
        return [x for x in xs for _ in range(2)][1:-1], [self.price_at(x) for x in xs[1:] for _ in range(2)]


class Shade(NamedTuple):
    """The area between a curve and a price (0 unless given), over a range of output."""

    name: str
    curve: Curve
    from_mw: float
    to_mw: float
    price: float = 0.0


class CurvePlot(Plot):
    def __init__(self, empty: str = "No curve to show.") -> None:
        super().__init__("MW", "$/MWh")
        self.empty = empty
        self.readout.setWordWrap(True)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.readout.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self.item.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("-1,000") + 24)
        self.show_curves([])

    def show_curves(
        self,
        curves: Sequence[Curve],
        limits: tuple[float | None, float | None] = (None, None),
        shades: Sequence[Shade] = (),
        levels: Sequence[tuple[str, float]] = (),
    ) -> None:
        """`limits` are the economic minimum and maximum; `levels` are named prices to rule across, such as an LMP."""
        # A refused row's curve may lack half of a point.
        self.curves = [curve for curve in curves if len(curve.mw) and np.isfinite([*curve.mw, *curve.price]).all()]
        self.limits, self.shades, self.levels = limits, shades, levels
        self.prompt = "Point at the plot to read its prices." if self.curves else self.empty
        self.redraw()

    def draw(self) -> None:
        for side in ("left", "bottom"):
            self.item.getAxis(side).setTicks(None if self.curves else [])  # an empty plot has no scale
        if not self.curves:
            self.item.setRange(xRange=(0, 100), yRange=(0, 100), padding=0)
            return
        outputs = [mw for curve in self.curves for mw in curve.mw] + [mw for mw in self.limits if mw is not None]
        outputs += [mw for shade in self.shades for mw in (shade.from_mw, shade.to_mw)]
        left, right = min(0.0, *outputs), max(1.0, *outputs)
        prices = [price for curve in self.curves for price in curve.price]
        prices += [shade.price for shade in self.shades] + [price for _, price in self.levels]
        low, high = min(0.0, *prices), max(1.0, *prices)
        top = high + (high - low) * 0.16
        # The thick line goes first, so that a thin one stays visible where it runs along it.
        in_turn = sorted(enumerate(self.curves), key=lambda each: not each[1].stressed)
        entries = [entry for _, entry in sorted((at, self._draw_curve(at, curve, left)) for at, curve in in_turn)]
        entries += [self._draw_shade(at, shade) for at, shade in enumerate(self.shades)]
        self._draw_limits(left, right, top)
        for name, price in self.levels:
            self.rule(price, vertical=False)
            self.write(f"{name} {dollars(price)}", left, price)
        self.legend.set_entries(entries)
        bottom = low - (high - low) * 0.04
        self.item.setRange(xRange=(left, right + (right - left) * 0.03), yRange=(bottom, top), padding=0)

    def _draw_curve(self, at: int, curve: Curve, left: float) -> Entry:
        at = at if curve.colour is None else curve.colour
        colour = theme().series(at)
        line = pen(colour, 3) if curve.stressed else pen(colour, 1.5, _DASHES[at % len(_DASHES)])
        # The first price holds below the first point, and the last above the last.
        xs, ys = curve.outline(left, max(*curve.mw, self.limits[1] or 0.0))
        self.sketch.line(xs, ys, line)
        if curve.stressed or len(curve.mw) == 1:
            self.sketch.dots(curve.mw, curve.price, colour)
        return Entry(name=curve.name, sample=line, stressed=curve.stressed)

    def _draw_shade(self, at: int, shade: Shade) -> Entry:
        fill = faded(theme().series(at + 1), 70)
        if len(shade.curve.mw):
            xs, ys = shade.curve.outline(*sorted((shade.from_mw, shade.to_mw)))
            self.sketch.area(xs, ys, shade.price, fill)
        return Entry(name=shade.name, sample=fill)

    def _draw_limits(self, left: float, right: float, top: float) -> None:
        eco_min, eco_max = self.limits
        for mw in self.limits:
            if mw is not None:
                self.rule(mw, vertical=True, style=Qt.PenStyle.DotLine)
        shown = [(name, mw) for name, mw in (("eco min", eco_min), ("eco max", eco_max)) if mw is not None]
        span = right - left
        if eco_min is not None and eco_max is not None and eco_max - eco_min < span * 0.55:
            shown = [(f"eco min {number(eco_min)}, max", eco_max)]  # two captions would collide
        for name, mw in shown:
            self.write(f"{name} {number(mw)}", mw, top, (1 if mw > left + span * 0.45 else 0, 0))

    def read_out(self, x: float, y: float) -> str:
        prices = "  ·  ".join(f"{curve.name} {dollars(curve.price_at(x))}" for curve in self.curves)
        return f"{x:,.1f} MW:  {prices}" if prices else ""
