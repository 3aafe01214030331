from datetime import date

from console.shell.importing import ImportDialog
from console.state.session import Place
from services.desk import Desk
from tests.services.desk.register.fleet import TOMORROW, by_day, capped, fleet_facts, noon_limit

NOW = "2026-07-15 09:30"


def confirm(me, form, reason=""):
    form.reason.setText(reason)
    me.settle()
    assert form.confirm_button.isEnabled(), form.objection or form.why_not()
    form.confirm_button.click()
    me.settle()
    assert me.forms() == []


def opened(me, button):
    button.click()
    return me.form()


def test_a_new_user_adds_a_unit_gives_it_limits_and_grants_an_exception(sit):
    me = sit(db=None, now=NOW)
    form = opened(me, me.window.welcome.add_button)
    assert form.why_not_label.text() == "Give the resource's name."
    me.type("<b>NEW</b> CT1", form.name)
    me.type("Acme", form.cells.line("owner"))
    me.type("fast", form.cells.line("ramp_rate"))
    assert "is not a number" in form.objection_label.text()
    form.cells.line("ramp_rate").setText("5")
    confirm(me, form)
    screen = me.screen("resources")
    panel = screen.panel
    assert (screen.resources.texts("owner"), panel.heading.text()) == (["Acme"], "<b>NEW</b> CT1")

    form = opened(me, panel.limits_button)
    me.type("2", form.cells.line("min_run_time"))
    confirm(me, form)
    form = opened(me, panel.exception_button)
    form.last_day.set_day(date(2026, 7, 17))
    me.type("5", form.cells.line("min_run_time"))
    assert "(3 days): minimum run time from 2 h to 5 h" in form.consequence_label.text()
    assert form.why_not_label.text() == "Give a reason."
    confirm(me, form, "Tube leak")
    assert ("Minimum run time", "2 h", "5 h") in panel.limits.table.rows
    assert screen.resources.texts("exception") == ["temporary"]
    assert panel.history.texts("what") == ["Temporary exception", "Limits", "Registered"]

    confirm(me, opened(me, panel.void_button), "Wrong unit")
    assert screen.exceptions.table.rows == []
    assert panel.history.texts("fate")[0].startswith("voided by entry")
    assert not panel.void_button.isEnabled()

    Desk(me.store).log_alert("hot_weather_alert")  # in a store that has no offers
    me.settle()
    assert "Hot Weather Alert" in me.window.header.alerts.text()


def test_a_sale_and_a_retirement_hold_from_their_days(sit):
    facts = fleet_facts()
    facts.resources[0] = facts.resources[0]._replace(parent="Holdings")
    me = sit(facts, now=NOW)
    screen = me.screen("resources", Place("B"))
    form = opened(me, screen.panel.change_button)
    form.cells.line("owner").clear()
    me.type("A Power", form.cells.line("owner"))
    assert form.cells.line("parent").text() == "Holdings"
    assert "hours of today that are over" in form.warning.text()
    assert "despite the warning" in form.why_not_label.text()
    form.effective.set_day(TOMORROW)
    confirm(me, form)
    assert by_day(me.store, capped) == [False, False, True, True, True]
    assert screen.resources.current().resource.owner == "B Power"
    confirm(me, opened(me, screen.panel.retire_button), "Closed")
    me.session.set_day(TOMORROW)
    me.settle()
    assert screen.heading.text().startswith("4 resources in service")
    assert "Return it to service" in screen.panel.limits_button.toolTip()
    confirm(me, opened(me, screen.panel.retire_button), "Needed")
    assert screen.heading.text().startswith("5 resources in service")


def test_an_exception_is_countersigned_and_then_ended(sit):
    me = sit(fleet_facts(), now=NOW)
    Desk(me.store).change_settings(second_person=True)
    me.elsewhere("asmith").grant_exception("A", "persistent", {"min_run_time": "1"}, reason="Worn")
    screen = me.screen("resources", "waiting")
    assert screen.waiting.title.text() == "1 exception waiting for a second person"
    assert len(me.open_events("exception")) == 1
    form = opened(me, screen.waiting.sign_button)
    assert "does not ease" in form.warning.text()
    confirm(me, form, "As agreed")
    assert not screen.waiting.isVisible()
    assert by_day(me.store, noon_limit) == [2, 1, 1, 1, 1]
    screen.tabs.setCurrentIndex(1)
    form = opened(me, screen.end_button)
    form.start.days.set_day(TOMORROW)
    confirm(me, form, "Repaired")
    assert by_day(me.store, noon_limit) == [2, 1, 2, 2, 2]
    screen.tabs.setCurrentIndex(2)
    me.settle()
    assert set(screen.breaches.table.texts("resource")) == {"A"}


def test_a_viewer_sees_the_register_and_is_told_why_not(sit):
    screen = sit(fleet_facts(), now=NOW, operator="visitor").screen("resources")
    assert screen.resources.texts("resource") == list("ABCDE")
    for button in (screen.add_button, screen.panel.change_button, screen.panel.exception_button):
        assert not button.isEnabled()
        assert "market operations role" in button.toolTip()


def test_an_override_is_shown_against_the_policy_on_record(sit):
    me = sit(fleet_facts(), now=NOW)
    Desk(me.store).change_resource("A", {"fuel_cost_policy": "FCP-7", "allows_opt_out": "no"})
    me.screen("resources", Place("A"))
    form = me.choose("Enter an override")
    assert form.standing.text().endswith("Its policy on record is FCP-7, which does not allow opting out.")
    me.type("banana", form.policy)
    assert form.warning.text() == 'The fuel cost policy on record for A is "FCP-7", not "banana".'


def test_an_imported_change_of_owner_can_be_dated_in_the_preview(sit, tmp_path):
    me = sit(fleet_facts(), now=NOW)
    (tmp_path / "resources.csv").write_text("resource,owner\nB,A Power\n")
    dialog = ImportDialog(me.window, me.session, [tmp_path / "resources.csv"])
    dialog.open()
    me.settle()
    assert dialog.dating.isVisible()
    dialog.dated.click()
    me.settle()
    dialog.effective.set_day(TOMORROW)
    assert not dialog.import_button.isEnabled()
    dialog.again_button.click()
    me.settle()
    assert dialog.replaced.texts("days") == ["2026-07-16 onward"]
    dialog.import_button.click()
    me.settle()
    assert by_day(me.store, capped) == [False, False, True, True, True]
