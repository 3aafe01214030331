from datetime import date

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from console.forms.fields import HourField
from models.hours import HOUR, hour_ending
from services.intake import parse_time
from tests.services.store.rows import one_day


def on_board(me, resource, time):
    me.session.show_resource(resource, parse_time(f"2026-07-15 {time}"))
    me.settle()


def test_a_commitment_starts_from_the_cell_on_the_board(sit):
    me = sit()
    on_board(me, "TWO-GAS", "16:00")
    me.press("Ctrl+Shift+C")
    form = me.form()
    assert (form.resource.name(), hour_ending(form.first.hour()), form.reason.text()) == ("TWO-GAS", "17", "")
    me.press("Alt+L")
    me.type("22")
    assert "It is on price in HE 17–22." in form.consequence_label.text()
    assert me.entries("commitment") == []
    me.press("Return")
    assert [me.cell("TWO-GAS", ending) for ending in (16, 17, 22, 23)] == [None, "P", "P", None]
    assert len(me.entries("commitment")) == 1


def test_a_commitment_can_cross_midnight_but_not_end_before_it_begins(sit):
    me = sit()
    on_board(me, "TWO-GAS", "22:00")
    form = me.choose("Log a commitment")
    me.type("2", form.last.hours)
    assert form.why_not_label.text() == "The last hour is before the first."
    form.last.days.set_day(date(2026, 7, 16))
    me.settle()
    assert "from 15 Jul 22:00 EDT to 16 Jul 02:00 EDT" in form.consequence_label.text()


def test_tab_goes_through_the_fields_in_order_and_back(sit):
    me = sit()
    form = me.choose("Log a release")
    order = [form.first.hours, form.first.days, form.reason]
    assert form.focusWidget() is order[0]
    form.focusPreviousChild()
    assert form.focusWidget() is form.resource
    form.focusNextChild()
    for field in order:
        assert form.focusWidget() is field
        form.focusNextChild()


def test_a_release(sit):
    me = sit()
    on_board(me, "DENIED", "11:00")
    form = me.choose("Log a release")
    assert "It is no longer committed in HE 12–14." in form.consequence_label.text()
    me.type("Not needed", form.reason)
    me.press("Return")
    assert [me.cell("DENIED", ending) for ending in (11, 12)] == ["C1 capped", None]
    assert me.entries("release")[0].summary.endswith("Reason: Not needed")


def test_an_hour_that_has_ended_is_not_preset_and_is_pointed_out(sit):
    me = sit()
    on_board(me, "DENIED", "07:00")
    form = me.choose("Log a release")
    assert hour_ending(form.first.hour()) == "10"
    me.type("8", form.first.hours)
    assert form.consequence_label.text().endswith("It reaches back into hours that have ended.")


def test_what_the_desk_would_refuse_is_said_before_confirming(sit):
    me = sit()
    on_board(me, "DENIED", "20:00")
    form = me.choose("Log a release")
    assert "no commitment to be released from" in form.objection_label.text()
    form.resource.setEditText("DENEID")
    me.settle()
    assert "Did you mean DENIED?" in form.objection_label.text()
    form.resource.setEditText("DEN")
    me.press("Return")
    assert form.why_not_label.text() == "Choose a resource."
    assert me.entries("release") == []


def test_enter_does_nothing_until_the_consequence_of_these_values_is_on_show(sit):
    me = sit()
    on_board(me, "DENIED", "11:00")
    form = me.choose("Log a release")
    form.resource.setEditText("WAITING")
    form.submit()
    me.settle()
    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier, "\r", True)
    QApplication.sendEvent(form.reason, held)
    me.settle()
    assert "Released WAITING" in form.consequence_label.text()
    assert me.entries("release") == []


def test_the_enter_that_picks_a_name_from_the_list_does_not_confirm(sit, qtbot):
    me = sit()
    form = me.choose("Log a release")
    me.press("Alt+S")
    me.type("eni")
    matches = form.resource.completer().popup()
    qtbot.keyClick(matches, Qt.Key.Key_Down)
    me.settle()
    assert "Released DENIED" in form.consequence_label.text()
    qtbot.keyClick(matches, Qt.Key.Key_Return)
    me.settle()
    assert (matches.isVisible(), me.forms(), me.entries("release")) == (False, [form], [])


