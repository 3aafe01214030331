from PySide6.QtCore import QPointF, Qt

from console.widgets.theme import theme
from models.facts import Requirement, SuppliedResult, Supply
from services.intake import parse_time, read_case
from tests.places import case

HOUR = parse_time("2026-07-15 16:00")
END = parse_time("2026-07-15 17:00")


def test_the_reason_leads_to_its_test_with_the_supplier_picked_out(open_window, qtbot):
    window = open_window("select-tps")
    window.session.show_resource("D")
    board = window.screens["board"]
    assert "WEST" in board.panel.cause.text()
    assert "5.0 MW short of the 40.0 MW of relief" in board.panel.margin.text()
    qtbot.keyClick(board.grid, Qt.Key.Key_Return)
    window.settle()
    detail = window.screens["tps"].detail
    assert window.workspace.current == "tps"
    assert detail.title.text() == "WEST, day-ahead, HE 17"
    assert "Relief 40 MW · clearing price $50.00 · relevant market 120 MW, up to $75.00" in detail.figures.text()
    assert detail.scores.current() == ("D", 15, 0.875, -5, "fail")
    assert detail.scores.texts("result") == ["fail"] * 5 + ["pass"]
    assert detail.outcome.text() == "Failing: 5 of 6 suppliers"

    plot = detail.stack_plot
    image = plot.view.grab().toImage()
    first_block = plot.view.mapFromScene(plot.item.getViewBox().mapViewToScene(QPointF(7, 3)))
    assert image.pixelColor(first_block) == theme().state("escaped").fill
    assert plot.read_out(7, 3).startswith(detail.stack.table.rows[0][1])


def test_other_markets_and_disputed_results_share_the_screen(open_window):
    facts = read_case(case("select-tps")).facts
    facts.requirements.append(Requirement("regulation", HOUR, END, 50))
    facts.supply += [Supply("regulation", name, HOUR, END, 30, 10, 25) for name in "ABC"]
    facts.tps_results.append(SuppliedResult("DA", "F", HOUR, END, "fail"))
    window = open_window(facts)
    screen = window.open_screen("tps")
    window.settle()
    screen.market.setCurrentText("Regulation")
    assert screen.detail.title.text() == "Regulation market, HE 17"
    assert screen.detail.offers.texts("in_force") == ["10.00"] * 3
    assert screen.detail.disagreements.table.rows == [("F", "DA", "17", "fail", "pass", HOUR)]
    screen.detail.disagreements.activated.emit(screen.detail.disagreements.model.row(0))
    assert "our test gives a pass" in window.screens["board"].panel.sections.flags.text()


def test_a_day_without_tests_says_what_to_import(open_window):
    window = open_window("select-imm")
    screen = window.open_screen("tps")
    window.settle()
    assert "constraints, dfax and dispatch" in screen.grid.empty
    assert not screen.export_button.isEnabled()
