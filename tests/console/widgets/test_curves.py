import pytest
from PySide6.QtCore import QPointF

from console.widgets.curves import Curve, CurvePlot, Shade
from console.widgets.theme import theme

STEPS = Curve("cost 1", (50, 100), (20, 60), stressed=True)
SLOPE = STEPS._replace(slope=True)


@pytest.fixture
def plot(qtbot):
    theme().use("light")
    plot = CurvePlot()
    qtbot.addWidget(plot)
    plot.resize(500, 400)
    plot.show()
    return plot


def colour_at(plot, mw, price):
    image = plot.view.grab().toImage()
    return image.pixelColor(plot.view.mapFromScene(plot.item.getViewBox().mapViewToScene(QPointF(mw, price))))


@pytest.mark.parametrize("name", ["light", "dark"])
def test_steps_paint_as_steps_and_slopes_as_slopes_in_the_live_theme(plot, name):
    plot.show_curves([STEPS])
    theme().use(name)
    assert colour_at(plot, 75, 60) == theme().series(0)
    assert colour_at(plot, 77, 41.6) == theme().colour("panel")
    plot.show_curves([SLOPE])
    assert colour_at(plot, 77, 41.6).lightness() == pytest.approx(theme().series(0).lightness(), abs=90)  # smoothed
    assert colour_at(plot, 77, 57) == theme().colour("panel")


def test_a_step_holds_up_to_its_own_point():
    assert [STEPS.price_at(mw) for mw in (0, 50, 50.1, 100, 500)] == [20, 20, 60, 60, 60]
    assert [SLOPE.price_at(mw) for mw in (0, 75, 500)] == [20, 40, 60]


def test_only_the_shaded_range_is_filled(plot):
    plot.show_curves([STEPS], shades=[Shade("credit", STEPS, 60, 90)])
    assert colour_at(plot, 77, 33) != theme().colour("panel")
    assert colour_at(plot, 95, 33) == theme().colour("panel")


def test_the_read_out_names_every_curve(plot):
    plot.show_curves([STEPS, SLOPE._replace(name="<b>price</b>", stressed=False)], limits=(50, 100))
    plot.grab()
    plot.view.scene().sigMouseMoved.emit(plot.item.getViewBox().mapViewToScene(QPointF(75, 30)))
    assert plot.readout.text() == "75.0 MW:  cost 1 $60.00  ·  <b>price</b> $40.00"


def test_half_a_point_is_not_drawn(plot):
    plot.show_curves([Curve("price", (10, 20), (5, float("nan")))])
    assert plot.readout.text() == plot.empty


def test_a_schedule_has_one_colour_wherever_it_stands_among_the_curves(plot):
    cost, price = STEPS._replace(schedule=1), Curve("price", (100,), (90,), schedule=99)
    seen = set()
    for curves in ([cost], [price, cost], [cost, price]):
        plot.show_curves(curves)
        seen.add(colour_at(plot, 75, 60).name())
    assert seen == {theme().series(2).name()}


def test_a_curve_equal_to_another_is_drawn_beside_it_and_says_so(plot):
    price = STEPS._replace(name="price", stressed=False, schedule=99)
    plot.show_curves([price, STEPS._replace(name="PLS", schedule=79)])
    assert [entry.name for entry in plot.legend.entries] == ["price (= PLS)", "PLS"]
    assert {colour_at(plot, mw, 60).name() for mw in range(55, 90)} == {theme().series(1).name()}
    assert min(colour_at(plot, mw, price / 10).lightness() for mw in range(55, 65) for price in range(606, 612)) < 70