def test_an_alert(sit):
    me = sit()
    form = me.choose("Log an alert")
    assert form.why_not_label.text() == "Choose the kind of alert."
    me.press("Down")
    assert "Hot Weather Alert: RTO from 15 Jul 09:00 EDT to 16 Jul 00:00 EDT" in form.consequence_label.text()
    me.press("Return")
    assert (form.why_not_label.text(), me.entries("alert")) == ("Give a reason.", [])
    me.type("Forecast of 38 C", form.reason)
    me.press("Return")
    assert "Hot Weather Alert" in me.window.header.alerts.text()


def test_a_switch_to_cost_starts_at_the_first_hour_still_open(sit):
    me = sit()
    on_board(me, "TWO-GAS", "09:00")
    form = me.choose("Log a switch to cost")
    assert hour_ending(form.first.hour()) == "12"
    me.at("2026-07-15 09:56")
    assert "HE 12 closed at 15 Jul 09:55 EDT" in form.objection_label.text()
    me.type("13", form.first.hours)
    me.press("Return")
    assert [me.cell("TWO-GAS", ending) for ending in (12, 13)] == ["P", "C1"]


@pytest.mark.parametrize(
    ("day", "hours", "typed", "begins"),
    [
        ("2026-11-01", 25, "2", "2026-11-01T01:00-04:00"),
        ("2026-11-01", 25, "2*", "2026-11-01T01:00-05:00"),
        ("2026-11-01", 25, "24", "2026-11-01 23:00"),
        ("2026-03-08", 23, "4", "2026-03-08 03:00"),
        ("2026-07-15", 24, "11", "2026-07-15 10:00"),
    ],
)
def test_hours_are_typed_as_hour_ending_on_any_day(qtbot, day, hours, typed, begins):
    field = HourField(parse_time("2026-07-01 12:00"))
    qtbot.addWidget(field)
    field.days.set_day(date.fromisoformat(day))
    assert (field.hours.count(), hour_ending(field.hour())) == (hours, "13")
    qtbot.keyClicks(field.hours, typed)
    assert field.hour() == parse_time(begins)


def test_the_hour_that_spring_lacks_gives_way_to_the_next(qtbot):
    field = HourField(parse_time("2026-03-07 02:00"))
    qtbot.addWidget(field)
    field.days.set_day(date(2026, 3, 8))
    assert field.hour() == parse_time("2026-03-08 01:00") + HOUR
    assert field.hours.itemText(1) == "HE 2   (01:00 EST to 03:00 EDT)"


def test_an_alert_is_ended_with_a_reason(sit):
    me = sit()
    me.elsewhere("asmith").log_alert("max_gen_alert", end=parse_time("2026-07-17 00:00"))
    form = me.choose("End an alert")
    me.settle()
    assert form.alert.currentText().startswith("Maximum Generation Alert: RTO, 15 Jul 09:00 EDT to 17 Jul")
    assert form.why_not_label.text() == "Give a reason."
    me.type("Reserves are back", form.reason)
    me.press("Return")
    assert me.store.evaluate(date(2026, 7, 16)).alerts == []
    assert me.choose("End an alert").why_not_label.text() == "No alert is in force, or still to come."


def test_a_warning_needs_a_reason(sit):
    facts = one_day()
    facts.offers = [row._replace(offer=row.offer._replace(min_run_time=8.0)) for row in facts.offers]
    me = sit(facts)
    on_board(me, "A", "16:00")
    form = me.choose("Log a commitment")
    assert "less than its minimum run time of 8 h" in form.warning.text()
    me.press("Return")
    assert "despite the warning" in form.why_not_label.text()
    me.type("A test run", form.reason)
    me.press("Return")
    assert "Warned: It would run for 1 h" in me.entries("commitment")[0].summary
    assert me.entries("commitment")[0].summary.endswith("Reason: A test run")


def test_a_commitment_for_reliability_until_it_is_released(sit):
    me = sit()
    on_board(me, "TWO-GAS", "16:00")
    form = me.choose("Log a commitment")
    me.press("Alt+U")
    me.press("Alt+I")
    assert "for reliability from 15 Jul 16:00 EDT until it is released" in form.consequence_label.text()
    me.press("Return")
    (row,) = [row for row in me.store.load(date(2026, 7, 20)).commitments if row.file == "desk"]
    assert (row.end, row.purpose) == (None, "reliability")
