from datetime import date
from itertools import product

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from console.screens.board.details import details_of
from console.state.board_lines import LineMaker
from console.widgets.hour_cells import Time
from console.widgets.theme import theme
from models.facts import Commitment, Facts, OfferRow, Resource, SuppliedResult
from models.hours import HOUR, hours_of
from models.offers import Offer
from models.rule_sets import rule_sets
from services.intake import parse_time, read_case
from services.rules import evaluate
from tests.places import CASES, case, real_data

DAY = date(2026, 7, 15)
HOURS = hours_of(DAY)


def cells(board, name):
    return [mark.text if mark else "" for mark in board.grid.rows[board.grid.position(name)].marks]


def names(board):
    return [each.key for each in board.grid.rows]


def select(window, name, hour):
    window.session.show_resource(name, parse_time(hour))
    return window.screens["board"].panel


def fleet(count):
    facts = Facts()
    for number in range(count):
        name = f"UNIT {number:03}"
        facts.resources.append(Resource(name, f"Owner {number % 3}", zone=("BGE", "DOM")[number % 2]))
        for schedule, price in ((99, 40.0), (1, 30.0)):
            facts.offers.append(OfferRow(DAY, name, schedule, Offer(mw=(100.0,), price=(price,), eco_min=50.0)))
        facts.commitments.append(Commitment(name, "DA", HOURS[6], HOURS[14]))
    return facts


def test_cells_name_the_schedule_and_mark_what_is_abnormal(open_window):
    board = open_window("desk-dual-fuel", now="2026-07-15 09:42").screens["board"]
    assert cells(board, "APPROVED")[5:15] == ["", *["C1▾"] * 4, *["C2▾"] * 4, ""]
    assert cells(board, "WAITING")[9:15] == ["C1▾", *["C1▾?"] * 4, "?"]
    assert cells(board, "TWO-GAS")[6] == "P"
    assert names(board)[:4] == ["NO-OIL", "OIL-ON", "URGENT", "WAITING"]
    assert names(board)[-2:] == ["EX1", "TWO-GAS"]


def test_cells_are_painted_in_their_state_and_projections_are_fainter(open_window):
    grid = open_window("desk-dual-fuel", now="2026-07-15 09:42", size=(1920, 1080)).screens["board"].grid
    image = grid.viewport().grab().toImage()

    def fill(column):
        area = grid.visualRect(grid.model().index(grid.position("DENIED"), column))
        return image.pixelColor(area.left() + 3, area.top() + 4)

    assert fill(7) == theme().state("capped").fill
    assert fill(12) not in (fill(7), fill(2))
    assert fill(2) == theme().colour("panel")


@pytest.mark.parametrize(
    ("now", "current", "first_open"), [("08:55:00", 8, 10), ("08:55:01", 8, 11), ("23:00", 23, None)]
)
def test_the_lock_falls_65_minutes_before_an_hour(now, current, first_open):
    time = Time.at(HOURS, parse_time(f"2026-07-15 {now}"), 65)
    assert (time.current, time.first_projected, time.first_open) == (current, current + 1, first_open)


def test_clock_change_days_have_23_and_25_hours(open_window):
    window = open_window("day-clock-change", now="2026-11-01T01:30-05:00", size=(1920, 1080))
    board = window.screens["board"]

    def headings():
        return [board.grid.model().headerData(at, Qt.Orientation.Horizontal) for at in range(len(board.grid.hours))]

    assert (len(headings()), headings()[board.grid.time.current]) == (25, "HE 2*")
    assert cells(board, "FALL")[1:3] == ["P", "C1▾"]
    assert board.grid.horizontalScrollBar().maximum() == 0
    select(window, "FALL", "2026-11-01 23:00")
    window.session.set_day(date(2026, 3, 8))
    window.settle()
    assert (len(headings()), headings()[1:3]) == (23, ["HE 2", "HE 4"])


