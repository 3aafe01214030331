from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt

from console.shell.day_box import typed_day
from models.hours import HOUR
from services.desk import Desk


@pytest.mark.parametrize(
    "text", ["Wed 15 Jul 2020", "2020-07-15", "15 july 2020", "July 15, 2020", "7/15/2020", "7/15/20", "15 Jul", "7/15"]
)
def test_a_day_is_read_in_any_usual_form(text):
    assert typed_day(text, 2020) == date(2020, 7, 15)


@pytest.mark.parametrize("text", ["", "soon", "2020-02-30", "15 Jul 1066", "15"])
def test_what_is_no_day(text):
    assert typed_day(text, 2020) is None


def test_a_day_is_typed_or_picked(sit, qtbot):
    me = sit()
    box = me.window.header.day
    for typed in ("2020-07-15", "nonsense"):
        box.selectAll()
        qtbot.keyClicks(box, typed)
        qtbot.keyClick(box, Qt.Key.Key_Return)
        me.settle()
        assert me.session.day == date(2020, 7, 15)
    box.open_calendar()
    assert box.calendar.size().expandedTo(box.calendar.minimumSizeHint()) == box.calendar.size()
    box.calendar.clicked.emit(QDate(2026, 7, 15))
    me.settle()
    assert (box.text(), me.window.header.mode.text(), box.calendar.isVisible()) == ("Wed 15 Jul 2026", "Live", False)


def test_live_alerts_stay_while_another_day_is_on_show(sit):
    me = sit()
    now, header = me.session.now(), me.window.header
    Desk(me.store).log_alert("hot_weather_alert", "RTO", now, now + HOUR, reason="It is hot")
    me.press("Alt+Left")
    assert (header.mode.text(), header.alerts.text()) == ("PAST DAY", "▲ Hot Weather Alert: RTO")
    me.press("Ctrl+L")
    me.at("2026-07-15 10:00")
    assert (header.alerts.text(), header.alerts_then.text()) == ("No alerts now", "Earlier: Hot Weather Alert: RTO")


def test_live_is_today_even_where_the_store_holds_only_history(sit):
    me = sit(now="2027-02-01 09:00")
    assert me.session.day == date(2026, 7, 15)
    me.press("Ctrl+L")
    assert (me.session.day, me.window.header.mode.text()) == (date(2027, 2, 1), "Live")


def test_the_first_window_leaves_room_for_its_frame(sit):
    window = sit().window
    fresh = type(window)(window.session)
    assert fresh.is_new_here
    assert fresh.height() <= 0.9 * fresh.screen().availableSize().height()
    fresh.close()
