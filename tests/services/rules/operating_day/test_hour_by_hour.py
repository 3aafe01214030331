import pytest

from models.facts import Approval, Election
from services.rules import why_status
from tests.services.rules.making import NEXT_DAY, alert, board, commit, day_of, fails, offer, offers, t, unit

PLAIN = unit(), offers({99: 50, 1: 40})


def test_times_round_outward_and_a_release_rounds_up():
    assert board(day_of(*PLAIN, commit("RT", 6.5, 11.2), commit("release", 9.1))) == "6-10:99"


def test_a_release_ends_the_extensions_that_follow_but_not_a_later_day_ahead_commitment():
    rows = commit("DA", 2, 6), commit("RT", 6, 9, at=1), commit("RT", 9, 12, at=2), commit("DA", 12, 14)
    day = day_of(*PLAIN, *rows, commit("RT", 14, 16, at=2), commit("release", 4, at=3))
    assert board(day) == "2-4:99 12-16:99"


def test_a_release_just_before_a_day_ahead_commitment_leaves_it_standing():
    day = day_of(*PLAIN, commit("RT", 8, 14, at=7), commit("DA", 12, 18), commit("release", 11.7))
    assert board(day) == "8-18:99"


def test_a_release_takes_a_call_on_within_the_commitment_with_it():
    assert board(day_of(*PLAIN, commit("DA", 6, 14), commit("RT", 10, 16, at=5), commit("release", 8))) == "6-8:99"


def test_a_row_that_begins_at_a_release_starts_afresh():
    rows = commit("RT", 2, 12, at=1), commit("release", 5, at=4), commit("RT", 5, 8, at=4.5)
    assert board(day_of(*PLAIN, *rows, fails("RT", 2, 3))) == "2-5:1c 5-8:99"


def test_the_minimum_run_protects_through_an_extension_but_not_after_a_gap():
    rows = unit(), offers({99: 50, 1: 40}, min_run_time=3.5), fails("RT", 7, 24), commit("RT", 6, 7)
    assert board(day_of(*rows, commit("RT", 7, 12))) == "6-10:99 10-12:1c"
    assert board(day_of(*rows, commit("RT", 8, 9, self_scheduled=True), commit("RT", 9, 11))) == "6-7:99 8-9:99 9-11:1c"


def test_a_call_on_protects_beyond_the_day_ahead_commitment_only_if_it_brings_the_unit_online():
    rows = unit(), offers({99: 50, 1: 40}, min_run_time=4), fails("RT")
    assert board(day_of(*rows, commit("DA", 6, 10, standby=True), commit("RT", 8, 16, at=7))) == "6-12:99 12-16:1c"
    assert board(day_of(*rows, commit("DA", 6, 8), commit("RT", 6.5, 16, at=5))) == "6-11:99 11-16:1c"
    assert board(day_of(*rows, commit("DA", 6, 10), commit("RT", 8, 16, at=7))) == "6-10:99 10-16:1c"
    twice = commit("DA", 6, 10, standby=True), commit("RT", 6, 9, at=5), commit("RT", 9, 16, at=8)
    assert board(day_of(*rows, *twice)) == "6-10:99 10-16:1c"


def test_a_start_is_chosen_on_the_offers_and_alerts_at_its_decision():
    rows = unit(), offers({99: 50, 79: 51, 1: 40, 2: 45}), commit("RT", 10, 11, at=5)
    assert board(day_of(*rows, fails("RT"), offer(1, 60, at=6, hours=(10, 11)))) == "10-11:1c"
    assert board(day_of(*rows, fails("RT"), offer(1, 60, at=5, hours=(10, 11)))) == "10-11:2c"
    assert [board(day_of(*rows, alert(at))) for at in (5, 6)] == ["10-11:79", "10-11:99"]


def test_a_start_sums_its_own_hours_and_skips_those_that_are_not_usable():
    rows = unit(dual_fuel=True), offers({99: 99, 1: 10, 2: 90}, min_run_time=3), offer(1, 20, hours=(9, 24))
    day = day_of(*rows, offer(1, at=0, hours=(7, 9), available=False), commit("RT", 6, 7), fails("RT"))
    assert day.statuses("U")[0].choice.total == 500 + 2 * 1000


def test_a_standby_unit_that_fails_at_its_call_on_is_not_freed_by_a_second_one():
    rows = (
        fails("DA"),
        fails("RT", 14, 15),
        commit("DA", 14, 18, standby=True),
        commit("RT", 14, 16),
        commit("RT", 16, 18),
    )
    assert board(day_of(*PLAIN, *rows)) == "14-18:1c"


def test_a_run_across_midnight_is_selected_afresh_and_keeps_what_is_left_of_its_minimum_run():
    rows = unit(), offer(99, 50, min_run_time=24), offer(1, 40, min_run_time=5), commit("RT", 21, 32, at=20)
    day = day_of(*rows, fails("RT", 21, 22), fails("RT", 25, 32), day=NEXT_DAY)
    assert board(day) == "0-2:99 2-8:1c"
    assert list(day.locks("U")) == [t(24), t(25)]
    assert board(day_of(*rows, fails("RT", 21, 22), fails("RT", 24, 25), day=NEXT_DAY)) == "0-8:1c"
    uncapped = day_of(*rows, fails("RT", 24, 25), day=NEXT_DAY)
    assert board(uncapped) == "0-8:99"
    assert "within its minimum run time, so it is not tested" in why_status(uncapped, uncapped.statuses("U")[0])


