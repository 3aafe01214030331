import pytest
from PySide6.QtWidgets import QApplication

from console.shell import event_line
from models.hours import HOUR
from services.desk import Desk
from services.jobs import Alarm, Runner


@pytest.fixture
def beeps(monkeypatch):
    heard = []
    monkeypatch.setattr(QApplication, "beep", lambda: heard.append(True))
    return heard


def declare(desk):
    now = desk.store.clock()
    desk.log_alert("max_gen_alert", "RTO", now, now + 3 * HOUR, reason="Reserves are short")


def test_an_alert_sounds_until_it_is_acknowledged_at_any_desk(sit, beeps, qtbot, monkeypatch):
    first = sit(now="2026-07-15 08:00")
    Desk(first.store).grant("asmith", "dispatcher")
    second = sit(db=first.store.path, now="2026-07-15 08:00", operator="asmith", screen="events")
    top = first.window.page.mapToGlobal(first.window.page.rect().topLeft())
    assert (first.line(), beeps) == ("Nothing needs you", [])
    declare(Desk(first.store))
    first.settle()
    second.settle()
    assert first.line() == second.line() == "‼ 08:00  Maximum Generation Alert: RTO, 15 Jul from 08:00 to 11:00."
    assert len(beeps) == 2
    assert first.window.page.mapToGlobal(first.window.page.rect().topLeft()) == top
    with monkeypatch.context() as patch:
        patch.setattr(event_line, "_REMINDER_SECONDS", 0)
        first.session.ticked.emit()
        assert len(beeps) == 3

    assert second.window.page.table.select(lambda event: event.kind == "alert")
    second.press("Alt+A")
    assert second.window.confirmation.text.text().startswith("Acknowledged: Maximum Generation Alert: RTO")
    qtbot.waitUntil(lambda: first.line() == "Nothing needs you", timeout=30_000)  # by itself
    monkeypatch.setattr(event_line, "_REMINDER_SECONDS", 0)
    first.session.ticked.emit()
    assert len(beeps) == 3
    assert "asmith, 08:00" in first.screen("events").table.texts("standing")
    assert [entry.operator for entry in first.entries("acknowledge")] == ["asmith"]
    assert first.store.verify().intact


def test_the_sound_can_be_turned_off_and_a_viewer_cannot_acknowledge(sit, beeps):
    me = sit(now="2026-07-15 08:00", operator="guest")
    me.action("Sound at this desk").trigger()
    me.at("2026-07-15 08:30")
    assert (beeps, "WAITING" in me.line()) == ([], True)
    assert "market operations role" in me.window.event_line.acknowledge_button.toolTip()
    me.press("F4")
    assert me.entries("acknowledge") == []


def test_since_i_last_looked_lasts_from_one_start_to_the_next(sit):
    me = sit(now="2026-07-15 08:35")
    table = me.screen("events").table
    assert set(table.texts("new")) == {"•"}
    me.screen("board")
    assert me.session.events.unseen == []
    me.window.close()

    me = sit(db=me.store.path, now="2026-07-15 09:41")
    screen = me.screen("events")
    screen.which.setCurrentIndex(screen.which.findData("new"))
    assert screen.table.table.rows
    assert all(at > "15 Jul 08:35" for at in screen.table.texts("at"))
    screen.seen_button.click()
    assert screen.table.table.rows == []


def test_a_refresh_does_not_wipe_switches_that_have_yet_to_take_effect(sit):
    me = sit(now="2026-07-15 05:41")
    runner = Runner(me.store)
    runner.tick()
    me.at("2026-07-15 05:45")
    Desk(me.store).log_release("NO-OIL", me.session.view.hours[6], reason="Not needed")
    runner.tick()
    texts = me.screen("events").table.texts("text")
    assert "At HE 7, 6 schedule switches: 6 starting capped." in texts
    assert any(text.startswith("Refresh: ") for text in texts)
    assert len(me.session.recently_changed) == 7


def test_several_are_acknowledged_at_once(sit):
    me = sit(now="2026-07-15 09:41", screen="events")
    me.press("Ctrl+A")
    assert me.window.page.acknowledge_button.text() == "&Acknowledge 4"
    me.press("Alt+A")
    assert [entry.summary for entry in me.entries("acknowledge")] == ["Acknowledged 4 events."]
    assert [event.unacknowledged for event in me.session.events.open] == [False] * 4


def test_a_long_event_neither_widens_the_window_nor_waits_for_the_operator_to_come_back_to_live(sit, monkeypatch):
    me = sit(now="2026-07-15 08:00")
    alarm = Alarm("full", "job", at=me.session.now(), text="The disk is full. " * 40)
    monkeypatch.setattr("services.shift.store_events.alarms", lambda store: [alarm])
    me.session.set_as_of(me.session.now() - HOUR)
    me.settle()
    assert "The disk is full." in me.line()
    assert me.window.attention.minimumSizeHint().width() < 900
    me.press("F4")
    assert len(me.entries("acknowledge")) == 1


def test_an_alert_leads_to_the_resources_that_it_puts_in_emergency(sit):
    me = sit(now="2026-07-15 08:00")
    declare(Desk(me.store))
    me.screen("events")
    me.window.event_line.respond_button.click()
    me.settle()
    view = me.session.view
    assert {each.key for each in me.window.page.grid.rows} == set(filter(view.emergency, view.resources)) != set()
