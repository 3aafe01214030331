"""Every reason is true in the hour that it is shown for."""

from models.facts import Approval, Constraint, Dfax, Election, Limits
from services.rules import day_ahead_flags, explain_status, offer_flags, why_choice, why_status
from tests.services.rules.making import NEXT_DAY, alert, commit, day_of, fails, offer, offers, t, unit


def why(day, hour):
    return why_status(day, day.status("U", t(hour)))


def rivals_on_k(*hours):
    """U is one of four equal suppliers, who fail together, and each has 10 MW to give."""
    rivals = [row for name in "ABC" for row in (unit(name), *offers({1: 40}, name=name), Dfax("K", name, -0.1))]
    return [*rivals, Dfax("K", "U", -0.1), *(Constraint("K", "RT", t(hour), t(hour + 1), 25, 20) for hour in hours)]


def test_an_untested_hour_does_not_say_that_no_test_can_fail_it():
    day = day_of(unit(), offers({99: 50, 1: 40}), commit("RT", 6, 12), rivals_on_k(10))
    assert why(day, 8).startswith("This hour: no constraint that it relieves was tested in HE 9, so it stays on price.")
    assert "failed the real-time TPS test on K in HE 11" in why(day, 10)


def test_the_short_reason_gives_the_cause_the_margin_and_what_ends_it():
    day = day_of(unit(), offers({99: 50, 1: 40}), commit("RT", 6, 12), rivals_on_k(10))
    assert explain_status(day, day.status("U", t(10))) == (
        "Capped on cost 1: failed the real-time TPS test on K in HE 11 (U scores 0.40).",
        "U scores 0.40, and passes above 1.00. Without it and the two largest others, supply is 15.0 MW short of the"
        " 25.0 MW of relief.",
        "It stays capped until 12:00, when its commitment ends, or an earlier release.",
    )
    assert explain_status(day, day.status("U", t(8))).ends == "Capped on cost 1 from 10:00 (HE 11)."


def test_a_schedule_is_called_unusable_only_while_it_is():
    rows = unit(dual_fuel=True), offers({99: 70, 1: 40, 2: 60}), offer(1, at=1, hours=(10, 12), available=False)
    day = day_of(*rows, fails("DA"), commit("DA", 8, 14, at=2))
    assert why(day, 11).startswith("From HE 11 cost 1 is not usable, so it moved to cost 2")
    assert why(day, 12).startswith("In HE 11–12 cost 1 was out of use, so it moved to cost 2")


def test_a_fuel_switch_is_named_with_its_hours_and_so_is_its_end():
    request = offer(1, at=9.5, hours=(10, 12), available=False, ref="x"), Approval(t(9.6), "x", "approve", "jo", "-")
    rows = unit(dual_fuel=True), offers({99: 30, 1: 40, 2: 60}), *request
    day = day_of(*rows, commit("DA", 6, 14))
    assert "An approved fuel switch took away its price offer, which burns the lost fuel, for HE 11–12" in why(day, 10)
    assert why(day, 12).startswith("Its approved fuel switch ended with HE 12, so it moved to cost 1")
    assert "an approved fuel switch took away its price offer" in why(day_of(*rows, commit("RT", 11, 12)), 11)


def test_under_imm_it_says_what_was_lowered_or_that_nothing_was():
    rows = unit(), offers({99: 30, 1: 40}, min_run_time=8), fails("DA"), commit("DA", 6, 9)
    day = day_of(*rows, offer(1, 25, at=1, hours=(7, 8)), rules="imm")
    assert "That lowers nothing" in why(day, 6) and "limit" not in why(day, 6)
    assert "That lowers its prices." in why(day, 7)
    limited = day_of(*rows, Limits("U", min_run_time=2), rules="imm")
    assert "Its minimum run time is held to its limit." in why(limited, 6)


def test_a_late_alert_is_named_where_it_limits_an_offer():
    rows = unit(), Limits("U", min_run_time=2), offers({99: 30}, min_run_time=8), commit("DA", 6, 12), alert(8.5)
    day = day_of(*rows, rules="imm")
    assert "Alert" not in why(day, 8)
    assert "Since Hot Weather Alert: RTO was declared, its minimum run time is held to its limit." in why(day, 9)


def test_an_alert_for_part_of_the_day_says_which_part():
    day = day_of(unit(), offers({99: 30, 79: 31}), alert(), commit("DA", 22, 24))
    assert "covers part of the day counts for all of it (Hot Weather Alert: RTO, HE 13–20)" in why(day, 23)
    assert "in emergency" not in why(day, 23)


def test_a_start_after_a_switch_to_cost_names_the_switch():
    day = day_of(unit(), offers({99: 30, 1: 40}), Election(t(2), "U", "switch_to_cost", t(5)), commit("RT", 8, 9))
    assert "it switched to cost from HE 6" in why(day, 8)
    assert "no usable price" not in why(day, 8)


def test_a_day_ahead_failure_outside_the_commitment_says_so():
    rows = unit(), offers({99: 50, 1: 40}), commit("DA", 6, 9)
    assert "in no hour of its day-ahead commitment" in why(day_of(*rows, fails("DA", 16, 18)), 6)
    assert "in no hour" not in why(day_of(*rows, fails("DA", 8, 18)), 6)


def test_a_tie_names_the_mean_prices():
    day = day_of(unit(), offer(1, 200), offer(2, 30), offer(99, 40), fails("DA"))
    assert "a tie goes to the lower mean price, $30.00 against $200.00" in why_choice(day, day.selection("U"))


def test_a_cost_above_the_cap_needs_verifying():
    day = day_of(unit(), offers({99: 900, 1: 1200}))
    assert day_ahead_flags(day, day.selection("U")) == [
        "$1,200.00 on cost 1 is above $1,000, and needs PJM's verification before it can set price (R6)."
    ]


def test_a_row_left_open_for_over_a_day_is_flagged_once_it_has_been():
    rows = unit(), offers({99: 30}), commit("RT", 16)
    day = day_of(*rows, day=NEXT_DAY)
    assert ["open for over 24 hours" in why(day, hour) for hour in (39, 40)] == [False, True]
    assert "has no end" in offer_flags(day, "U", t(40), day.status("U", t(40)).choice)[0]
    assert "has no end" not in why(day_of(*rows, day=NEXT_DAY, as_of=30), 45)


def test_the_short_reason_looks_through_commitments_that_follow_each_other():
    day = day_of(unit(), offers({99: 30, 1: 20}), commit("DA", 6, 7), commit("DA", 7, 14))
    assert explain_status(day, day.status("U", t(6))).ends == "It is not tested again before 14:00."
