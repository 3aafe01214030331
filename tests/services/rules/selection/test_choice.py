from dataclasses import replace
from datetime import date, timedelta

import pytest

from models.facts import Configuration, Limits
from models.offers import Offer
from models.rule_sets import RuleSet, rule_set
from models.settings import Settings, settings_file, settings_on
from services.rules import amount, area, day_ahead_flags, desired_mw, evaluate, why_choice
from services.rules.offers.usable import filled
from tests.services.rules.making import DAY, alert, commit, day_of, facts_of, fails, offer, offers, t, unit

CURVE = Offer(mw=(50.0, 100.0, 150.0), price=(20.0, 30.0, 50.0), no_load=100.0, eco_min=40.0, eco_max=160.0)


@pytest.mark.parametrize(
    ("slope", "low", "high", "dollars"),
    [(False, 0, 160, 5500), (True, 0, 160, 4750), (False, 75, 125, 2000), (True, 75, 125, 1562.5), (True, 90, 80, 0)],
)
def test_area_under_a_curve(slope, low, high, dollars):
    assert area(filled(CURVE._replace(slope=slope), False), low, high) == pytest.approx(dollars)


def test_an_amount_adds_no_load():
    assert amount(filled(CURVE, False), 100) == 2600


@pytest.mark.parametrize(
    ("slope", "lmp", "mw"), [(False, 10, 40), (False, 30, 100), (False, 40, 100), (True, 40, 125), (True, 50, 160)]
)
def test_desired_mw(slope, lmp, mw):
    assert desired_mw(filled(CURVE._replace(slope=slope), False), lmp) == mw


def test_every_term_adds_up_to_the_total():
    day = day_of(unit(), offers({99: 20}, min_run_time=2.5, no_load=10, start_cold=700), offer(99, 60, hours=(7, 8)))
    (cost,) = day.selection("U").costs
    assert [(term.hour, term.weight, term.price) for term in cost.hours] == [
        (t(7), 1, 60),
        (t(0), 1, 20),
        (t(1), 0.5, 20),
    ]
    assert cost.total == 700 + sum(term.weight * (term.energy + term.no_load) for term in cost.hours) == 5225


def test_a_run_longer_than_the_usable_hours_repeats_the_last_counted():
    rows = offer(99, 60, hours=(7, 8), eco_min=10, min_run_time=4), offer(99, 20, hours=(9, 10), eco_min=10)
    assert day_of(unit(), *rows).selection("U").total == 600 + 3 * 200


def test_day_ahead_takes_the_daily_run_time_and_the_highest_start_cost():
    day = day_of(unit(), offers({99: 20}, min_run_time=2), offer(99, hours=(0, 3), min_run_time=9, start_cold=5))
    assert day.selection("U").total == 2005


def test_totals_within_a_cent_tie():
    day = day_of(unit(), offers({99: 30, 2: 30.00004}), fails("DA"), rules="package-a")
    assert day.selection("U").schedule == 2
    assert "a tie goes to the lower number" in why_choice(day, day.selection("U"))


def test_cost_schedules_are_costed_on_their_limited_parameters_and_flagged():
    limits = Limits("U", min_run_time=2, turn_down_ratio=4)
    day = day_of(unit(), limits, offers({99: 90, 1: 10}, min_run_time=8), fails("DA"))
    assert day.selection("U").total == 2 * 25 * 10
    assert (
        day_ahead_flags(day, day.selection("U"))[0]
        == "Cost 1 offers 8 h as its minimum run time. The limit is 2 h, so that is used (R5)."
    )


def test_a_temporary_exception_replaces_only_what_it_sets():
    day = day_of(
        unit(), Limits("U", t(6), t(7), min_run_time=5), Limits("U", min_run_time=2, start_time=1), offers({1: 9})
    )
    read = day.offers("U").hourly(1)
    assert [(each.min_run_time, each.start_time) for each in read[5:8]] == [(2, 1), (5, 1), (2, 1)]


def test_the_cap_follows_the_lowest_cost_in_each_hour_and_spares_demand_response():
    day = day_of(
        [unit(), unit("DR", kind="demand_response")],
        offers({99: 2500, 1: 1800, 2: 1500}),
        offer(2, 2200, hours=(3, 4)),
        offer(99, 1800, name="DR"),
    )
    assert [each.price for each in day.offers("U").hourly(99)[2:4]] == [(1500,), (1800,)]
    assert day.offers("DR").hourly(99)[0].price == (1800,)
    assert any("cannot set price" in flag for flag in day_ahead_flags(day, day.selection("U")))


def test_storage_that_only_charges_has_no_schedule():
    assert day_of(unit(kind="storage"), offer(99, {-50: 5, -10: 8})).selection("U") is None


