import pytest

from models.facts import Constraint, Dfax, Limits
from models.rule_sets import rule_set
from services.days import CaseDays
from services.intake import read_case
from services.reports import over_period
from services.review.findings import findings_on
from services.review.period import Period
from tests.places import real_data
from tests.services.review.making import crossing, report
from tests.services.rules.making import NEXT_DAY, alert, commit, day_of, fails, offer, offers, t, unit


def found(*rows, **options):
    return [(row["kind"], pytest.approx(row["dollars"])) for row in report("findings", *rows, **options)]


def test_a_crossing_offer_left_on_price():
    rows = [unit(), crossing(), fails("DA"), commit("DA", 6, 10)]
    (row,) = report("findings", rows[0], *rows[1:], rules="package-a")
    assert (row["kind"], row["dollars"], row["committed"], row["hours"]) == ("left_on_price", 4 * 50 * 20, True, 4)
    assert "cheaper than cost 1 at its minimum ($18.00 against $20.00 at 50 MW) but dearer above 50 MW" in row["why"]
    assert found(*rows, rules="imm") == []
    assert found(*rows, rules="package-b") == [("raised", 4 * 50 * 2)]


def test_an_uncommitted_resource_is_named_with_one_minimum_run():
    (row,) = report("findings", unit(), crossing(min_run_time=2.5), fails("DA"), rules="package-a")
    assert (row["dollars"], row["committed"]) == (2500, False)
    assert "failed the day-ahead TPS test" in row["why"]


def test_sloping_curves_count_only_from_where_they_cross():
    rows = offers({99: {0: 0, 100: 60}, 79: 90, 1: {0: 20, 100: 40}}, slope=True, eco_min=10)
    (row,) = report("findings", unit(), rows, fails("DA"), rules="package-a")
    assert row["dollars"] == pytest.approx(50 * 20 / 2)
    assert "dearer above 50 MW" in row["why"]


def test_a_passing_resource_or_a_price_offer_that_is_nowhere_dearer_is_no_finding():
    assert found(unit(), crossing(), commit("DA", 6, 10), rules="package-a") == []
    assert found(unit(), offers({99: 10, 79: 10, 1: 20}), fails("DA"), rules="package-a") == []


def test_inflexible_parameters_cost_money_in_a_failure_or_an_emergency_only():
    rows = [unit(), Limits("U", min_run_time=2, turn_down_ratio=4), commit("DA", 6, 8)]
    rows += [offer(99, 1, eco_min=50, min_run_time=6), *offers({79: 30, 1: 30}, eco_min=25)]
    assert found(rows, rules="package-a") == [("inflexible", 0)]
    for cause in (fails("DA"), alert()):
        assert found(rows, cause, rules="package-a") == [("inflexible", 4 * 50 + 2 * 25)]
        assert found(rows, cause, rules="imm") == [("inflexible", 0)]


def test_a_capped_resource_is_named_for_the_breaches_of_its_price_schedule():
    rows = [unit(), Limits("U", min_down_time=1), fails("DA"), commit("DA", 6, 8), *offers({79: 30, 1: 20})]
    (row,) = report("findings", rows, offer(99, 30, eco_min=50, min_down_time=12))
    assert (row["kind"], row["dollars"], row["committed"], row["hours"]) == ("inflexible", 0, True, 2)
    assert "on price, minimum down time 12 against 1." in row["why"]


def test_a_cost_schedule_sent_outside_its_limits_is_named_at_no_cost():
    rows = [unit(), Limits("U", min_run_time=2), *offers({99: 30, 79: 30, 1: 20}, min_run_time=9), fails("DA")]
    assert found(rows) == [("inflexible", 0)]


def test_an_emergency_can_raise_an_offer_too():
    assert found(unit(), offers({99: 30, 79: 35, 1: 20}), alert(), commit("DA", 6, 8)) == [("raised", 1000)]