def test_search_filters_and_order(open_window, qtbot):
    facts = fleet(12)
    facts.tps_results.append(SuppliedResult("DA", "UNIT 007", HOURS.start, HOURS.stop, "fail"))
    board = open_window(facts).screens["board"]
    assert names(board)[:2] == ["UNIT 007", "UNIT 000"]
    board.filters.order.setCurrentText("By name")
    board.filters.zone.setCurrentText("DOM")
    board.filters.owner.setCurrentText("Owner 1")
    assert (names(board), board.count.text()) == (["UNIT 001", "UNIT 007"], "2 of 12")
    board.filters.show_only.setCurrentText("Capped now")
    assert names(board) == ["UNIT 007"]
    qtbot.keyClicks(board.filters.search, "nothing")
    assert "Clear the search" in board.grid.empty
    assert board.panel.details is None
    board.session.show_resource("UNIT 002")
    assert board.grid.place() == ("UNIT 002", HOURS[12])


def test_an_update_keeps_the_selected_cell_where_it_is_on_screen(open_window):
    window = open_window(fleet(90))
    board, panel = window.screens["board"], select(window, "UNIT 060", "2026-07-15 13:00")
    place = board.grid.visualRect(board.grid.currentIndex())
    window.session.store.import_facts(
        Facts(commitments=[Commitment("UNIT 060", "release", HOURS[13], None, HOURS[12])])
    )
    failed = SuppliedResult("DA", "UNIT 080", HOURS.start, HOURS.stop, "fail")
    window.session.store.import_facts(Facts(tps_results=[failed]))
    window.settle()
    assert names(board) == sorted(names(board))
    assert board.grid.place() == ("UNIT 060", HOURS[13])
    assert board.grid.visualRect(board.grid.currentIndex()) == place
    assert panel.headline.text() == "Not committed"
    board.sort_button.click()
    assert (names(board)[0], board.sort_button.isEnabled()) == ("UNIT 080", False)
    assert board.place() == ("UNIT 080", HOURS[12])


