from models.hours import HOUR
from services.intake import parse_time


def test_it_follows_the_coming_hour_from_projection_to_effect(sit):
    me = sit(now="2026-07-15 09:10", screen="switches")
    screen = me.window.page
    assert screen.title.text() == "At HE 11, 2 schedule switches: 2 on another schedule"
    assert screen.standing.text().startswith("Projected from what is known so far. The list is due at 09:40")
    assert [screen.table.texts(name)[0] for name in ("resource", "was", "now")] == ["APPROVED", "cost 1", "cost 2"]
    assert screen.why.text().startswith("APPROVED: ")
    assert "cost 2" in screen.why.text()
    assert screen.table.texts("fuel")[0] == "oil"
    assert screen.table.texts("why")[0].startswith("Capped on cost 2. An approved fuel switch took away cost 1")
    me.at("2026-07-15 09:45")
    assert screen.standing.text().endswith("These take effect at 10:00, in 15 min.")
    me.at("2026-07-15 10:00")
    assert screen.title.text() == "At HE 12, no schedule switch"

    me.screen("switches", parse_time("2026-07-15 06:00"))
    assert screen.table.texts("switch") == ["starting capped"] * 7
    assert screen.standing.text() == "These took effect at 06:00."
    screen.board_button.click()
    me.settle()
    assert len(me.window.page.grid.rows) == 7
    assert me.window.page.place().hour == parse_time("2026-07-15 05:00") + HOUR


def test_the_board_names_the_fuel_that_a_switch_lands_on(sit):
    me = sit(now="2026-07-15 09:10")
    for time, fuel in (("09:00", "gas"), ("10:00", "oil")):
        me.session.show_resource("APPROVED", parse_time(f"2026-07-15 {time}"))
        me.settle()
        assert f"dual fuel, on {fuel}" in me.window.page.panel.about.text()
