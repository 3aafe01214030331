from datetime import date

import pytest

from console.state.session import Place
from services.desk import Desk


@pytest.fixture
def me(sit):
    return sit("desk-elections", "2026-07-15 07:00")


def standing(me, resource, *columns):
    table = me.screen("elections").resources
    return [table.texts(name)[table.texts("resource").index(resource)] for name in columns]


def test_who_is_in_what_is_coming_and_the_deadline(me):
    screen = me.screen("elections")
    assert screen.heading.text() == "3 of 7 opted in on Wed 15 Jul 2026"
    assert screen.deadline.text().endswith("August 2026 is due by the end of Wed 15 Jul 2026, in 17 h 00 min.")
    assert screen.resources.texts("resource")[:2] == ["OVERRIDE", "NEXT-MONTH"]
    assert standing(me, "NEXT-MONTH", "next_election", "next_effective") == ["opt in", "Sat 1 Aug 2026"]
    screen.history.select(lambda each: each.row.resource == "LATE")
    assert "was due by the end of 2026-06-15" in screen.why.text()
    screen.group.setCurrentIndex(screen.group.findData("in"))
    me.settle()
    assert sorted(screen.resources.texts("resource")) == ["LEAVES", "ON-TIME", "OVERRIDE"]


def test_an_override_lets_an_update_in_and_is_audited(me):
    me.screen("elections", Place("LATE"))
    me.press("Return")
    form = me.form()
    assert (form.resource.name(), form.election.currentText(), form.reason.text()) == ("LATE", "Opt in", "")
    assert form.why_not_label.text() == "Name its approved fuel cost policy."
    me.type("FCP-9")
    assert "LATE opts in from 2026-07-15" in form.consequence_label.text()
    me.press("Return")
    assert form.why_not_label.text() == "Give a reason for going ahead despite the warning."
    assert form.warning.text().startswith("No fuel cost policy is on record")
    me.press("Alt+R")
    me.type("Policy approved today")
    me.press("Return")

    assert standing(me, "LATE", "opted_in", "override", "fuel_cost_policy") == ["yes", "yes", "FCP-9"]
    audit = me.screen("audit").table
    assert [audit.texts(name)[0] for name in ("action", "operator", "resource")] == ["override", "jdoe", "LATE"]
    assert audit.texts("summary")[0].endswith("Reason: Policy approved today")
    me.at("2026-07-15 08:01")
    offers = me.screen("offers").table
    outcomes = dict(zip(offers.texts("ref"), offers.texts("outcome"), strict=True))
    assert (outcomes["late-update"], outcomes["no-policy-update"]) == ("accepted", "refused")


def test_an_override_changes_the_cell_that_the_update_decides(sit, tmp_path):
    """Under package A a failed start takes the cheaper schedule, so a price cut that is let in keeps it on price."""
    tables = {
        "resources": "resource\nCT1\nCT2",
        "offers": "submitted_at,day,resource,schedule,from,to,eco_min,mw1,price1\n"
        + "".join(
            f",2026-07-15,{name},99,,,50,100,40\n,2026-07-15,{name},1,,,50,100,30\n"
            f"2026-07-15 08:00,2026-07-15,{name},99,2026-07-15 16:00,2026-07-15 18:00,,100,20\n"
            for name in ("CT1", "CT2")
        ),
        "commitments": "resource,kind,from,to\n"
        + "".join(f"{name},RT,2026-07-15 16:00,2026-07-15 17:00\n" for name in ("CT1", "CT2")),
        "tps_results": "market,resource,from,to,result\n"
        + "".join(f"RT,{name},2026-07-15 16:00,2026-07-15 17:00,fail\n" for name in ("CT1", "CT2")),
    }
    (folder := tmp_path / "case").mkdir()
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    me = sit(folder, "2026-07-15 07:00")
    Desk(me.store).change_settings(rules="package-a")
    me.session.show_resource("CT1")
    me.settle()
    me.press("Ctrl+Shift+O")
    me.type("FCP-9")
    me.press("Tab")
    me.type("Policy approved today")
    me.press("Return")
    me.at("2026-07-15 16:10")
    assert (me.cell("CT1", 17), me.cell("CT2", 17)) == ("P escaped", "C1 capped")
    assert [each.resource for each in me.entries("override")] == ["CT1"]


def test_an_override_is_ended_by_a_later_entry(me):
    screen = me.screen("elections", Place("ON-TIME"))
    assert not screen.end_button.isEnabled()
    me.screen("elections", Place("OVERRIDE"))
    screen.end_button.click()
    form = me.form()
    assert form.election.currentText() == "Opt out"
    form.effective.set_day(date(2026, 7, 20))
    me.type("Policy lapses")
    me.press("Return")
    assert standing(me, "OVERRIDE", "opted_in", "next_effective") == ["yes", "Mon 20 Jul 2026"]
    assert screen.history.texts("resource").count("OVERRIDE") == 2


def test_an_ordinary_election_is_for_a_month_still_open(me):
    me.screen("elections", Place("ON-TIME")).elect_button.click()
    form = me.form()
    assert form.month.currentText() == "Sat 1 Aug 2026"
    me.at("2026-07-16 00:00")
    assert "was due by the end of 2026-07-15" in form.objection_label.text()
    form.month.setCurrentIndex(1)
    me.settle()
    me.press("Return")
    assert standing(me, "ON-TIME", "next_election", "next_effective") == ["opt out", "Tue 1 Sep 2026"]


def test_a_second_person_countersigns_but_not_their_own(me):
    Desk(me.store).change_settings(second_person=True)
    me.elsewhere("asmith", "operations").override("LATE", "opt_in", None, "FCP-9", "Approved late")
    Desk(me.store).override("MID-MONTH", "opt_in", None, "FCP-8", "Mine")
    me.settle()
    assert [event.resource for event in me.open_events("override")] == ["LATE", "MID-MONTH"]
    assert standing(me, "LATE", "opted_in") == ["no"]
    me.window.event_line.respond_button.click()
    me.settle()
    me.press("Return")
    me.press("Return")
    assert me.entries("countersign") == []
    me.press("Alt+S")
    assert standing(me, "LATE", "opted_in") == ["yes"]

    screen = me.screen("elections")
    assert not screen.waiting.sign_button.isEnabled()
    assert "your own" in screen.waiting.sign_button.toolTip()
    screen.waiting.reject_button.click()
    assert not me.form().confirm_button.isEnabled()
    me.type("Wrong unit")
    me.press("Alt+J")
    assert standing(me, "MID-MONTH", "opted_in") == ["no"]
    assert me.open_events("override") == []
    assert screen.waiting.isHidden()