def test_the_keyboard_moves_the_panel_and_copies_rows(open_window, qtbot):
    window = open_window("desk-dual-fuel", now="2026-07-15 09:42")
    board, panel = window.screens["board"], select(window, "APPROVED", "2026-07-15 09:00")
    assert [curve.name for curve in panel.plot.curves if curve.stressed] == ["cost 1 gas"]
    qtbot.keyClick(board.grid, Qt.Key.Key_Right)
    assert (panel.hour.text(), panel.headline.text()) == ("HE 11, projected", "CAPPED")
    assert [(curve.name, curve.stressed) for curve in panel.plot.curves] == [
        ("price (not usable)", False),
        ("cost 1 gas (not usable)", False),
        ("cost 2 oil", True),
    ]
    panel.sections.open("History")
    assert "Approved by dispatch1" in panel.sections.step.text()
    qtbot.keyClick(board.grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = dict(zip(*(line.split("\t") for line in QGuiApplication.clipboard().text().split("\n")), strict=True))
    assert (copied["Resource"], copied["HE 10"], copied["HE 11"]) == ("APPROVED", "C1 capped", "C2 capped")


def test_the_panel_shows_parameters_against_limits_under_each_rule_set(open_window):
    window = open_window("select-imm")
    panel = select(window, "FAIL", "2026-07-15 06:00")
    panel.sections.open("Parameters")
    row = panel.sections.parameters.table.records()[1]
    assert [row[each] for each in ("parameter", "limit", "schedule_99", "in_force")] == [
        "Min run (h)",
        "2",
        "! 24",
        "2",
    ]
    assert panel.plot.limits == (100, 200)
    window.session.set_rules("imm")
    window.settle()
    (stressed,) = (curve for curve in panel.plot.curves if curve.stressed)
    assert (stressed.name, stressed.price) == ("capped offer", (15, 15, 15, 35, 40))
    assert window.header.not_in_force.isVisible()
    window.session.set_rules("package-a")
    window.settle()
    parameters = select(window, "PASS", "2026-07-15 06:00").sections.parameters
    assert (parameters.table.columns[2].title, parameters.texts("schedule_99")[1]) == ("Price ✓", "! 24")


def test_dispatch_cost_terms_add_up_to_each_total(open_window):
    window = open_window("select-dispatch-cost", now="2026-07-15 12:00")
    rows = select(window, "PEAKS", "2026-07-15 06:00").sections.costs.table.rows
    assert (rows[0][1], rows[0][5]) == (2.5, 10500)
    assert sorted(values[1:4] for values in rows[1:]) == [(0.5, 75, 20), (1, 75, 60), (1, 75, 70)]
    for name in ("STEP", "NEGATIVE", "LONG-RUN", "BATTERY"):
        total, *terms = select(window, name, "2026-07-15 06:00").sections.costs.table.rows
        assert sum(term[5] for term in terms) == pytest.approx(total[5])


def test_markup_in_names_stays_text(open_window):
    facts = fleet(1)
    facts.resources[0] = facts.resources[0]._replace(owner="<b>R&D</b>")
    window = open_window(facts)
    assert window.screens["board"].panel.about.text().startswith("<b>R&D</b>")
    guessing = [each for each in window.findChildren(QLabel) if each.textFormat() != Qt.TextFormat.PlainText]
    assert [each.text() for each in guessing if each.text()] == []


def review_every_unit(window, count):
    board = window.screens["board"]
    assert len(board.grid.rows) == count
    assert "no owners and no cost schedules" in board.note.text()
    assert "day-ahead choice" in board.note.text()
    for line in board.lines:
        window.session.show_resource(line.resource.resource)
        assert board.panel.name.text() == line.resource.resource
        assert board.panel.plot.curves
        assert board.panel.sections.costs.table.rows


def test_a_day_without_commitments_shows_day_ahead_choices(open_window):
    offer = Offer(mw=(10.0, 20.0), price=(-5.0, 25.0), eco_min=-10.0, eco_max=0.0)
    facts = Facts(resources=[Resource(name, masked=True) for name in ("AAAA", "BBBB")])
    facts.offers = [OfferRow(DAY, name, 99, offer, None, HOURS[3], HOURS[3] + HOUR) for name in ("AAAA", "BBBB")]
    window = open_window(facts, now="2027-01-01 09:00")
    assert cells(window.screens["board"], "AAAA")[2:5] == ["", "P", ""]
    review_every_unit(window, 2)


def test_every_unit_of_pjms_published_offers_can_be_reviewed(open_window):
    review_every_unit(open_window(real_data("pjm/energy_market_offers_2023-02-28.csv"), now="2027-01-01 09:00"), 457)


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if (path / "input").is_dir()))
def test_every_cell_of_every_worked_case_can_be_explained(name):
    facts = read_case(case(name)).facts
    for day, rules in product(facts.offer_days(), rule_sets().values()):
        view = evaluate(facts, day, rules)
        lines = LineMaker().lines(view, view.hours.start)
        for resource, line in lines.by_name.items():
            for cell, hour in dict(zip(line.cells, view.hours, strict=True)).items():
                details = details_of(view, resource, hour, lines.waiting)
                assert details.why and details.reason.cause
                if cell and cell.solid:
                    assert details.state == cell.status
                    assert sum(curve.stressed for curve in details.curves) == (cell.schedule is not None)


def test_another_screen_opens_the_board_on_some_resources_until_they_are_cleared(sit):
    operator = sit(fleet(12), now="2026-07-15 09:00")
    board = operator.screen("board")
    board.filters.zone.setCurrentText("DOM")

    def pick():
        operator.session.show_resources("Capped by LINE at HE 11", ["UNIT 004", "UNIT 002", "GONE"], HOURS[10])
        assert (names(board), board.filters.subset_bar.title.text()) == (
            ["UNIT 002", "UNIT 004"],
            "Capped by LINE at HE 11",
        )
        assert (board.panel.details.name, board.panel.details.hour) == ("UNIT 002", HOURS[10])

    def another_day():
        operator.session.set_day(date(2026, 7, 16))
        operator.settle()

    for clear in (board.filters.subset_bar.clear_button.click, lambda: operator.press("Esc"), another_day):
        pick()
        clear()
        assert (len(names(board)), board.filters.subset_bar.isVisible()) == (12, False)
