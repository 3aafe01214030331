"""R21 to R23, beyond the worked case. Unless a test says otherwise: $30 offered, $25 paid, 100 MW."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.facts import Commitment, InitialState, Meter, NodePrice
from models.hours import hours_of
from services.reports import over_period
from services.store import Store
from tests.services.review.making import facts_of, meter, period_of, report
from tests.services.rules.making import DAY, NEXT_DAY, commit, fails, offer, offers, t, unit

STARTS = {"start_cold": 900, "start_intermediate": 600, "start_hot": 300}
PLANT = [unit(), *offers({99: 30, 1: 20}, min_run_time=3, **STARTS)]
TURBINE = [unit(), *offers({99: 30, 1: 20}, min_run_time=1, no_load=100, start_cold=400)]


def credits(*rows, **options):
    (row,) = report("credits", *rows, **options)
    return row["da_credit"], row["balancing_credit"], row["loc_credit"]


def column(name, *rows, **options):
    return [row[name] for row in report("settlement", *rows, **options)]


def test_each_run_has_its_own_start_up_and_segments():
    rows = [commit("RT", 2, 6), commit("RT", 15, 18, start_state="hot"), meter(2, 6), meter(15, 18, lmp=60)]
    found = [
        (each["run"], each["segment"], each["start_up"], each["balancing_credit"])
        for each in report("segments", PLANT, rows)
    ]
    assert found == [(1, 1, 900, 2400), (1, 2, 0, 500), (2, 1, 300, 0)]
    assert credits(PLANT, rows) == (0, 2900, 0)


def test_the_day_ahead_credit_nets_the_day_and_is_shared_by_each_runs_loss():
    rows = [commit("DA", 1, 4), commit("DA", 8, 11), commit("DA", 15, 18)]
    rows += [meter(1, 4, 100, lmp=23), meter(8, 11, 100, lmp=13), meter(15, 18, 100, lmp=43)]
    # The runs lose $3,000 and $6,000, and gain $3,000.
    assert [each["da_credit"] for each in report("segments", PLANT, rows)] == [2000, 4000, 0]
    assert credits(PLANT, rows) == (6000, 3000, 0)


def test_a_real_time_run_carries_none_of_another_runs_day_ahead_credit():
    rows = [commit("RT", 1, 4), commit("DA", 8, 11), meter(1, 4), meter(8, 11, 100)]
    assert credits(PLANT, rows) == (2400, 2400, 0)


@pytest.mark.parametrize(("state", "cost"), [("cold", 900), ("intermediate", 600), ("hot", 300)])
def test_the_start_state_sets_the_start_up(state, cost):
    assert credits(PLANT, commit("DA", 6, 9, start_state=state), meter(6, 9, 100)) == (1500 + cost, 0, 0)


def test_the_lesser_start_cost_counts():
    rows = [commit("RT", 10, 13, at=5), offer(99, start_cold=100, at=6, hours=(10, 24)), meter(10, 13)]
    assert column("start_up", PLANT, rows) == [100, 0, 0]


def test_hourly_day_ahead_rows_are_one_commitment():
    assert credits(PLANT, [commit("DA", at, at + 1) for at in (6, 7, 8)], meter(6, 9, 100)) == (2400, 0, 0)


def test_hours_ahead_of_a_long_day_ahead_commitment_are_the_second_segment():
    rows = [commit("RT", 4, 6), commit("DA", 6, 10), meter(4, 6), meter(6, 10, 100)]
    assert column("segment", PLANT, rows) == [2, 2, 1, 1, 1, 1]
    assert credits(PLANT, rows) == (2900, 1000, 0)
    short = [commit("RT", 4, 6), commit("DA", 6, 8), meter(4, 6), meter(6, 8, 100)]
    assert column("segment", PLANT, short) == [2, 1, 1, 1]


def test_the_minimum_run_of_a_turbine_on_standby_counts_from_its_call():
    rows = [
        commit("DA", 6, 9),
        commit("RT", 8, 13, start_state="hot"),
        meter(6, 8, 100, rt=0),
        meter(8, 9, 100),
        meter(9, 13),
    ]
    assert column("segment", PLANT, rows) == [1, 1, 1, 1, 1, 2, 2]
    assert column("start_up", PLANT, rows) == [0, 0, 300, 0, 0, 0, 0]


def test_a_run_across_midnight_starts_once():
    rows = [commit("RT", 22, 27), meter(22, 27)]
    assert credits(PLANT, rows) == (0, 1900, 0)
    assert column("segment", PLANT, rows, first=NEXT_DAY) == [1, 2, 2]
    assert credits(PLANT, rows, first=NEXT_DAY) == (0, 1500, 0)


@pytest.mark.parametrize("cleared", [[(20, 27)], [(20, 24), (24, 27)]])
def test_a_day_ahead_run_across_midnight_starts_once(cleared):
    rows = [*(commit("DA", *hours) for hours in cleared), meter(20, 27, 100)]
    assert [row["da_credit"] for row in report("credits", PLANT, rows, last=NEXT_DAY)] == [2900, 1500]


def test_a_resource_that_enters_the_day_online_has_no_start_up():
    rows = [commit("DA", 0, 3), meter(0, 3, 100)]
    assert credits(PLANT, rows) == (2400, 0, 0)
    assert credits(PLANT, rows, InitialState(DAY, "U", hours_online=9)) == (1500, 0, 0)


def test_self_scheduled_hours_are_not_made_whole_but_a_pool_extension_is():
    rows = [commit("DA", 6, 10, self_scheduled=True), commit("RT", 10, 12), meter(6, 10, 100), meter(10, 12)]
    assert credits(PLANT, rows) == (0, 1000, 0)


def test_a_resource_that_never_ran_has_no_balancing_credit_and_no_no_load():
    rows = [commit("RT", 6, 8), meter(6, 8, rt=0)]
    assert credits(TURBINE, rows) == (0, 0, 0)
    assert column("balancing_amount", TURBINE, rows) == [0, 0]


def test_a_release_ends_the_run_but_not_the_day_ahead_sale():
    rows = [commit("DA", 10, 14), commit("release", 10, at=8), meter(10, 14, 100, rt=0, rt_lmp=50)]
    assert credits(TURBINE, rows) == (4 * 600 + 400, 0, 4 * (5000 - 3100 - 100))


def test_only_a_flexible_pool_resource_is_paid_for_not_running():
    idle = meter(10, 14, 100, rt=0, lmp=50)
    assert credits(PLANT, commit("DA", 10, 14), idle)[2] == 0
    assert credits(TURBINE, commit("DA", 10, 14, self_scheduled=True), idle)[2] == 0
    assert credits(TURBINE, offer(99, notification_time=1.5, start_time=1), commit("DA", 10, 14), idle)[2] == 0


def test_a_cut_elsewhere_does_not_offset_a_raised_offer():
    rows = [
        unit(offer_basis="cost"),
        offer(1, {50: 20, 100: 30}),
        commit("DA", 10, 12),
        meter(10, 12, 100, rt=0, lmp=50),
    ]
    assert column("loc_credit", rows, offer(1, {50: 5, 100: 31}, at=6, hours=(11, 12))) == [2500, 0]


def test_a_self_scheduled_resource_is_compared_with_a_dearer_cost_schedule():
    rows = [unit(), *offers({99: 30, 1: 40}, min_run_time=4), meter(10, 11, 100, rt=60, lmp=50, reduced=True)]
    assert credits(rows, commit("DA", 10, 11))[2] == 40 * 20
    assert credits(rows, commit("DA", 10, 11, self_scheduled=True))[2] == 40 * 10


def test_hours_without_a_commitment_or_a_meter_are_named_and_not_counted():
    (row,) = report("credits", PLANT, commit("RT", 6, 10), meter(5, 9), meter(1, 2, name="U"))
    assert row["balancing_credit"] == 2400
    assert "no commitment, so not counted: HE 2, 6" in row["why"]
    assert "not metered, so not counted: HE 10" in row["why"]


def test_a_commitment_with_no_offer_is_unknown():
    (row,) = report("credits", unit(), commit("RT", 6, 8), meter(6, 8))
    assert (row["balancing_credit"], row["missing"]) == (None, "No usable offer for HE 7–8.")


def test_a_meter_row_for_an_unknown_resource_earns_nothing():
    assert credits(PLANT, meter(6, 8, name="WHO")) == (0, 0, 0)


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 8), 23), (date(2026, 11, 1), 25)])
def test_clock_change_days(day, hours):
    span = hours_of(day).start, hours_of(day).stop
    rows = [
        unit(),
        offer(99, 30, day=day)._replace(submitted_at=None),
        Commitment("U", "DA", *span),
        Meter("U", *span, 100, 25, 100, 25),
    ]
    assert credits(rows, first=day) == (500 * hours, 0, 0)
    assert len(set(column("he", rows, first=day))) == hours


def test_negative_prices_add_to_the_credit_and_other_revenue_takes_from_it():
    assert credits(PLANT, commit("RT", 6, 7), meter(6, 7, lmp=-10, other_revenue=250)) == (
        0,
        3000 + 900 + 1000 - 250,
        0,
    )


def test_imm_settles_on_the_capped_offer():
    rows = [
        unit(),
        *offers({99: {50: 10, 100: 90}, 1: {50: 20, 100: 40}}),
        fails("DA"),
        commit("DA", 6, 7),
        meter(6, 7, 100),
    ]
    amounts = {rules: column("da_amount", rows, rules=rules) for rules in ("imm", "package-a", "package-b")}
    assert amounts == {"imm": [2500], "package-a": [5000], "package-b": [3000]}


def test_demand_response_is_paid_its_shutdown_cost_and_no_opportunity_cost():
    rows = [unit(kind="demand_response"), offer(99, 30, shutdown_cost=700, min_down_time=2), commit("RT", 6, 9)]
    assert credits(rows, meter(6, 9, reduced=True)) == (0, 2200, 0)
    assert column("segment", rows, meter(6, 9)) == [1, 1, 2]


@pytest.mark.parametrize("pnode", ["51288", "western hub"])
def test_blank_prices_come_from_the_resources_node(pnode):
    prices = [NodePrice("RT", "51288", t(6), t(9), 20, "WESTERN HUB"), NodePrice("RT", "7", t(6), t(9), 99, "EAST")]
    rows = [unit(pnode=pnode), *PLANT[1:], commit("RT", 6, 9), meter(6, 8, lmp=None), meter(8, 9, lmp=0)]
    assert column("rt_lmp", rows, prices) == [20, 20, 0]


def test_a_missing_price_is_never_taken_for_nothing():
    rows = [
        commit("DA", 6, 9),
        commit("RT", 15, 18),
        meter(6, 9, 100, rt_lmp=None),
        meter(15, 18),
        meter(16, 17, lmp=None),
    ]
    (row,) = report("credits", PLANT, rows)
    assert (row["da_credit"], row["balancing_credit"], row["total_credit"]) == (2400, None, None)
    assert row["missing"] == "No real-time LMP for HE 17."  # the day-ahead hours ran as sold, and need none
    assert credits(PLANT, commit("DA", 6, 9), meter(6, 9, 100, da_lmp=None)) == (None, None, 0)
    assert credits(TURBINE, commit("DA", 6, 9), meter(6, 9, 100, rt=0, rt_lmp=None))[2] is None


@pytest.mark.parametrize("committed", [[commit("RT", 22, 27)], [commit("DA", 20, 24), commit("DA", 24, 27)]])
def test_a_store_gives_what_the_case_gives_across_midnight(committed, tmp_path):
    rows = [PLANT, committed, meter(22, 27)]
    period = period_of(*rows, last=NEXT_DAY)
    with Store.open(tmp_path / "store.db") as store:
        store.import_facts(facts_of(*rows))
        assert over_period("settlement", replace(period, source=store.history())) == over_period("settlement", period)


_MAYBE = st.none() | st.integers(-50, 120)
_SPANS = st.tuples(st.sampled_from(["DA", "RT", "release"]), st.integers(-3, 23), st.integers(1, 8), st.booleans())


@given(
    st.lists(_SPANS, max_size=5),
    st.lists(st.tuples(st.integers(0, 23), _MAYBE, _MAYBE, _MAYBE, st.booleans()), min_size=1),
)
def test_any_day_adds_up_and_explains_its_blanks(spans, readings):
    rows = [commit(kind, at, at + hours, self_scheduled=own) for kind, at, hours, own in spans]
    rows += [meter(at, at + 3, da, rt, lmp, reduced=reduced) for at, da, rt, lmp, reduced in readings]
    (row,) = report("credits", TURBINE, rows)
    assert (row["total_credit"] is None) <= (row["missing"] is not None)
    if row["total_credit"] is not None:
        segments = report("segments", TURBINE, rows)
        assert min(row["da_credit"], row["balancing_credit"], row["loc_credit"]) >= 0
        assert row["balancing_credit"] == pytest.approx(sum(each["balancing_credit"] for each in segments))
        assert sum(each["da_credit"] for each in segments) <= row["da_credit"] + 1e-6


@pytest.mark.parametrize(
    "rows",
    [
        [commit("RT", 2, 12, at=1), commit("release", 5, at=4), commit("RT", 5, 8, at=4.5), meter(2, 8)],
        [commit("DA", 2, 8), commit("RT", 2, 3), commit("RT", 6, 8), meter(2, 3), meter(3, 6, 0, 0), meter(6, 8)],
    ],
)
def test_a_restart_has_its_own_start_up(rows):
    assert [each["start_up"] for each in report("segments", TURBINE, rows) if each["segment"] == 1] == [400, 400]


def test_segment_1_is_no_longer_for_day_ahead_hours_that_were_not_run():
    rows = [commit("DA", 4, 8), commit("RT", 8, 10), meter(4, 8, 100, 0), meter(8, 10)]
    assert column("segment", TURBINE, rows) == [1, 1, 1, 1, 2, 2]


def test_hours_that_it_schedules_itself_keep_their_part_of_the_day_ahead_credit():
    rows = [commit("DA", 4, 8), commit("RT", 6, 8, self_scheduled=True), meter(4, 8, 100)]
    assert [each["da_credit"] for each in report("segments", TURBINE, rows)] == [2 * 600 + 400]
    assert credits(TURBINE, rows)[:2] == (4 * 600 + 400, 0)
