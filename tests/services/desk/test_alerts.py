from datetime import date

import pytest

from models.errors import BadInputError
from models.facts import Condition, Facts
from services.desk import Desk
from tests.services.store.rows import DAY, one_day
from tests.stores import at

NEXT_DAY = date(2026, 7, 16)


def test_ending_todays_alert_leaves_tomorrows_which_can_be_called_off(desk, clock):
    desk.log_alert("hot_weather_alert")
    desk.log_alert("hot_weather_alert", start=at("2026-07-16 00:00"))
    clock.now += 60
    assert "stays an emergency day" in desk.end_alert("hot_weather_alert", "RTO", reason="Cooler").summary
    assert [row.start for row in desk.alerts()] == [at("2026-07-16 00:00")]
    then = clock.now
    clock.now += 60
    assert "before it began" in desk.end_alert("hot_weather_alert", "RTO", reason="Cooler").summary
    assert (desk.alerts(), desk.store.evaluate(NEXT_DAY).alerts) == ([], [])
    assert [row.end for row in desk.store.evaluate(DAY).alerts] == [then]
    assert desk.store.evaluate(NEXT_DAY, as_of=then).alerts


def test_an_alert_that_is_not_there_is_refused_with_those_that_are(desk):
    desk.log_alert("max_gen_alert")
    with pytest.raises(BadInputError, match=r"No hot_weather_alert for RTO .* These are: Max"):
        desk.end_alert("hot_weather_alert", "RTO", reason="Over")


@pytest.mark.parametrize(("end", "warned"), [("2026-07-18 00:00", False), ("2026-08-16 00:00", True)])
def test_an_alert_of_more_than_a_few_days_is_warned_of(desk, end, warned):
    assert bool(desk.log_alert("max_gen_alert", end=at(end), dry_run=True).warnings) == warned


def test_an_alert_may_name_a_region_and_is_ended_or_replaced_under_either_spelling(store, clock):
    clock.set("2026-07-15 09:00")
    store.import_facts(one_day(zone="BGE"))
    desk = Desk(store)
    assert desk.log_alert("max_gen_alert", "midatl", dry_run=True).summary.endswith("on 2026-07-15: 1.")
    assert desk.log_alert("max_gen_alert", "DOM", dry_run=True).warnings == ["No resource on record is in DOM."]
    start = desk.log_alert("max_gen_alert", "BGE").entry.recorded_at
    store.import_facts(Facts(conditions=[Condition(start, "max_gen_alert", "BC", start, start + 7200)]))
    assert [row.end for row in desk.alerts()] == [start + 7200]
    desk.end_alert("max_gen_alert", "BGE", reason="Over")
    assert desk.alerts() == []
