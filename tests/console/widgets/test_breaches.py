from PySide6.QtCore import Qt

from console.widgets.breaches import BreachView
from console.widgets.theme import theme
from models.facts import Facts, Limits
from tests.services.rules.making import facts_of, offer, offers, t, unit


def test_the_fleets_breaches_are_listed_with_every_schedule_beside_the_limit(open_window, qtbot):
    rows = [unit(), unit("V"), Limits("U", min_run_time=2), Limits("V", min_run_time=2), offer(99, 30, min_run_time=6)]
    window = open_window(facts_of(rows, offers({79: 30, 1: 20}, min_run_time=2), offers({99: 30}, name="V")))
    view = BreachView(window.session)
    qtbot.addWidget(view)
    view.show()
    window.settle()
    assert [row[:5] for row in view.table.table.rows] == [("U", "Price", "Min run (h)", 6, 2)]
    beside = view.parameters
    assert [each.title for each in beside.table.columns] == ["Parameter", "Limit", "Price", "PLS", "Cost 1"]
    assert beside.table.rows[0] == ("Min run (h)", "2", "! 6", "2", "2")
    fills = [beside.model.index(0, at).data(Qt.ItemDataRole.BackgroundRole) for at in (2, 3)]
    assert fills == [theme().state("warning").fill, None]
    view.board_button.click()
    assert [each.key for each in window.screens["board"].grid.rows] == ["U"]

    window.session.store.import_facts(Facts(limits=[Limits("U", start=t(0), end=t(24), min_run_time=6)]))
    window.settle()
    assert (view.table.table.rows, beside.table.rows, view.board_button.isEnabled()) == ([], [], False)
