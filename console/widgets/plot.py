"""A pyqtgraph plot that follows the theme."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPen
from PySide6.QtWidgets import QWidget

from console.widgets.boxes import column
from console.widgets.legend import Legend
from console.widgets.sketch import Sketch
from console.widgets.text import ShortLabel
from console.widgets.theme import theme


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    made = QPen(colour, width, style)
    made.setCosmetic(True)
    made.setWidthF(width * QGuiApplication.primaryScreen().devicePixelRatio())  # Qt does not scale a cosmetic pen
    return made


def faded(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{round(value, 6) + 0:,.10g}" for value in values]


class Plot(QWidget):
    """A legend, a plot and a line for the hover read-out.

    Subclass it: keep your data, add pyqtgraph items to `self.item` in `draw()` with colours from `theme()`, and call
    `redraw()` when the data changes. A change of theme redraws it. pyqtgraph reads its own labels, titles and legends
    as HTML, so users' text goes only in `self.legend`, `self.write`, axis ticks and `read_out`, which are plain.
    """

    def __init__(self, x_title: str = "", y_title: str = "", prompt: str = "") -> None:
        super().__init__()
        self._titles = {"bottom": x_title, "left": y_title}
        self.prompt = prompt
        self.view = pg.PlotWidget(axisItems={side: _Axis(side) for side in self._titles}, enableMenu=False)
        self.view.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.setMinimumHeight(130)
        self.item = self.view.getPlotItem()
        self.item.setMouseEnabled(False, False)
        self.item.hideButtons()
        self.item.layout.setContentsMargins(2, 8, 10, 2)
        self.legend = Legend()
        self.readout = ShortLabel(prompt, "muted")
        self.setLayout(column(self.legend, (self.view, 1), self.readout, spacing=2))
        self.sketch = Sketch(self.item.getViewBox())
        self._cursor = pg.InfiniteLine(angle=90)
        self._cursor.hide()
        self.item.getViewBox().addItem(self._cursor, ignoreBounds=True)
        self.view.scene().sigMouseMoved.connect(self._hover)
        theme().changed.connect(self._restyle)
        self._style()

    def draw(self) -> None:
        """Add the items. The plot is empty when this is called."""

    def read_out(self, x: float, y: float) -> str:
        """What to say while the pointer is at this place."""
        return ""

    def redraw(self) -> None:
        self.item.clear()
        self.sketch.clear()
        self.legend.set_entries([])
        self._rest()
        self.draw()
        self.item.getViewBox().updateMatrix()  # left until the painting, it would cause a second one

    def set_titles(self, x_title: str, y_title: str) -> None:
        if self._titles != (titles := {"bottom": x_title, "left": y_title}):
            self._titles = titles
            self._style()

    def write(self, text: str, x: float, y: float, anchor: tuple[float, float] = (0, 1), strong: bool = False) -> None:
        """Put plain text on the plot."""
        colour, ground = theme().colour("text" if strong else "muted"), faded(theme().colour("panel"), 200)
        self.sketch.caption(text, QPointF(x, y), anchor, colour, ground)

    def rule(self, at: float, *, vertical: bool, style: Qt.PenStyle = Qt.PenStyle.DashLine) -> None:
        """Draw a reference line right across the plot."""
        self.sketch.rule(at, vertical, pen(theme().colour("muted"), 1, style))

    def _style(self) -> None:
        colours = theme()
        self.view.setBackground(colours.colour("panel"))
        self._cursor.setPen(pen(colours.colour("focus")))
        for side, title in self._titles.items():
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(pen(colours.colour("line")))
            axis.setTextPen(pen(colours.colour("muted")))
            axis.setStyle(maxTickLevel=1, hideOverlappingLabels=False)
            axis.setGrid(60)
            axis.setZValue(-1000)
            if title:
                axis.setLabel(title, color=colours.colour("muted").name())

    def _restyle(self) -> None:
        self._style()
        self.redraw()

    def _hover(self, position: QPointF) -> None:
        box = self.item.getViewBox()
        point = box.mapSceneToView(position)
        text = self.read_out(point.x(), point.y()) if box.sceneBoundingRect().contains(position) else ""
        self.readout.setText(text or self.prompt)
        self._cursor.setPos(point.x())
        self._cursor.setVisible(bool(text))

    def _rest(self) -> None:
        self._cursor.hide()
        self.readout.setText(self.prompt)

    def leaveEvent(self, event: QEvent) -> None:
        self._rest()
