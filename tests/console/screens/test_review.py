"""The Review screen, in the real window on a real store."""

import pytest
from PySide6.QtCore import QDate, Qt

from tests.services.review.making import crossing, facts_of, meter
from tests.services.rules.making import commit, fails, offers, t, unit

NAME = "<i>CROSS</i>"


@pytest.fixture
def window(open_window):
    rows = [unit(NAME, owner="A", zone="E"), *crossing(NAME), fails("DA", 0, 48, NAME), commit("DA", 6, 10, name=NAME)]
    rows += [commit("DA", 30, 32, name=NAME), meter(6, 10, 100, lmp=20, name=NAME)]
    rows += [unit("CALM", zone="E"), *offers({99: 30, 79: 30, 1: 20}, name="CALM", min_run_time=4)]
    rows += [commit("DA", 8, 9, name="CALM"), meter(8, 9, 100, rt=60, lmp=50, name="CALM", reduced=True)]
    window = open_window(facts_of(rows), now=t(100))
    window.session.set_day(facts_of(rows).offer_days()[0])
    window.settle()
    window.open_screen("review")
    window.settle()
    return window


def tab(window, name):
    screen = window.screens["review"]
    screen.tabs.setCurrentWidget(getattr(screen, name))
    window.settle()
    return getattr(screen, name)


def test_rule_sets_drill_down_to_overlaid_curves(window):
    shown = tab(window, "rule_sets")
    assert shown.totals.texts("capped_hours") == ["0", "0", "4", "4"]
    assert shown.differences.texts("package-a") == ["Failed, on price"]
    assert [curve.name for curve in shown.plot.curves] == ["Status quo = Package A", "Package B", "Market Monitor"]
    assert "price $900.00 < cost 1 $1,000.00" in shown.why.toPlainText()
    assert shown.heading.text().startswith(NAME)


def test_findings_follow_the_rule_set_on_show(window):
    assert tab(window, "findings").table.texts("kind") == ["raised"]
    window.session.set_rules("package-a")
    shown = tab(window, "findings")
    assert (shown.table.texts("kind"), shown.table.texts("dollars")) == (["left_on_price"], ["4,000.00"])
    assert [curve.name for curve in shown.plot.curves] == ["price (in force)", "cost 1"]


def test_trends_cover_a_range(window):
    screen, shown = window.screens["review"], tab(window, "trends")
    screen.last.setDate(QDate(2026, 7, 16))
    window.settle()
    assert [(day, total.capped_hours) for day, total in shown.plots["day"].bars] == [
        ("2026-07-15", 4),
        ("2026-07-16", 2),
    ]
    assert shown.overall.text() == "In all, 85.7% of 7 unit-hours and 85.7% of MWh were capped."
    assert shown.shares.texts("committed_hours") == ["5", "2"]
    assert [name for name, _ in shown.markup_plots["owner"].bars] == ["CALM", "A"]
    screen.last.setDate(QDate(2026, 7, 10))
    assert screen.first.date() == QDate(2026, 7, 10)


def test_a_range_has_its_totals_at_once_and_its_resources_when_asked(window):
    screen, shown = window.screens["review"], tab(window, "rule_sets")
    screen.last.setDate(QDate(2026, 7, 16))
    window.settle()
    assert (shown.totals.texts("capped_hours"), shown.differences.texts("resource")) == (["0", "0", "6", "6"], [])
    shown.list_them.click()
    window.settle()
    assert shown.differences.texts("resource") == [NAME, NAME]
    assert not shown.list_them.isVisible()


def test_credits_shade_the_credited_area(window):
    shown = tab(window, "credits")
    assert set(shown.hours.texts("final_schedule")) == {"cost 1"}
    assert shown.table.texts("total_credit") == ["2,000.00", "800.00"]
    assert shown.plot.shades[-1][2:] == (50, 100, 20)
    shown.table.select(lambda statement: statement.resource == "CALM")
    assert (shown.plot.shades[-1].name, *shown.plot.shades[-1][2:]) == ("Lost opportunity cost", 60, 100, 50)
    assert shown.hours.texts("loc_credit") == ["800.00"]
    assert shown.segments.texts("da_value") == ["5,000.00"]


def test_what_if_answers_as_one_types_and_stores_nothing(window, qtbot):
    shown, entry = tab(window, "what_if"), window.session.store.last_entry()
    shown.form.schedule.setCurrentIndex(0)
    shown.form.schedule.activated.emit(0)
    prices = shown.form.fields["price"]
    prices.selectAll()
    qtbot.keyClicks(prices, "25 1,000")
    qtbot.waitUntil(lambda: shown.own.texts("after")[:2] == ["Capped on cost 1"] * 2, timeout=30_000)
    assert shown.own.texts("before")[:2] == ["Failed, on price"] * 2
    qtbot.keyClicks(prices, "x")
    qtbot.waitUntil(shown.problem.isVisible, timeout=30_000)
    assert ("1,000x is not a number" in shown.problem.text(), shown.own.texts("after")) == (True, [])

    shown.form.setCurrentIndex(2)
    qtbot.keyClick(shown.form.alert, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: "CALM" in shown.others.texts("resource"), timeout=30_000)
    assert window.session.store.last_entry() == entry


def test_what_if_gives_no_dispatch_cost_for_an_offer_held_down_to_cost(window):
    shown = tab(window, "what_if")
    assert shown.own.texts("before")[-1].startswith("Capped at cost 1")
    assert shown.own.texts("cost_before") == ["900.00", "900.00", "1,000.00", ""]
    shown.own.select(lambda shift: shift.after.rules.name == "imm")
    assert "No dispatch cost is given" in shown.why.toPlainText()


def test_it_holds_still_until_it_is_updated(window):
    screen = window.screens["review"]
    window.session.store.import_facts(facts_of(fails("DA", name="CALM")))
    window.settle()
    assert (screen.outdated.isVisible(), screen.rule_sets.totals.texts("capped_hours")[2]) == (True, "4")
    screen.update_review()
    window.settle()
    assert (screen.outdated.isVisible(), screen.rule_sets.totals.texts("capped_hours")[2]) == (False, "5")


def test_cancelling_leaves_no_result_for_other_days(window):
    screen = window.screens["review"]
    screen.last.setDate(QDate(2027, 7, 1))
    screen.bar.cancel_button.click()
    window.settle()
    assert screen.rule_sets.totals.table.rows == []
    assert screen.rule_sets.totals.empty.startswith("Stopped.")


def test_the_pdf_is_saved_from_the_screen(window, tmp_path):
    window.screens["review"].save_pdf(tmp_path / "review.pdf")
    window.settle()
    assert (tmp_path / "review.pdf").read_bytes().startswith(b"%PDF")


def test_every_tab_opens_on_an_empty_store(open_window):
    window = open_window()
    screen = window.open_screen("review")
    for at in range(screen.tabs.count()):
        screen.tabs.setCurrentIndex(at)
        window.settle()
    assert "Import a meter table" in screen.credits.table.empty
    assert "no resources" in screen.what_if.own.empty