def test_a_switch_to_cost_is_not_capping_even_if_the_test_then_fails():
    switch = Election(t(5), "U", "switch_to_cost", t(8))
    day = day_of(*PLAIN, commit("RT", 6, 12), switch, fails("RT", 8, 24))
    assert board(day) == "6-8:99 8-12:1"
    assert "switched to cost from HE 9" in why_status(day, day.statuses("U")[2])


def test_it_goes_back_to_a_lost_fuel_only_if_that_is_cheaper():
    rows = unit(dual_fuel=True), offers({99: 70, 1: 40, 2: 60}), fails("DA"), commit("DA", 6, 14)
    request = offer(1, at=7, hours=(8, 10), available=False, ref="x")
    day = day_of(*rows, request, Approval(t(8.5), "x", "approve", "jo", "gas"))
    assert board(day) == "6-8:1c 8-10:2c 10-14:1c"
    dearer = offer(1, 61, at=7, hours=(10, 11))
    assert board(day_of(*rows, request, dearer, Approval(t(8.5), "x", "approve", "jo", "gas"))) == "6-8:1c 8-14:2c"
    assert board(day_of(*rows, request, Approval(t(8.5), "x", "approve", "jo", "gas"), as_of=8.4)) == "6-14:1c"


def test_the_reference_is_kept_while_usable_and_the_cap_follows_its_offers():
    rows = unit(dual_fuel=True), offers({99: 70, 1: 40, 2: 60}), fails("DA"), commit("DA", 6, 10)
    lost = offer(1, at=1, hours=(8, 9), available=False, ref="x"), Approval(t(2), "x", "approve", "jo", "gas")
    day = day_of(*rows, offer(99, fuel="oil"), offer(1, 65, at=1, hours=(7, 8)), *lost, rules="imm")
    assert [day.final_offer(status).price[0] for status in day.statuses("U")] == [40, 65, 60, 60]
    assert board(day) == "6-10:99c"


def test_a_committed_hour_without_an_offer_says_so():
    day = day_of(unit(), offer(99, 30, hours=(7, 8)), commit("RT", 6, 9))
    assert board(day) == "6-7:None 7-8:99 8-9:None"
    assert "no usable schedule" in why_status(day, day.statuses("U")[0])


def test_failing_and_staying_on_price_is_marked_only_until_a_pass():
    day = day_of(unit(), offers({99: 30, 1: 40}), commit("RT", 6, 10), fails("RT", 7, 8), rules="package-a")
    assert [status.escaped for status in day.statuses("U")] == [False, True, False, False]


@pytest.mark.parametrize(("hour", "committed"), [(6, (99, 50)), (8, (99, 45)), (12, None)])
def test_the_committed_offer(hour, committed):
    rows = commit("DA", 6, 8), offer(99, 45, at=1, hours=(6, 24)), commit("RT", 8, 10, at=2), commit("RT", 11, 14)
    found = day_of(*PLAIN, *rows, Election(t(3), "U", "switch_to_cost", t(6))).committed_offer("U", t(hour))
    assert (found and (found[0], found[1].price[0])) == committed


@pytest.mark.parametrize(
    ("update", "hours"),
    [
        (offer(2, 99, at=-10, hours=(20, 21)), "6-10:99"),
        (offer(1, at=1, hours=(6, 10), no_load=0), "6-10:99"),
        (offer(3, 1, at=1, hours=(6, 10)), "6-10:99"),
        (offer(1, 34, at=1, hours=(8, 9)), "6-8:99 8-10:1c"),
    ],
)
def test_only_a_real_change_to_the_hour_selects_a_protected_unit_again(update, hours):
    rows = offers({99: 30}, no_load=500), offers({1: 35}, start_cold=900), offers({3: 50}, available=False)
    assert board(day_of(unit(), *rows, fails("DA"), commit("DA", 6, 10), update, rules="package-a")) == hours


def test_a_standby_unit_is_tested_at_each_call_on():
    rows = commit("DA", 10, 18, standby=True), commit("RT", 10, 12), commit("RT", 15, 18), fails("RT", 15, 16)
    assert board(day_of(*PLAIN, fails("DA"), *rows)) == "10-15:99 15-18:1c"


def test_a_reason_names_the_hour_of_the_switch_and_does_not_call_a_fallback_eligible():
    day = day_of(*PLAIN, commit("DA", 14, 16), Election(t(5), "U", "switch_to_cost", t(8)))
    assert "switched to cost from HE 9" in why_status(day, day.statuses("U")[0])
    day = day_of(unit(), offers({99: 30}), fails("DA"), commit("DA", 14, 16))
    assert "Still on price (dispatch cost: price $1,500.00). Nothing eligible" in why_status(day, day.statuses("U")[0])
