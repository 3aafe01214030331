from datetime import date, timedelta
from math import nan

import pytest

from models.facts import Approval, Configuration, Election
from models.hours import wall_clock
from services.rules import changes_of, why_judgement
from tests.services.rules.making import DAY, board, commit, day_of, fails, offer, offers, outcome, t, unit

COMMITTED = unit(), offers({99: 30, 1: 20}, eco_max=100), commit("DA", 6, 14)


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        (offer(99, {10: 1, nan: 2}), "bad_curve", "both its MW and its price"),
        (offer(99, {10: 1, 9: 2}), "bad_curve", "9 MW follows 10 MW"),
        (offer(99, dict.fromkeys(range(21), 5)), "bad_curve", "21 points"),
        (offer(99, eco_min=101), "bad_value", "101 MW would be above the maximum of 100 MW"),
        (offer(99, start_time=-1), "bad_value", "start time is negative: -1 h"),
        (offer(99, 5, hours=(23, 25)), "bad_value", "do not lie within 2026-07-15"),
        (offer(99, 31, at=-10.5), "price_increase", "$31.00 at 100 MW in HE 7 is above the $30.00 ceiling"),
        (offer(99, 29, at=-1.08), "too_late", "HE 1 closed at 14 Jul 22:55 EDT"),
        (offer(99, at=1, hours=(20, 21), slope=True), "mw_locked", "slope from no to yes in HE 21"),
        (offer(1, hours=(20, 21), available=False), "availability_locked", "only for the whole day"),
        (offer(99, at=-10, available=False), "availability_locked", "HE 7–14 is committed"),
        (offer(1, available=False), "no_cost_schedule", "last usable cost schedule"),
    ],
)
def test_a_refusal_names_the_offending_value(row, code, words):
    day = day_of(*COMMITTED, row._replace(ref="x"))
    assert outcome(day) == code
    assert words in why_judgement(day.exceptions[0])


def test_schedules_that_a_kind_of_resource_cannot_have():
    assert outcome(day_of(unit(offer_basis="cost"), offer(99, 5, ref="x"))) == "bad_schedule"
    assert outcome(day_of(unit(kind="demand_response"), offer(1, 5, ref="x"))) == "bad_schedule"
    assert (
        outcome(day_of(unit(), Configuration("U", "1x1", 9, True), offer(1, 5, configuration="2x1", ref="x")))
        == "bad_value"
    )


def test_sending_the_same_values_again_breaks_no_rule():
    again = offer(99, 30, at=1, hours=(6, 14), eco_min=50, no_load=0, available=True, slope=False, ref="x")
    assert outcome(day_of(unit(opted_in=False), *COMMITTED[1:], again)) == "accepted"


def test_a_daily_row_changes_nothing_in_hours_that_hourly_rows_hold():
    assert outcome(day_of(*COMMITTED, offer(99, 30, hours=(6, 14)), offer(99, 80, at=-10, ref="x"))) == "accepted"


def test_a_submission_comes_before_a_commitment_made_at_the_same_moment():
    rows = unit(), offers({99: 30}), commit("RT", 10, 11, at=5)
    assert [outcome(day_of(*rows, offer(99, 35, at=at, hours=(10, 11), ref="x"))) for at in (5, 5.01)] == [
        "accepted",
        "price_increase",
    ]


def test_the_lock_is_as_long_as_the_run_of_the_schedule_it_started_on():
    rows = unit(), offer(99, 30, min_run_time=8), offer(1, 20, min_run_time=2), commit("RT", 6, 16, at=5)
    raised = offer(99, 35, at=6, hours=(9, 10), ref="x")
    assert outcome(day_of(*rows, raised)) == "price_increase"
    assert outcome(day_of(*rows, raised, fails("RT"))) == "accepted"


def test_a_release_unlocks_its_hours():
    raised = offer(99, 35, at=8, hours=(11, 14), ref="x")
    assert outcome(day_of(*COMMITTED, commit("release", 10, at=7), raised)) == "accepted"


def test_a_rise_in_a_locked_hour_is_flagged_and_the_change_is_shown():
    judgement = day_of(*COMMITTED, offer(99, 25, at=1, hours=(12, 16), no_load=9)).judgements()[-1]
    assert judgement.flags == ("In a locked hour, it changes the no-load cost from blank to $9.00 in HE 13.",)
    assert changes_of(judgement) == ["HE 13–16: prices from $30.00 to $25.00, no-load cost from blank to $9.00"]


