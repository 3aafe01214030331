import csv
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from models.schedules import COST
from services.intake import parse_time
from services.jobs import Runner, folders_of
from services.sample import sample_facts
from services.store import ConnectionLostError


def open_request(me, resource):
    screen = me.screen("approvals")
    assert screen.queue.select(lambda each: each.row.resource == resource)
    me.press("Return")
    return me.form()


def test_from_a_request_through_the_dialog_to_the_board_and_the_audit_trail(sit):
    me = sit()
    assert (me.cell("WAITING", 10), me.cell("WAITING", 11)) == ("C1 capped", "C1 capped waiting")
    me.press("F2")
    form = me.form()
    assert form.heading.text() == "WAITING off cost 1 (gas) for HE 11–24"
    assert [(curve.price, curve.stressed) for curve in form.view.plot.curves] == [((35,), False), ((60,), True)]
    assert form.view.hours.texts("after")[1:6] == [*["cost 2 (oil)"] * 4, ""]
    assert form.view.hours.texts("change")[:2] == ["5,000.00", "1,250.00"]  # 4 hours of 50 MW x ($60 - $35)
    assert "cost 2 (oil) for HE 11–14, and its dispatch cost rises by $5,000.00" in form.consequence_label.text()
    assert form.reason.text() == ""
    assert not form.confirm_button.isEnabled()
    assert form.why_not_label.text() == "Give a reason."

    me.type("Pipeline cut")
    me.press("Alt+A")

    assert me.forms() == []
    assert (me.cell("WAITING", 10), me.cell("WAITING", 11)) == ("C1 capped", "C2 capped")
    assert me.open_events("request") == []
    audit = me.screen("audit").table
    assert [audit.texts(name)[0] for name in ("action", "operator", "resource")] == ["approve", "jdoe", "WAITING"]
    assert audit.texts("summary")[0].endswith("Reason: Pipeline cut")
    decided = me.screen("approvals").decided
    assert [decided.texts(name)[0] for name in ("state", "resource", "operator")] == ["approved", "WAITING", "jdoe"]


def test_a_denial_changes_no_cell(sit):
    me = sit()
    open_request(me, "WAITING")
    me.type("Gas is nominated")
    me.press("Alt+D")
    assert me.cell("WAITING", 11) == "C1 capped"
    assert [each.action for each in me.entries("approve", "deny")] == ["deny"]


def test_enter_decides_nothing_wherever_the_keyboard_is(sit):
    me = sit()
    form = open_request(me, "WAITING")
    me.type("Pipeline cut")
    for widget in (form.reason, form.view.hours, form.confirm_button, form.deny_button):
        widget.setFocus()
        me.press("Return")
        me.press("Enter")
    assert me.forms() == [form]
    assert me.entries("approve", "deny") == []


def test_repeating_a_click_opens_one_dialog_and_stores_one_decision(sit):
    me = sit()
    screen = me.screen("approvals")
    screen.decide()
    screen.decide()
    form = me.form()
    me.type("Pipeline cut")
    for button in (form.confirm_button, form.confirm_button, form.deny_button):
        button.click()
    me.settle()
    assert [each.action for each in me.entries("approve", "deny")] == ["approve"]


def test_an_approval_that_would_not_take_says_why_and_the_other_fuel_mends_it(sit):
    me = sit(now="2026-07-15 09:50")
    form = open_request(me, "NO-OIL")
    me.type("Tanks are full")
    assert "HE 11–24 would have no usable cost schedule" in form.objection_label.text()
    assert (form.confirm_button.isEnabled(), form.deny_button.isEnabled()) == (False, True)
    assert form.view.plot.curves[1].name == "cost 2 (oil), not available"

    me.press("Alt+M")
    assert not form.objection_label.isVisible()
    assert form.focusWidget() is form.reason
    me.press("Alt+A")
    assert me.cell("NO-OIL", 11) == "C2 capped"
    assert "making cost 2 available" in me.entries("approve")[-1].summary