def test_different_fuels():
    gas = [unit(dual_fuel=True), *offers({99: 30, 79: 30}, fuel="Gas"), commit("DA", 6, 8)]
    assert found(gas, offers({1: 20}, fuel="oil")) == [("different_fuels", 0)]
    assert found(gas, offers({1: 20}, fuel="oil"), fails("DA")) == [("different_fuels", 2000)]
    assert found(gas, offers({1: 20}, fuel="GAS"), offers({2: 25}, fuel="oil"), fails("DA")) == []
    assert found(gas, offers({1: 20}, fuel="gas"), offers({2: 15}, fuel="oil"), fails("DA")) == [
        ("different_fuels", 3000)
    ]


def test_missing_schedules():
    assert found(unit(), offers({99: 30})) == [("no_cost_schedule", 0), ("no_pls", 0)]
    assert found(unit(), offers({99: 30, 79: 30}), fails("DA"), commit("DA", 6, 8)) == [("no_cost_schedule", 6000)]
    assert found(unit(), offers({99: 30, 1: 20}), alert(), rules="package-a") == [("no_pls", 1000)]
    assert found(unit(), offers({99: 30, 1: 20}), rules="imm") == []


@pytest.mark.parametrize("resource", [unit(masked=True), unit(kind="demand_response")])
def test_schedules_that_nobody_expects_are_not_missed(resource):
    assert found(resource, offers({99: 30})) == []


def test_a_supplied_result_that_disagrees_with_ours():
    rows = [
        unit(),
        *offers({99: 30, 79: 30, 1: 20}),
        commit("DA", 6, 9),
        Constraint("WEST", "DA", t(6), t(7), 10, 15),
        Dfax("WEST", "U", -0.5),
    ]
    (row,) = report("findings", rows, fails("DA", result="pass"))
    assert (row["kind"], row["dollars"]) == ("tps_disagrees", 3000)
    assert "U scores 0.00 on WEST" in row["why"]
    assert found(rows, fails("DA")) == []


def test_a_range_is_ranked_as_one_list():
    rows = [unit(), crossing(), fails("DA", 0, 48), commit("DA", 6, 8), commit("DA", 30, 35)]
    ranked = report("findings", *rows, rules="package-a", last=NEXT_DAY)
    assert [(row["rank"], row["day"].day, row["dollars"]) for row in ranked] == [(1, 16, 5000), (2, 15, 2000)]


def test_rts_gmlc_names_the_eleven_that_package_a_leaves_on_price():
    facts = read_case(real_data("rts-gmlc-day")).facts
    period = Period(CaseDays(facts), *facts.offer_days() * 2, rule_set("package-a"))
    totals = {row["rules"]: row for row in over_period("compare", period).records()}
    assert [totals[name]["capped_resources"] for name in ("package-a", "package-b", "imm")] == [30, 41, 41]
    assert totals["package-a"]["failed_on_price"] == 11
    left = [row for row in over_period("findings", period).records() if row["kind"] == "left_on_price"]
    assert len({row["resource"] for row in left}) == 11
    assert {row["committed"] for row in left} == {True, False}
    assert all("at its minimum" in row["why"] and "scores" in row["why"] and "< cost 1" in row["why"] for row in left)
    drilled = [row for row in over_period("differences", period).records() if row["rules"] == "package-a"]
    assert {row["resource"] for row in drilled if row["failed_on_price"]} == {row["resource"] for row in left}


def test_a_commitment_that_names_another_schedule_than_ours_is_a_finding():
    def found(*rows, rules="package-b"):
        day = day_of(unit(), offers({99: 50, 79: 50, 1: 40}), *rows, rules=rules)
        return [(each.dollars, each.what) for each in findings_on(day) if each.kind == "other_schedule"]

    said = "Its day-ahead commitment for HE 7–8 names cost 1, which decides nothing. Package B gives price."
    assert found(commit("DA", 6, 8, schedule=1)) == [(2 * 100 * 10, said)]
    assert found(commit("DA", 6, 8, schedule=1), rules="status-quo") == []
    assert found(commit("RT", 6, 8, schedule=1), fails("RT")) == []
    assert len(found(commit("RT", 6, 8, schedule=99), fails("RT"), rules="status-quo")) == 1