@pytest.mark.parametrize(("earlier", "flagged"), [(DAY - timedelta(days=1), True), (date(2026, 3, 31), False)])
def test_a_price_elected_start_cost_is_flagged_if_it_changes_within_its_half_year(earlier, flagged):
    rows = offer(99, 30, start_cold=100, day=earlier, at=None), offer(99, 30, start_cold=200)
    (judgement,) = day_of(unit(startup_election="price", capacity_resource=False), *rows).judgements()
    assert (judgement.outcome, bool(judgement.flags)) == ("accepted", flagged)


def test_a_switch_to_cost_needs_a_cost_schedule_to_the_end_of_the_day():
    switch = Election(t(1), "U", "switch_to_cost", t(8), ref="x")
    assert outcome(day_of(unit(), offer(99, 30), offer(1, 20, hours=(0, 23)), switch)) == "no_cost_schedule"


def override(at, election, effective):
    return Election(t(at), "U", election, wall_clock(effective), "FCP-1", "jo", "a reason")


def test_the_election_that_takes_effect_last_holds():
    ordinary = Election(wall_clock(date(2026, 6, 10)), "U", "opt_out", wall_clock(date(2026, 7, 1)))
    day = day_of(unit(opted_in=False), ordinary, override(-24 * 26, "opt_in", date(2026, 6, 20)))
    assert [day.opted_in("U", date(2026, month, 25)) for month in (5, 6, 7)] == [False, True, False]


def test_a_later_entry_ends_an_override_whatever_its_date():
    day = day_of(unit(), override(-200, "opt_in", date(2026, 7, 10)), override(-1, "opt_out", date(2026, 7, 1)))
    assert not day.opted_in("U")


DUAL = unit(dual_fuel=True), offers({99: 70, 1: 40, 2: 60}), fails("DA"), commit("DA", 6, 14)
REQUEST = offer(1, at=7, hours=(8, 24), available=False, ref="x")


def test_the_first_decision_stands_and_others_are_reported():
    decisions = [
        Approval(t(6), "x", "approve", "early", "-"),
        Approval(t(7.2), "x", "deny", "first", "-"),
        Approval(t(7.3), "x", "approve", "second", "-"),
        Approval(t(7.4), "y", "approve", "lost", "-"),
    ]
    day = day_of(*DUAL, REQUEST, decisions)
    assert (outcome(day), board(day)) == ("denied", "6-14:1c")
    assert [each.took for each in day.decisions()] == [False, True, False, False]


def test_an_approval_cannot_make_a_price_schedule_available():
    day = day_of(*DUAL, REQUEST, Approval(t(7.5), "x", "approve", "jo", "-", use_schedule=99))
    assert outcome(day) == "needs_approval"
    assert "did not take" in why_judgement(day.exceptions[0])


def test_a_request_may_come_while_no_window_is_open_but_only_from_a_dual_fuel_resource():
    request = REQUEST._replace(submitted_at=t(-8))
    assert outcome(day_of(*DUAL, request)) == "needs_approval"
    assert outcome(day_of(unit(), *DUAL[1:], request)) == "window_closed"


def test_a_combined_cycle_switches_to_cost_only_if_its_deciding_configuration_has_one():
    rows = [Configuration("U", "a", 100, True), Configuration("U", "b", 200, True), offer(99, 30)]
    switch = Election(t(1), "U", "switch_to_cost", t(8), ref="x")
    assert [outcome(day_of(unit(), rows, offer(1, 20, configuration=name), switch)) for name in "ab"] == [
        "no_cost_schedule",
        "accepted",
    ]


def test_an_approval_that_leaves_two_schedules_on_one_fuel_is_flagged():
    spare = offer(2, fuel="oil"), offer(3, 65, fuel="Oil", available=False)
    (request,) = day_of(*DUAL, *spare, REQUEST, Approval(t(7.5), "x", "approve", "jo", "-", use_schedule=3)).exceptions
    assert (request.outcome, request.flags) == ("approved", ("Cost 3 is now a second usable cost schedule on oil.",))


def test_a_backdated_override_says_that_it_holds_from_its_entry():
    (judgement,) = day_of(unit(), override(9, "opt_in", date(2026, 7, 1))).judgements()
    assert "opted in from its entry on 2026-07-15" in why_judgement(judgement)
