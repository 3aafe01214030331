"""The Stack screen, in the real window on a real store."""

from models.facts import Facts, Load
from tests.services.review.making import crossing, facts_of
from tests.services.rules.making import DAY, NEXT_DAY, commit, fails, offers, t, unit


def test_it_shows_what_capping_did_and_a_step_opens_its_resource(open_window):
    rows = [unit("CROSS"), *crossing("CROSS"), fails("DA", name="CROSS"), commit("DA", 6, 10, name="CROSS")]
    rows += [unit("CALM"), *offers({99: 25}, name="CALM")]
    window = open_window(facts_of(rows) + Facts(load=[Load(t(7), t(8), 170)]), now=t(7.5))
    screen = window.open_screen("stack")
    window.settle()
    assert screen.summary.text() == (
        "200 MW from 2 resources, 100 MW of it capped. It meets the load at $30.00 ($50.00 before capping)."
    )
    assert [entry.name for entry in screen.plot.legend.entries] == ["In force", "As offered, before capping", "Capped"]
    assert set(screen.table.texts("schedule")) == {"price", "cost 1"}
    screen.hour.setCurrentIndex(0)
    window.settle()
    assert "100 MW of it capped (0 MW committed)." in screen.summary.text()
    assert screen.summary.text().endswith("The hour's load is not known.")
    screen.plot.choose(100)
    window.settle()
    assert (window.workspace.current, window.workspace.selected_place().resource) == ("board", "CALM")


def test_it_opens_once_for_a_day_of_published_offers(open_window):
    rows = [unit("U", masked=True), *offers({99: 25}), unit("OWN"), *offers({99: 25}, name="OWN", day=NEXT_DAY)]
    window = open_window(facts_of(rows), now=t(31), screen=None)
    assert window.workspace.current == "overview"
    window.session.set_day(DAY)
    window.settle()
    assert window.workspace.current == "stack"
    window.open_screen("board")
    window.session.refresh()
    window.settle()
    assert window.workspace.current == "board"
