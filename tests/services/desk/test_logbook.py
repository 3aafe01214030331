import pytest

from models.errors import BadInputError
from models.facts import Facts, Resource
from services.desk import RefusedError
from tests.services.store.rows import DAY
from tests.stores import at

FOUR, SIX = at("2026-07-15 16:00"), at("2026-07-15 18:00")


def view(desk):
    return desk.store.evaluate(DAY, as_of=desk.store.clock())


def test_a_commitment_and_its_release_in_the_same_second(desk):
    told = desk.log_commitment("TWO-GAS", FOUR, SIX, dry_run=True)
    assert (told.entry, view(desk).status("TWO-GAS", FOUR)) == (None, None)
    assert desk.log_commitment("TWO-GAS", FOUR, SIX).summary == told.summary
    assert told.summary.endswith("It is on price in HE 17–18.")
    with pytest.raises(BadInputError, match="on record already"):
        desk.log_commitment("TWO-GAS", FOUR, SIX)
    assert desk.log_release("TWO-GAS", FOUR + 60).summary.endswith("It is no longer committed in HE 18.")
    assert view(desk).statuses("TWO-GAS")[-1].hour == FOUR
    with pytest.raises(BadInputError, match="no commitment"):
        desk.log_release("TWO-GAS", FOUR + 60)


def test_a_release_just_before_midnight_ends_the_next_days_hours(desk, clock):
    desk.log_commitment("EX1", at("2026-07-15 22:00"), at("2026-07-16 04:00"))
    clock.set("2026-07-15 23:30")
    assert "HE 1–4" in desk.log_release("EX1").summary
    assert desk.store.evaluate(DAY.replace(day=16)).statuses("EX1") == ()


def test_a_span_must_run_forwards(desk):
    with pytest.raises(BadInputError, match="end after"):
        desk.log_commitment("EX1", SIX, FOUR)


def test_an_alert_covers_its_zone_and_a_misspelt_zone_is_refused(desk):
    desk.store.import_facts(Facts(resources=[Resource("EX1", zone="BGE")]))
    with pytest.raises(BadInputError, match="Did you mean BGE"):
        desk.log_alert("hot_weather_alert", "BG&E")
    assert desk.log_alert("hot_weather_alert", "bge").summary.endswith(": 1.")
    assert [name for name in view(desk).resources if view(desk).emergency(name)] == ["EX1"]
    with pytest.raises(BadInputError, match="on record already"):
        desk.log_alert("hot_weather_alert", "BGE")


def test_a_switch_to_cost_keeps_to_the_deadline(desk):
    with pytest.raises(RefusedError) as raised:
        desk.log_switch_to_cost("TWO-GAS", at("2026-07-15 10:00"))
    assert raised.value.judgement.code == "too_late"
    desk.log_switch_to_cost("TWO-GAS", at("2026-07-15 12:00"))
    assert [status.schedule for status in view(desk).statuses("TWO-GAS")][-3:] == [99, 1, 1]
    with pytest.raises(BadInputError, match="already, from 15 Jul 12:00"):
        desk.log_switch_to_cost("TWO-GAS", FOUR)


@pytest.mark.parametrize(
    ("start", "end", "said"),
    [
        ("2026-07-15 16:00", "2026-07-16 16:00", "from 15 Jul 16:00 EDT to 16 Jul 16:00 EDT."),
        ("2026-07-15 16:00", "2026-08-15 18:00", "from 15 Jul 16:00 EDT to 15 Aug 18:00 EDT (31 days 2 h)."),
        ("2026-07-15 16:00", "2027-07-15 16:00", "from 15 Jul 2026 16:00 EDT to 15 Jul 2027 16:00 EDT (365 days)."),
        ("2027-07-15 16:00", "2027-07-15 18:00", "from 15 Jul 2027 16:00 EDT to 15 Jul 2027 18:00 EDT."),
    ],
)
def test_a_mistyped_month_or_year_shows_in_the_confirmation(desk, start, end, said):
    assert said in desk.log_commitment("TWO-GAS", at(start), at(end), dry_run=True).summary
    assert said in desk.log_alert("max_gen_alert", start=at(start), end=at(end), dry_run=True).summary
