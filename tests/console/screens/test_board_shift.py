"""The Board as a shift uses it: what is on top, what holds still, and what can be done from a cell."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from console.forms.log import ReleaseForm
from console.state.session import Place
from console.widgets.curves import CurvePlot
from console.widgets.dialog import to_front
from console.widgets.hour_key import HourKey
from console.widgets.hour_marks import Total
from models.facts import Configuration, Facts, Limits, Resource
from services.intake import read_case
from tests.places import case
from tests.services.rules.making import NEXT_DAY, commit, facts_of, fails, offer, offers, t, unit


def plant(name, mw=100, hours=(6, 20), **fields):
    return [unit(name, **fields), *offers({99: {mw: 40}, 1: {mw: 30}}, name=name), commit("DA", *hours, name=name)]


def capped(name, mw=100, hours=(6, 20), **fields):
    return [*plant(name, mw, hours, **fields), fails("DA", name=name)]


def names(board):
    return [each.key for each in board.grid.rows]


def click(qtbot, board, name, position):
    cell = board.grid.visualRect(board.grid.model().index(board.grid.position(name), position))
    qtbot.mouseClick(board.grid.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())


def hours_in_sight(grid):
    return range(grid.columnAt(0), grid.columnAt(grid.viewport().width() - 5) + 1)


@pytest.fixture
def desk(sit):
    rows = [capped("A MORNING", hours=(2, 6)), capped("B NEXT", hours=(14, 20)), plant("C PLAIN", 900)]
    return sit(facts_of(*rows, capped("D SMALL", 60), capped("E LARGE", 400)), now="2026-07-15 13:10")


def test_it_opens_on_those_capped_now_with_their_mw_and_the_hours_around_now(desk):
    board = desk.screen("board")
    assert names(board) == ["E LARGE", "D SMALL", "B NEXT", "A MORNING", "C PLAIN"]
    assert (board.place(), board.panel.headline.text()) == (("E LARGE", t(13)), "CAPPED")
    assert [each.figures[13] for each in board.grid.rows] == [400, 60, None, None, 900]
    assert [Total(each.caption, each.texts[13:15]) for each in board.grid.totals] == [
        ("capped", ["2", "3"]),
        ("capped MW", ["460", "560"]),
    ]
    assert {12, 13, 14, 23} <= set(hours_in_sight(board.grid))
    desk.at("2026-07-15 03:10")
    assert (names(board)[0], hours_in_sight(board.grid)[0]) == ("A MORNING", 1)


def test_mw_follow_a_derate_and_the_totals_follow_the_filter(desk):
    board = desk.screen("board")
    derate = [offer(each, name="E LARGE", at=13.1, hours=(16, 17), eco_max=250) for each in (99, 1)]
    desk.store.import_facts(Facts(offers=derate))
    desk.settle()
    board.filters.search.setText("large")
    assert board.grid.rows[0].figures[15:18] == (400, 250, 400)
    assert board.grid.totals[1].texts[15:18] == ["400", "250", "400"]


def test_rows_hold_still_under_the_selection_until_they_are_sorted_again(desk, qtbot):
    board = desk.screen("board")
    board.filters.show_only.setCurrentText("Capped now")
    click(qtbot, board, "E LARGE", 13)
    desk.store.import_facts(Facts(commitments=[commit("release", 14, at=13.1, name="E LARGE")]))
    desk.at("2026-07-15 14:05")
    assert (names(board), board.place()) == (["E LARGE", "D SMALL", "B NEXT"], ("E LARGE", t(13)))
    assert board.grid.rows[0].marks[14] is None
    board.sort_button.click()
    assert (names(board), board.place()) == (["B NEXT", "D SMALL"], ("B NEXT", t(14)))


def test_whoever_comes_back_in_another_hour_finds_it_in_order(desk, qtbot):
    board = desk.screen("board")
    click(qtbot, board, "C PLAIN", 13)
    desk.screen("tps")
    assert desk.screen("board").place() == ("C PLAIN", t(13))
    desk.screen("tps")
    desk.at("2026-07-15 14:05")
    assert names(desk.screen("board"))[:3] == ["E LARGE", "B NEXT", "D SMALL"]


def test_only_what_someone_may_have_to_act_on_needs_attention(sit):
    no_cost = [unit("ESCAPED"), *offers({99: 40}, name="ESCAPED"), commit("DA", 6, 20, name="ESCAPED")]
    bare = [unit("BARE"), commit("DA", 18, 20, name="BARE"), unit("PAST"), commit("DA", 2, 4, name="PAST")]
    board = sit(facts_of(capped("U"), no_cost, fails("DA", name="ESCAPED"), bare), "2026-07-15 13:10").screen("board")
    board.filters.show_only.setCurrentText("Needs attention")
    assert names(board) == ["BARE", "ESCAPED"]


def test_the_filter_for_breaches_follows_an_update_of_an_idle_schedule(sit):
    rows = [unit(), unit("V"), *offers({99: 40, 1: 30}), *offers({99: 40}, name="V"), Limits("U", notification_time=1)]
    desk = sit(facts_of(rows), now="2026-07-15 13:10")
    board = desk.screen("board")
    board.filters.show_only.setCurrentText("Breaching a limit")
    desk.settle()
    assert (names(board), board.grid.empty.startswith("No resource matches")) == ([], True)
    desk.store.import_facts(Facts(offers=[offer(1, at=13.1, hours=(18, 20), notification_time=3)]))
    desk.settle()
    assert names(board) == ["U"]


def test_a_form_never_begins_with_a_resource_that_is_out_of_sight(sit):
    desk = sit(facts_of(*(plant(f"UNIT {number:02}") for number in range(60))), now="2026-07-15 13:10")
    board = desk.screen("board", "UNIT 03")

    def preset():
        form = desk.choose("Log a release")
        name = form.resource.currentText()
        form.reject()
        return name

    assert preset() == "UNIT 03"
    board.grid.verticalScrollBar().setValue(30)
    assert preset() == ""
    board.grid.verticalScrollBar().setValue(0)
    desk.screen("jobs")
    assert preset() == ""


def cell_menu(board):
    board.grid.customContextMenuRequested.emit(board.grid.visualRect(board.grid.currentIndex()).center())
    menu = QApplication.activePopupWidget()
    menu.hide()
    return {action.iconText().rstrip("…"): action for action in menu.actions()}


def test_a_cells_menu_has_the_desks_actions_for_its_resource_and_hour(desk, qtbot):
    board = desk.screen("board")
    click(qtbot, board, "D SMALL", 16)
    actions = cell_menu(board)
    assert not actions["Enter a phoned fuel switch"].isEnabled()
    assert "not a dual-fuel" in actions["Enter a phoned fuel switch"].toolTip()
    actions["Log a release"].trigger()
    form = desk.form()
    assert (type(form), form.resource.currentText()) == (ReleaseForm, "D SMALL")
    assert form.first.hour() == t(16)


def test_a_viewer_is_told_why_the_desks_actions_are_closed(sit):
    release = cell_menu(sit(facts_of(capped("U")), operator="guest").screen("board"))["Log a release"]
    assert (release.isEnabled(), "dispatcher role" in release.toolTip()) == (False, True)


def test_what_if_opens_on_the_resource_and_hour_with_its_test_reversed(desk, qtbot):
    board = desk.screen("board")
    for name, position, outcome in (("D SMALL", 16, "On price"), ("C PLAIN", 15, "Capped on cost 1")):
        click(qtbot, desk.screen("board"), name, position)
        board.panel.what_if_link.click()
        desk.settle()
        desk.settle()
        tab = desk.window.screens["review"].what_if
        shift = tab.own.current()
        assert (tab.isVisible(), tab.resource.currentText(), shift.moment) == (True, name, t(position))
        assert (shift.changed, str(shift.after.mark)) == (True, outcome)


def test_what_if_answers_first_under_the_rule_set_on_show(desk, qtbot):
    tab, listed = desk.screen("review").what_if, []
    tab.own.model.modelReset.connect(lambda: listed.append([each[1] for each in tab.own.table.rows]))
    desk.session.store.clock.set(desk.session.now() + 60)
    desk.session.refresh()
    desk.session.open_screen("board")
    desk.settle()
    desk.session.open_screen("review", Place("D SMALL", t(16)))
    desk.settle()
    assert next(filter(None, listed)) == ["Package B"]
    assert len(listed[-1]) == 4


def test_what_if_from_the_board_does_not_start_the_comparison_of_rule_sets(desk, monkeypatch):
    started = []
    monkeypatch.setattr("console.screens.review.rule_sets.RuleSetsTab.work", lambda *_: started.append(True))
    desk.session.open_screen("review", Place("D SMALL", t(16)))
    desk.settle()
    desk.settle()
    assert (desk.window.page.what_if.own.current().resource, started) == ("D SMALL", [])


def test_one_click_on_the_filtered_board_gives_the_cause_the_margin_and_what_ends_it(sit, qtbot):
    facts = read_case(case("select-tps")).facts
    facts.commitments += [commit("DA", 15, 19, name=name) for name in "ADF"]
    desk = sit(facts, now="2026-07-15 16:10")
    desk.session.show_resources("Capped by WEST", ["A", "D"], t(16))
    board = desk.screen("board")
    click(qtbot, board, "D", 16)
    cause, margin, ends = (each.text() for each in (board.panel.cause, board.panel.margin, board.panel.ends))
    assert cause.startswith("Capped on cost 1: failed the day-ahead TPS test on WEST")
    assert "0.88" in margin and "5.0 MW short" in margin
    assert "until 19:00" in ends
    assert all(each.isVisible() for each in (board.panel.margin, board.panel.test_link, board.panel.what_if_link))


def test_the_fuel_switch_dialog_colours_each_schedule_as_the_board_does(sit):
    desk = sit()
    desk.session.show_resource("WAITING", t(11))

    def colours(plot):
        return {entry.name[:6]: entry.sample.color().name() for entry in plot.legend.entries if "cost" in entry.name}

    on_the_board = colours(desk.screen("board").panel.plot)
    assert colours(desk.choose("Decide the next").findChild(CurvePlot)) == on_the_board
    assert len(set(on_the_board.values())) == 2


def test_history_is_a_table_and_draws_the_earlier_curve_behind_the_new(sit):
    rows = [offer(1, {50: 28, 100: 27}, at=9.5, hours=(15, 18)), offer(1, 25, at=10, hours=(15, 18), eco_min=40)]
    desk = sit(facts_of(capped("U"), rows), now="2026-07-15 13:10")
    desk.session.show_resource("U", t(16))
    panel = desk.screen("board").panel
    panel.sections.open("History")
    history = panel.sections.history
    assert history.texts("outcome") == ["accepted", "refused", "accepted", "accepted"]
    assert history.texts("change")[0] == "prices down $5.00, economic minimum 50 MW → 40 MW"
    assert history.texts("change")[2:] == ["daily offer"] * 2
    assert [(each.price, each.earlier, each.stressed) for each in panel.plot.curves] == [
        ((30,), True, False),
        ((25,), False, True),
    ]
    history.select(lambda step: step.judgement.outcome == "refused")
    assert "Refused (R" in panel.sections.step.text()
    panel.sections.open("Cost")
    assert [each.name for each in panel.plot.curves] == ["price", "cost 1"]


def test_each_configuration_of_a_combined_cycle_can_be_shown(sit, qtbot):
    rows = [unit(kind="combined_cycle"), Configuration("U", "1x1", 100, True), Configuration("U", "2x1", 220, False)]
    rows += offers({99: {100: 40}, 1: {100: 30}}, configuration="1x1")
    rows += offers({99: {220: 35}, 1: {220: 26}}, configuration="2x1", min_run_time=8)
    desk = sit(facts_of(rows, Limits("U", min_run_time=4), commit("DA", 6, 20), plant("V")), now="2026-07-15 13:10")
    board = desk.screen("board", "U")
    panel = board.panel
    assert ([each.price for each in panel.plot.curves], panel.details.parameters.breaches) == ([(40,), (30,)], 0)
    qtbot.keyClick(panel.configuration, Qt.Key.Key_Down)
    qtbot.keyClick(board.grid, Qt.Key.Key_Right)
    desk.at("2026-07-15 13:11")
    assert ([each.price for each in panel.plot.curves], panel.details.parameters.breaches) == ([(35,), (26,)], 2)
    assert board.grid.rows[board.grid.position("U")].figures[13] == 220
    assert (panel.plot.limits, len(panel.details.history)) == ((50, 220), 2)
    desk.screen("board", "V")
    assert not panel.configuration.isVisible()


def test_data_miners_units_are_spoken_of_only_on_their_own_day(sit):
    published = [Resource("AAAA", masked=True), offer(99, 20, name="AAAA", day=NEXT_DAY, hours=(26, 27))]
    desk = sit(facts_of(capped("U"), published), now="2026-07-15 13:10")
    assert not desk.screen("board").note.isVisible()
    desk.session.set_day(NEXT_DAY)
    assert "the 1 unit from it cannot be capped" in desk.screen("board").note.text()


@pytest.mark.parametrize("size", [(1280, 720), (1366, 768), (1920, 1080)])
def test_names_and_filters_are_whole_and_the_panel_leaves_the_board_most_of_the_width(sit, size):
    name = "QUILLHURST FERRY LANDING SOLAR 12"
    board = sit(facts_of(capped(name)), now="2026-07-15 13:10", size=size).screen("board")
    assert board.grid.title_width > board.fontMetrics().horizontalAdvance(name) + 14
    for combo in (board.filters.zone, board.filters.show_only, board.filters.order):
        assert combo.width() >= combo.sizeHint().width()
    assert board.panel.width() < 0.4 * board.width()


def test_the_key_shows_every_kind_of_cell(desk):
    shown = {(each.mark.state, each.mark.solid) for each in desk.screen("board").findChild(HourKey).entries}
    assert shown >= {(state, solid) for state in ("normal", "capped", "escaped") for solid in (True, False)}


def beside(desk, name):
    """The screen in a window of its own, with the Board in the main one."""
    screen = desk.screen(name)
    desk.window.workspace.detach_or_put_back(name)
    return screen, desk.screen("board")


def work_in(qtbot, screen):
    to_front(screen.window())
    qtbot.waitUntil(screen.isActiveWindow)
    screen.setFocus()


def test_the_tps_screen_in_another_window_shows_the_test_behind_the_boards_cell(sit, qtbot):
    desk = sit("select-tps", now="2026-07-15 16:10")
    tps, board = beside(desk, "tps")
    work_in(qtbot, board)
    for name in ("D", "B"):
        click(qtbot, board, name, 16)
        assert (tps.detail.scores.current().supplier, board.grid.hasFocus()) == (name, True)
    work_in(qtbot, tps)
    tps.detail.tabs.setCurrentWidget(tps.detail.stack)
    tps.detail.stack.setFocus()
    qtbot.keyClick(tps.detail.stack.grid, Qt.Key.Key_Down)
    assert board.place() == (tps.detail.stack.current().resource, t(16))


@pytest.mark.parametrize(("name", "table"), [("offers", "table"), ("approvals", "queue")])
def test_offers_and_approvals_share_the_selection_with_the_board(sit, qtbot, name, table):
    screen, board = beside(sit(now="2026-07-15 09:42"), name)
    table = getattr(screen, table)
    work_in(qtbot, board)
    click(qtbot, board, "URGENT", 10)
    assert table.current().row.resource == "URGENT"
    work_in(qtbot, screen)
    qtbot.keyClick(table.grid, Qt.Key.Key_Up if table.grid.currentIndex().row() else Qt.Key.Key_Down)
    assert board.place().resource == table.current().row.resource != "URGENT"


def test_past_midnight_the_board_lets_go_of_the_evening(sit, qtbot):
    desk = sit(facts_of(capped("U", hours=(20, 24)), commit("DA", 24, 30)), now="2026-07-15 23:50")
    board = desk.screen("board")
    click(qtbot, board, "U", 22)
    desk.at("2026-07-16 00:05")
    assert (board.place(), hours_in_sight(board.grid)[0]) == (("U", t(24)), 0)


def test_a_full_board_is_not_footed_no_data(sit):
    """Offers that give no time, with another day's imported after them."""
    desk = sit(facts_of(unit(), offer(99, 30, at=None)), now="2027-01-01 09:00")
    desk.store.import_facts(Facts(offers=[offer(99, 31, at=None, day=NEXT_DAY)]))
    assert names(desk.screen("board")) == ["U"]
    assert desk.window.watch.age.text().startswith("Newest data")


def test_the_panels_rule_numbers_explain_themselves(desk):
    labels = desk.screen("board").panel.sections.findChildren(QLabel)
    tips = {found[1]: each.toolTip() for each in labels if (found := re.search(r"\((R\d+)\)", each.text()))}
    assert sorted(tips) == ["R5", "R8"]
    assert all(f"{rule}: " in tip for rule, tip in tips.items())
