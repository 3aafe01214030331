import pytest

from console.screens.offers.listing import Lister
from console.state.session import Place
from models.facts import Facts, OfferRow, Resource
from models.hours import day_of
from models.offers import Offer
from models.progress import silent
from models.rule_sets import rule_set
from services.intake import parse_time
from services.rules import evaluate

NOON = parse_time("2026-07-15 12:00")
DAY = day_of(NOON)


def update(sent, ref, price, start="16:00", mw=(50.0, 100.0), resource="CT1"):
    hours = parse_time(f"2026-07-15 {start}"), parse_time("2026-07-15 18:00")
    return OfferRow(DAY, resource, 99, Offer(mw=mw, price=price), parse_time(f"2026-07-15 {sent}"), *hours, ref=ref)


@pytest.fixture
def facts():
    daily = [OfferRow(DAY, name, 99, Offer(mw=(50.0, 100.0), price=(30.0, 40.0)), ref=name) for name in ("CT1", "CT2")]
    updates = [
        update("08:00", "cut", (30.0, 35.0), start="17:00"),
        update("08:10", "late", (20.0, 40.0), start="09:00"),
        update("08:20", "both", (30.0, 45.0)),
        update("08:30", "half", (30.0, float("nan"))),
        update("08:40", "stray", (30.0, 40.0), resource="<i>CT9</i>"),
    ]
    return Facts(resources=[Resource(name, opted_in=True) for name in ("CT1", "CT2")], offers=daily + updates)


def pick(screen, ref):
    assert screen.table.select(lambda each: each.row.ref == ref)
    return screen.panel


def test_refusals_come_first_with_their_rule_and_value_then_updates(sit, facts):
    table = sit(facts).screen("offers").table
    assert table.texts("ref") == ["stray", "half", "late", "both", "cut", "CT2", "CT1"]
    assert [table.texts(name)[2] for name in ("outcome", "rule", "code")] == ["refused", "R15", "too_late"]
    assert "HE 10 closed at 15 Jul 07:55 EDT" in table.texts("says")[2]
    assert table.texts("says")[4] == "HE 18: prices from $30.00 / $40.00 to $30.00 / $35.00"


def test_an_update_is_shown_before_and_after_for_each_run_of_hours(sit, facts):
    panel = pick(sit(facts).screen("offers"), "both")
    assert [panel.hours.itemText(at) for at in range(panel.hours.count())] == ["HE 17", "HE 18"]
    assert panel.fields.table.rows[0] == ("Point 2", "100 MW at $40.00", "100 MW at $45.00", "up $5.00")
    panel.hours.setCurrentIndex(1)
    assert [(each.price, each.stressed) for each in panel.plot.curves] == [((30, 35), False), ((30, 45), True)]


def test_every_kind_of_row_can_be_looked_at(sit, facts):
    screen = sit(facts).screen("offers")
    assert [each.stressed for each in pick(screen, "late").plot.curves] == [True, False]  # what stands is stressed
    assert pick(screen, "half").fields.table.rows[1] == ("Point 2", "100 MW at blank")
    assert pick(screen, "stray").title.text().startswith("<i>CT9</i>")
    assert not screen.board_button.isEnabled()
    screen = sit("day-updates", "2026-07-15 23:00").screen("offers")
    for at in range(len(screen.table.table.rows)):
        screen.table.grid.selectRow(at)
        assert screen.panel.why.text().startswith(("Accepted", "Refused"))
        assert screen.panel.fields.table.rows


def test_filters_and_the_way_to_the_board(sit, facts):
    me = sit(facts)
    screen = me.screen("offers", "refused")
    assert (screen.group.currentText(), screen.table.texts("ref")) == ("Refused (3)", ["stray", "half", "late"])
    me.screen("offers", Place("CT2"))
    assert screen.table.texts("ref") == ["CT2"]
    screen.table.filter.setText("08:00 $35.00")
    me.settle()
    assert screen.table.texts("ref") == ["cut"]
    me.press("Return")
    assert me.window.screens["board"].grid.place() == ("CT1", parse_time("2026-07-15 17:00"))


def test_the_selection_stays_as_updates_arrive(sit, facts):
    me = sit(facts, "2026-07-15 08:05")
    screen = me.screen("offers")
    pick(screen, "cut")
    me.at("2026-07-15 09:00")
    assert (len(screen.table.table.rows), screen.table.current().row.ref) == (7, "cut")


def test_only_rows_judged_anew_are_written_anew(facts):
    lister, view = Lister(), evaluate(facts, DAY, rule_set(), NOON)
    before = lister.listing(view, "all", (), silent).table.rows
    later = view.advance(Facts(offers=[update("11:00", "more", (30.0, 31.0))]), NOON)
    after = lister.listing(later, "all", (), silent).table.rows
    assert after == Lister().listing(later, "all", (), silent).table.rows
    assert after[-2] is before[-2]  # CT2's