def test_the_dialog_says_who_decided_first(sit):
    me = sit()
    form = open_request(me, "WAITING")
    me.type("Pipeline cut")
    me.elsewhere("asmith").deny("waiting", "Gas is fine")
    me.settle()
    assert "already denied by asmith" in form.objection_label.text()
    assert not form.confirm_button.isEnabled()
    assert not form.deny_button.isEnabled()


def test_losing_the_race_at_the_last_moment_says_who_won_once(sit):
    me = sit()
    form = open_request(me, "WAITING")
    me.type("Pipeline cut")
    me.elsewhere("asmith").deny("waiting", "Gas is fine")
    form.confirm_button.click()
    me.settle()
    assert "already denied by asmith" in form.error_label.text()
    assert not form.objection_label.isVisible()
    assert me.entries("approve") == []


def test_a_failure_keeps_what_was_typed_and_can_be_tried_again(sit, monkeypatch):
    me = sit()
    form = open_request(me, "WAITING")
    me.type("Pipeline cut")

    def lost(*_):
        raise ConnectionLostError("The server does not answer.")

    with monkeypatch.context() as patch:
        patch.setattr(me.store, "writing", lost)
        me.press("Alt+A")
    assert (form.error_label.text(), form.reason.text()) == ("The server does not answer.", "Pipeline cut")
    me.press("Alt+A")
    assert len(me.entries("approve")) == 1


def test_the_queue_counts_down_and_then_shows_a_request_as_expired(sit):
    me = sit(now="2026-07-15 09:42")
    queue = me.screen("approvals").queue
    assert set(queue.texts("time_left")) == {"due in 18 min"}
    outlook = dict(zip(queue.texts("resource"), queue.texts("lands_on"), strict=True))
    assert (outlook["WAITING"], outlook["NO-OIL"]) == ("Lands on cost 2 (oil)", "Needs cost 2 (oil) made available")
    me.at("2026-07-15 10:05")
    assert set(queue.texts("time_left")) == {"overdue by 5 min"}
    me.at("2026-07-16 00:00")
    me.session.set_day(date(2026, 7, 15))
    me.settle()
    assert set(queue.texts("time_left")) == {"expired"}
    assert me.open_events("request") == []
    form = open_request(me, "WAITING")
    me.type("Too late")
    assert "its hours have passed" in form.objection_label.text()
    assert not form.confirm_button.isEnabled()


def test_the_queue_is_by_deadline_whichever_day_is_on_show(sit):
    me = sit(now="2026-07-15 09:01")
    desk = me.elsewhere("asmith")
    desk.enter_phoned("BUNDLED", parse_time("2026-07-15 12:00"))
    desk.enter_phoned("URGENT", parse_time("2026-07-15 09:00"))
    me.session.set_day(date(2026, 7, 1))
    assert me.screen("approvals").queue.texts("resource") == ["URGENT", "WAITING", "BUNDLED"]


def test_a_request_for_tomorrow_is_announced_and_decided_today(sit):
    me = sit(now="2026-07-14 20:00")
    me.session.set_day(date(2026, 7, 14))
    me.elsewhere("asmith").enter_phoned("BUNDLED", parse_time("2026-07-15 06:00"))
    assert me.screen("approvals").queue.texts("day") == ["Wed 15 Jul 2026"]
    assert me.line().endswith("for HE 7–24 on 15 Jul, due in 10 h 00 min.")
    me.press("F2")
    assert me.form().heading.text().endswith("for HE 7–24 tomorrow")
    me.type("No gas tomorrow")
    me.press("Alt+A")
    me.session.set_day(date(2026, 7, 15))
    assert me.cell("BUNDLED", 7) == "C2 capped"


def test_a_notice_comes_on_any_screen_and_leaves_the_keyboard_alone(sit):
    me = sit(now="2026-07-15 08:05")
    box = me.screen("offers").table.filter
    box.setFocus()
    assert me.open_events("request") == []
    me.at("2026-07-15 08:30")
    assert me.line() == "! 08:11  Fuel switch asked: WAITING off cost 1 (gas) for HE 11–24, due in 1 h 30 min."
    assert me.window.focusWidget() is box
    assert me.forms() == []

    me.press("F4")
    me.at("2026-07-15 09:00")
    assert [event.unacknowledged for event in me.open_events("request")] == [False]
    me.at("2026-07-15 09:41")
    assert me.window.event_line.more.text() == "3 more"
    me.press("F4")
    me.at("2026-07-15 09:46")
    assert "due in 14 min" in me.line()
    urgent = {event.resource for event in me.open_events("request") if event.unacknowledged}
    assert urgent == {"WAITING", "URGENT", "NO-OIL"}  # OIL-ON was approved at 09:45


