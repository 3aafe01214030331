"""Offer curves: price against MW.

plot = CurvePlot()
plot.show_curves([Curve.of("price", price, schedule=99), Curve.of("cost 1", cost, True, 1)], limits=(50, 200))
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
from models.schedules import PLS, PRICE

_COST_SERIES = (2, 5, 3, 4)
_NUDGE, _MOST_NUDGES = 3.5, 3
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DashDotLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotDotLine)


def series_of(schedule: int) -> int:
    """A schedule's place in the theme's series, so that it has one colour in every plot."""
    return {PRICE: 0, PLS: 1}.get(schedule, _COST_SERIES[(schedule - 1) % len(_COST_SERIES)])


class Curve(NamedTuple):
    name: str
    mw: Sequence[float]
    price: Sequence[float]
    slope: bool = False
    stressed: bool = False
    schedule: int | None = None  # gives its colour; without one, its place among the curves does
    earlier: bool = False  # it has been replaced, and is drawn in grey behind the rest

    @classmethod
    def of(cls, name: str, offer: Offer | UsableOffer, stressed: bool = False, schedule: int | None = None) -> Self:
        mw, price = offer.mw or (), offer.price or ()
        return cls(name=name, mw=mw, price=price, slope=bool(offer.slope), stressed=stressed, schedule=schedule)

    def same_as(self, other: "Curve") -> bool:
        return (self.mw, self.price, self.slope) == (other.mw, other.price, other.slope)

    def runs_along(self, other: "Curve") -> bool:
        """They share a point, so that one line may hide the other."""
        return not set(zip(self.mw, self.price, strict=True)).isdisjoint(zip(other.mw, other.price, strict=True))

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
        bottom, top = low - (high - low) * 0.04, high + (high - low) * 0.16
        # The thick lines go first, so that a thin one stays visible where it crosses them.
        in_turn = sorted(enumerate(self.curves), key=lambda each: (not each[1].earlier, not each[1].stressed))
        drawn: dict[int, Entry] = {}
        for place, curve in in_turn:
            under = [self.curves[each] for each in drawn if not self.curves[each].earlier]
            drawn[place] = self._draw_curve(place, curve, left, under)
        entries = [drawn[place] for place in range(len(self.curves))]
        entries += [self._draw_shade(at, shade) for at, shade in enumerate(self.shades)]
        below = min(prices) - bottom > top - high  # the captions go where the curves leave more room
        self._draw_limits(left, right, bottom if below else top, below)
        for name, price in self.levels:
            self.rule(price, vertical=False)
            self.write(f"{name} {dollars(price)}", left, price)
        self.legend.set_entries(entries)
        self.item.setRange(xRange=(left, right + (right - left) * 0.03), yRange=(bottom, top), padding=0)

    def _draw_curve(self, place: int, curve: Curve, left: float, under: list[Curve]) -> Entry:
        colour = theme().series(place if curve.schedule is None else series_of(curve.schedule))
        if curve.earlier:
            line = pen(theme().colour("line"), 7)
        else:
            line = pen(colour, 3) if curve.stressed else pen(colour, 1.5, _DASHES[place % len(_DASHES)])
        # The first price holds below the first point, and the last above the last.
        xs, ys = curve.outline(left, max(*curve.mw, self.limits[1] or 0.0))
        self.sketch.line(xs, ys, line, _NUDGE * min(sum(map(curve.runs_along, under)), _MOST_NUDGES))
        if curve.stressed or (len(curve.mw) == 1 and not curve.earlier):
            self.sketch.dots(curve.mw, curve.price, colour)
        twin = next(filter(curve.same_as, under), None)
        return Entry(name=f"{curve.name} (= {twin.name})" if twin else curve.name, sample=line, stressed=curve.stressed)

    def _draw_shade(self, at: int, shade: Shade) -> Entry:
        fill = faded(theme().series(at + 1), 70)
        if len(shade.curve.mw):
            xs, ys = shade.curve.outline(*sorted((shade.from_mw, shade.to_mw)))
            self.sketch.area(xs, ys, shade.price, fill)
        return Entry(name=shade.name, sample=fill)

    def _draw_limits(self, left: float, right: float, edge: float, below: bool) -> None:
        eco_min, eco_max = self.limits
        for mw in self.limits:
            if mw is not None:
                self.rule(mw, vertical=True, style=Qt.PenStyle.DotLine)
        shown = [(name, mw) for name, mw in (("eco min", eco_min), ("eco max", eco_max)) if mw is not None]
        span = right - left
        if eco_min is not None and eco_max is not None and eco_max - eco_min < span * 0.55:
            shown = [(f"eco min {number(eco_min)}, max", eco_max)]  # two captions would collide
        for name, mw in shown:
            self.write(f"{name} {number(mw)}", mw, edge, (1 if mw > left + span * 0.45 else 0, 1 if below else 0))

    def read_out(self, x: float, y: float) -> str:
        prices = "  ·  ".join(f"{curve.name} {dollars(curve.price_at(x))}" for curve in self.curves)
        return f"{x:,.1f} MW:  {prices}" if prices else ""
