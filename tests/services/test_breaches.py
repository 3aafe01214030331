from models.facts import Configuration, Limits
from services.reports import REPORTS
from tests.services.rules.making import commit, day_of, fails, offer, offers, t, unit

LIMITS = Limits("U", min_run_time=2, max_daily_starts=3, turn_down_ratio=2)


def found(*rows, more=(), **options):
    names = ("schedule", "parameter", "offered", "limit", "hours", *more)
    return [tuple(row[name] for name in names) for row in REPORTS["breaches"](day_of(*rows, **options)).records()]


def test_every_schedule_counts_whether_it_is_in_force_or_even_available():
    rows = [offer(99, 30, min_run_time=6), offer(79, 30, max_daily_starts=1), offer(1, 20, eco_min=80)]
    assert found(unit(), LIMITS, rows, offer(2, 90, available=False, min_run_time=3)) == [
        (1, "turn_down_ratio", 1.25, 2, 24),
        (2, "min_run_time", 3, 2, 24),
        (79, "max_daily_starts", 1, 3, 24),
        (99, "min_run_time", 6, 2, 24),
    ]


def test_a_blank_a_value_at_its_limit_and_a_resource_without_limits_breach_nothing():
    assert found(unit(), LIMITS, offers({99: 30, 1: 20}, min_run_time=2)) == []
    assert found(unit(), offers({99: 30, 1: 20}, min_run_time=24)) == []


def test_the_widest_breach_stands_for_all_its_hours_and_an_exception_lifts_some():
    rows = [offer(1, 20, notification_time=2), offer(1, hours=(10, 12), notification_time=5)]
    limits = [Limits("U", notification_time=1), Limits("U", start=t(0), end=t(6), notification_time=4)]
    assert found(unit(), limits, rows, more=["when"]) == [(1, "notification_time", 5, 1, 18, "HE 7–24")]


def test_a_combined_cycle_is_checked_in_every_configuration():
    rows = [unit(kind="combined_cycle"), Configuration("U", "1x1", 100, True), Configuration("U", "2x1", 200, False)]
    rows += [offer(1, 20, configuration="1x1", min_run_time=2), offer(1, 20, configuration="2x1", min_run_time=8)]
    assert found(rows, LIMITS, more=["configurations"]) == [(1, "min_run_time", 8, 2, 24, "2x1")]


def test_only_an_unlimited_price_schedule_runs_on_its_breach():
    rows = [unit(), LIMITS, commit("DA", 6, 9), *offers({99: 30, 1: 20}, min_run_time=6)]
    for more, expected in (([], [0, 3]), ([fails("DA")], [0, 0])):
        assert [row[-1] for row in found(rows, more, more=["hours_in_effect"])] == expected
