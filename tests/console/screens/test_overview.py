import pytest
from PySide6.QtCore import Qt

from services.intake import parse_time
from services.jobs import Runner
from services.reports import REPORTS
from services.sample import sample_facts
from tests.services.rules.making import commit, facts_of, offers, unit


@pytest.fixture(scope="module")
def fleet():
    return sample_facts(80)


def on_the_board(me):
    me.settle()
    assert me.window.page is me.window.screens["board"]
    return {each.key for each in me.window.page.grid.rows}


def capped_in(me, time):
    view, hour = me.session.view, parse_time(time)
    return {name for name in view.resources if (status := view.status(name, hour)) and status.capped}


def test_it_comes_first_and_a_constraints_resources_take_one_click(sit, fleet, qtbot):
    me = sit(fleet, now="2026-07-15 13:10", screen=None)
    screen, hour = me.window.page, parse_time("2026-07-15 13:00")
    assert screen is me.window.screens["overview"]
    table, by_constraint = REPORTS["constraints"](me.session.view), {}
    for row in (dict(zip((each.name for each in table.columns), row, strict=True)) for row in table.rows):
        if row["hour"] == hour:
            by_constraint[row["constraint"]] = by_constraint.get(row["constraint"], 0) + row["capped_mw"]
    most = max(by_constraint, key=by_constraint.get)
    assert by_constraint[most] > 0
    assert screen.ranking.texts("constraint")[0] == most
    assert screen.ranking.texts("he14_mw")[0] == f"{by_constraint[most]:,.0f}"
    assert screen.totals[0].text().startswith(f"Now, HE 14: {sum(by_constraint.values()):,.0f} MW capped")

    grid = screen.ranking.grid
    qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=grid.visualRect(grid.model().index(0, 0)).center())
    shown = on_the_board(me)
    assert len(shown) == int(screen.ranking.texts("he14_resources")[0])
    assert shown <= capped_in(me, "2026-07-15 13:00")
    assert me.window.page.place().hour == hour


def test_each_total_and_each_bar_opens_the_board_on_its_hour(sit, fleet):
    me = sit(fleet, now="2026-07-15 13:10", screen=None)
    screen = me.window.page
    screen.totals[1].click()
    assert on_the_board(me) == capped_in(me, "2026-07-15 14:00") != set()
    screen.plot.choose(17.2)
    assert on_the_board(me) == capped_in(me, "2026-07-15 17:00") != set()


def test_what_needs_the_operator_is_dealt_with_from_its_card(sit):
    me = sit(screen=None)
    screen = me.window.page
    (card,) = screen.needs.cards.values()
    assert screen.needs_title.text() == "Needs you now (1)"
    assert card.text.text() == "08:11  Fuel switch asked: WAITING off cost 1 (gas) for HE 11–24, due in 1 h 00 min."
    card.acknowledge_button.click()
    me.settle()
    assert card.text.text().endswith("Acknowledged by jdoe.")
    card.respond_button.click()
    me.form()
    me.type("Pipeline cut")
    me.press("Alt+A")
    assert (screen.needs.cards, me.line()) == ({}, "Nothing needs you")
    assert screen.coming.text().startswith("At HE 11, 3 schedule switches")


def test_another_day_is_ranked_at_its_peak_and_an_uncommitted_one_says_so(sit):
    me = sit(now="2026-09-01 09:00", screen=None)
    assert me.window.page.totals[0].text().startswith("At the peak, HE 7: ")
    me = sit("select-tps", now="2026-07-15 09:00", screen=None)
    assert me.window.page.note.text().startswith("Nothing is committed on this day. 5 resources are capped day-ahead")


def test_job_runs_do_not_bury_what_happened(sit):
    me = sit(screen=None)
    screen, before = me.window.page, me.window.page.latest.texts("text")
    Runner(me.session.store).tick()
    me.session.refresh()
    me.settle()
    runs = [each for each in me.session.events.found.shown if each.kind == "run"]
    assert runs
    assert screen.latest.texts("text") == before != []
    assert f"{len(before)} events, besides {len(runs)} job run" in screen.since.text()


def test_a_day_with_nothing_capped_says_so(sit):
    me = sit(facts_of([unit("U"), *offers({99: 25}), commit("DA", 6, 10)]), screen=None)
    assert me.window.page.note.text() == "No committed resource is capped on this day."


def test_no_figure_of_the_ranking_is_out_of_sight_on_a_narrow_display(sit, fleet):
    me = sit(fleet, now="2026-07-15 13:10", screen=None)
    me.window.resize(1200, 700)
    me.settle()
    grid = me.window.page.ranking.grid
    assert grid.horizontalHeader().length() == grid.viewport().width()
