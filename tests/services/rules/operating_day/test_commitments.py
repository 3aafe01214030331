import pytest

from tests.services.rules.making import NEXT_DAY, board, commit, day_of, fails, offer, offers, t, unit

PLAIN = unit(), offers({99: 50, 1: 40}, min_run_time=2)


def locked(*rows):
    return [(hour - t(0)) // 3600 for hour in day_of(*PLAIN, *rows).locks("U")]


def test_an_open_row_ends_where_a_later_one_begins():
    assert board(day_of(*PLAIN, commit("RT", 6), commit("RT", 9.5, 12))) == "6-12:99"


def test_releasing_an_open_row_leaves_a_later_start_that_was_already_planned():
    day = day_of(*PLAIN, commit("RT", 6), commit("RT", 18, 20, at=7), commit("release", 10, at=9), fails("RT", 6, 7))
    assert board(day) == "6-10:1c 18-20:99"
    assert [spell.kind for spell in day.spells("U")] == ["start", "start"]


def test_an_open_row_runs_through_a_day_ahead_commitment_and_on():
    assert board(day_of(*PLAIN, commit("RT", 6), commit("DA", 10, 12), fails("DA"))) == "6-10:99 10-24:1c"


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ([commit("RT", 10.75, 16)], [10, 11, 12]),
        ([commit("RT", 10.75, 11.5)], [10, 11]),
        ([commit("RT", 10.75)], [10, 11, 12]),
        ([commit("DA", 6, 8), commit("RT", 8)], [6, 7, 8]),
        ([commit("DA", 6, 8), commit("RT", 7.5)], [6, 7, 8, 9]),
        ([commit("DA", 6, 8), commit("RT", 7.5, 12)], [6, 7, 8, 9, 10, 11]),
    ],
)
def test_what_is_locked(rows, hours):
    assert locked(*rows) == hours


def test_a_start_is_tested_only_on_hours_of_its_own_row():
    assert board(day_of(*PLAIN, commit("RT", 10.5, 11), fails("RT", 11, 12))) == "10-11:99"
    assert board(day_of(*PLAIN, commit("RT", 10, 12), fails("RT", 11, 12))) == "10-12:99"


def test_an_extension_for_reliability_is_capped_once_protection_ends():
    day = day_of(*PLAIN, commit("RT", 6, 7), commit("RT", 7, 11, purpose="reliability"))
    assert board(day) == "6-8:99 8-11:1c"
    assert day.capped_by(day.status("U", t(9))) == ("RT", "(reliability)")


def test_being_capped_late_in_the_evening_is_remembered_at_midnight():
    rows = unit(), offers({99: 30, 1: 40}, min_run_time=8), commit("RT", 20, 28, at=19), fails("RT", 20, 28)
    cheaper = offer(1, 20, at=21.5, hours=(23, 24))
    tomorrow = offer(1, 20, day=NEXT_DAY, at=9)
    assert board(day_of(*rows, tomorrow, rules="package-a", day=NEXT_DAY)) == "0-4:99"
    assert board(day_of(*rows, tomorrow, cheaper, rules="package-a", day=NEXT_DAY)) == "0-4:1c"


def test_a_start_off_the_hour_is_not_selected_again_on_offers_older_than_its_decision():
    rows = unit(), offers({99: 30}, min_run_time=4), offers({1: 20}, min_run_time=4, start_cold=5000), fails("RT")
    derate = offer(99, at=10.2, hours=(10, 14), eco_min=40, eco_max=40)
    assert board(day_of(*rows, derate, commit("RT", 10.75, 14), rules="package-a")) == "10-14:99"


@pytest.mark.parametrize(("rules", "hours"), [("package-b", "6-8:99 8-14:1c"), ("imm", "6-8:99 8-14:99c")])
def test_a_failed_unit_is_capped_as_soon_as_it_has_a_cost_schedule(rules, hours):
    rows = unit(), offer(99, 30), offer(1, 20, hours=(8, 24)), fails("DA"), commit("DA", 6, 14)
    assert board(day_of(*rows, rules=rules)) == hours


def test_a_released_run_protects_nothing_after_midnight():
    rows = commit("RT", 20, 30), commit("release", 21), commit("RT", 21, 30, self_scheduled=True), fails("RT", 24, 30)
    assert board(day_of(unit(), offers({99: 30, 1: 20}, min_run_time=8), *rows, day=NEXT_DAY)) == "0-6:1c"


@pytest.mark.parametrize(("end", "release", "again"), [(14, 10.25, 10.25), (14, 10.25, 10.75), (10, 10, 10)])
def test_a_row_that_takes_up_from_a_release_is_a_start(end, release, again):
    rows = commit("RT", 6, end), commit("release", release), commit("RT", again, 16)
    assert board(day_of(*PLAIN, fails("RT", 6, 7), *rows)) == "6-10:1c 10-16:99"


def test_a_self_scheduled_call_on_is_protected_for_its_first_hour_only():
    rows = fails("RT"), commit("DA", 6, 8), commit("RT", 6, 14, self_scheduled=True)
    assert board(day_of(unit(), offers({99: 30, 1: 20}, min_run_time=6), *rows)) == "6-8:99 8-14:1c"