def test_a_phoned_request_is_entered_and_approved_in_one_step(sit):
    me = sit()
    me.session.show_resource("BUNDLED", parse_time("2026-07-15 11:00"))
    me.settle()
    me.press("Ctrl+Shift+P")
    form = me.form()
    me.type("13", form.last.hours)
    assert form.consequence_label.text().startswith("The request: BUNDLED off cost 1 (gas) for HE 12–13.")
    me.type("Compressor trip", form.reason)
    me.press("Alt+A")
    assert [me.cell("BUNDLED", ending) for ending in (11, 12, 13)] == ["C1 capped", "C2 capped", "C2 capped"]
    assert [each.action for each in me.entries("request", "approve")] == ["request", "approve"]


def test_on_the_sample_day_a_unit_on_price_is_switched_to_oil_twenty_minutes_ahead_in_one_dialog(sit):
    me = sit(sample_facts(100), now="2026-07-15 13:40")
    view, hour = me.session.view, parse_time("2026-07-15 14:00")
    name = next(
        name
        for name, resource in view.resources.items()
        if resource.dual_fuel and (status := view.status(name, hour)) and status.schedule not in COST
        if view.final_offer(status).fuel == "gas" and len(view.offers(name).usable_costs(14)) == 2
    )
    me.session.show_resource(name, hour)
    me.settle()
    me.press("Ctrl+Shift+P")
    form = me.form()
    assert (
        f"{name} off cost 1 (gas) for HE 15–24.\nIf approved: It moves to cost 2 (oil)" in form.consequence_label.text()
    )
    me.type("Pipeline curtailment", form.reason)
    me.press("Alt+A")
    assert (me.forms(), me.cell(name, 15)) == ([], "C2")
    assert me.session.view.final_offer(me.session.view.status(name, hour)).fuel == "oil"
    Runner(me.store).run_now("hourly")
    with (folders_of(me.store).handoff / "2026-07-15" / "schedules-he15.csv").open(encoding="utf-8") as file:
        assert [row["schedule"] for row in csv.DictReader(file) if row["resource"] == name] == ["2"]


def test_a_phoned_request_names_its_fuel_and_runs_past_midnight(sit):
    me = sit()
    form = me.choose("Enter a phoned")
    form.resource.setEditText("BUNDLED")
    form.last.set_hour(parse_time("2026-07-16 02:00"))
    me.settle()
    assert "off cost 1 (gas) for HE 10–24 and HE 1–3 of the next day." in form.consequence_label.text()
    form.lost.setCurrentIndex(form.lost.findText("cost 2 (oil)"))
    me.settle()
    assert "BUNDLED off cost 2 (oil)" in form.consequence_label.text()


def test_a_phoned_request_can_be_left_in_the_queue(sit):
    me = sit()
    form = me.choose("Enter a phoned")
    form.resource.setEditText("nobody")
    me.settle()
    assert "no resource named" in form.objection_label.text()
    form.resource.setEditText("bundled")
    me.press("Alt+L")
    me.press("Alt+Q")
    assert "BUNDLED" in me.screen("approvals").queue.texts("resource")
    assert me.entries("approve", "deny") == []


def test_a_reason_with_markup_stays_text(sit):
    me = sit()
    me.elsewhere("asmith").deny("waiting", "<b>no</b> & <img src=x>")
    screen = me.screen("approvals")
    screen.decided.select()
    assert "<b>no</b> & <img src=x>" in screen.decision.text()
    for name in ("offers", "elections", "audit", "jobs", "approvals"):
        assert {each.textFormat() for each in me.screen(name).findChildren(QLabel)} == {Qt.TextFormat.PlainText}