def test_an_emergency_without_a_pls_falls_back_to_cost_and_is_not_capping():
    choice = day_of(unit(), offers({99: 30, 1: 40}), alert()).selection("U")
    assert (choice.schedule, choice.capped) == (1, False)
    assert "no usable PLS" in choice.flags[0]


def test_a_failure_with_no_price_schedule_is_not_capping():
    choice = day_of(unit(), offers({1: 40}), fails("DA")).selection("U")
    assert (choice.schedule, choice.capped) == (1, False)


def test_an_alert_declared_at_the_close_counts_and_a_later_one_does_not():
    chosen = [day_of(unit(), offers({99: 30, 79: 31}), alert(at)).selection("U").schedule for at in (-13, -12.99)]
    assert chosen == [79, 99]


def test_the_reference_is_read_at_the_price_offers_points():
    rows = (
        unit(),
        offer(99, {40: 10, 100: 90}),
        offer(1, {20: 20, 120: 70}, slope=True),
        fails("DA"),
        commit("DA", 6, 7),
    )
    day = day_of(*rows, rules="imm")
    assert day.final_offer(day.statuses("U")[0]).price == (10, 60)
    assert "MW points of cost 1 differ" in day_ahead_flags(day, day.selection("U"))[0]


def test_an_energy_only_resource_is_capped_but_not_limited():
    rows = unit(capacity_resource=False), Limits("U", min_run_time=2), offers({99: 50, 1: 40}, min_run_time=8)
    day = day_of(*rows, fails("DA"), commit("DA", 6, 7), rules="imm")
    in_force = day.final_offer(day.statuses("U")[0])
    assert (in_force.price, in_force.min_run_time) == ((40,), 8)


def test_the_engines_choice_stands_even_if_not_eligible_but_not_if_unusable():
    rows = unit(), offers({99: 30, 1: 40})
    choice = day_of(*rows, commit("DA", 6, 8, schedule=1), rules="status-quo").selection("U")
    assert (choice.schedule, choice.capped, choice.eligible, choice.total) == (1, False, [99], 2000)
    assert day_of(*rows, commit("DA", 6, 8, schedule=2), rules="status-quo").selection("U").schedule == 99
    assert day_of(*rows, commit("DA", 6, 8, schedule=1), rules="status-quo", as_of=-12).selection("U").schedule == 99


CONFIGURATIONS = [Configuration("U", "1x0", 100, True), Configuration("U", "1x1", 150, True)]


def test_a_row_without_a_configuration_is_for_all_of_them():
    rows = [offer(s, p, configuration=c) for c in ("1x0", "1x1") for s, p in ((99, 50), (1, 30), (2, 40))]
    day = day_of(unit(kind="combined_cycle"), CONFIGURATIONS, rows, offer(1, available=False), fails("DA"))
    assert day.selection("U").eligible == [2]
    assert day.offers("U").hourly(1, "1x0")[0] is None


def test_the_next_configuration_decides_when_the_largest_has_no_offer():
    choice = day_of(unit(kind="combined_cycle"), CONFIGURATIONS, offers({99: 20}, configuration="1x0")).selection("U")
    assert (choice.total, choice.flags) == (1000, ("Configuration 1x1 has no offer, so 1x0 decided.",))


def test_daily_values_carry_field_by_field_and_refused_ones_do_not():
    first, second = DAY - timedelta(days=9), DAY - timedelta(days=1)
    day = day_of(
        unit(),
        offer(99, 30, eco_min=50, no_load=7, day=first, at=-240),
        offer(99, 40, day=second, at=-40),
        offer(99, 90, day=second, at=-36),  # between the close and the rebid
        offer(99, eco_min=10),
    )
    assert day.selection("U").total == 407


def test_a_fifth_rule_set_is_data():
    strict = RuleSet.from_json(rule_set("package-b").to_json() | {"name": "strict"})
    strict = replace(strict, eligible=strict.eligible | {"emergency_passes": ["cost"]})
    assert (
        evaluate(facts_of(unit(), offers({99: 30, 79: 31, 1: 40}), alert()), DAY, strict).selection("U").schedule == 1
    )


def test_a_later_period_changes_only_its_own_days(monkeypatch):
    periods = [*settings_file()["period"], {"from": date(2090, 1, 1), "offer_cap": 1500.0}]
    monkeypatch.setitem(settings_file(), "period", periods)
    before, after = settings_on(date(2089, 12, 31)), settings_on(date(2090, 1, 1))
    assert (before.offer_cap, after) == (1000, replace(before, offer_cap=1500))
    assert Settings.from_json(after.to_json()) == after
