import pytest

from models.facts import Approval, Configuration
from services.rules import why_judgement
from tests.services.rules.making import board, commit, day_of, fails, offer, offers, outcome, t, unit

ON_PRICE = unit(dual_fuel=True), offers({99: 30, 1: 35, 2: 60}), offer(1, fuel="Gas"), offer(2, fuel="oil")
LOST = offer(1, at=9.5, hours=(10, 16), available=False, ref="x"), Approval(t(9.6), "x", "approve", "jo", "-")


def test_letter_case_is_ignored_and_the_pls_goes_too():
    day = day_of(*ON_PRICE, offer(99, fuel="GAS"), offers({79: 31}), *LOST)
    assert [day.offers("U").usable(position) for position in (9, 10, 16)] == [[1, 2, 79, 99], [2], [1, 2, 79, 99]]


def test_repricing_or_relabelling_the_lost_schedule_does_not_bring_price_back():
    later = offer(1, 90, at=10, hours=(12, 16), fuel="kerosene")
    assert board(day_of(*ON_PRICE, *LOST, later, commit("RT", 13, 15))) == "13-15:2"


def test_an_approval_in_mid_hour_moves_a_unit_on_price_at_once():
    rows = offer(1, at=10.4, hours=(10, 12), available=False, ref="x"), Approval(t(10.5), "x", "approve", "jo", "-")
    assert board(day_of(*ON_PRICE, commit("DA", 8, 12), *rows)) == "8-10:99 10-12:2"


def test_a_late_row_for_a_schedule_that_was_never_offered_is_no_request():
    assert outcome(day_of(*ON_PRICE, offer(7, at=9.5, hours=(10, 16), available=False, ref="x"))) == "too_late"


def test_another_schedule_on_the_lost_fuel_is_flagged():
    spare = offer(3, 36, fuel="gas", available=False)
    (request,) = day_of(*ON_PRICE, spare, LOST[0], LOST[1]._replace(use_schedule=3)).exceptions
    assert request.flags == ("Cost 3 burns gas too, and is still usable.",)


def test_an_imm_reference_can_be_neither_removed_nor_relabelled_by_its_owner():
    rows = offers({99: 50, 1: 35, 2: 60}), offer(1, fuel="gas"), fails("DA"), commit("DA", 6, 14)
    removed = day_of(unit(), *rows, offer(1, at=-10, available=False, ref="x"), rules="imm")
    assert outcome(removed) == "availability_locked"
    assert "at which HE 7–14 is capped" in why_judgement(removed.exceptions[0])
    assert (
        outcome(day_of(unit(), *rows, offer(1, at=1, hours=(8, 9), fuel="oil", ref="x"), rules="imm")) == "fuel_locked"
    )
    assert outcome(day_of(unit(), *rows, offer(1, at=1, hours=(8, 9), fuel="GAS", ref="x"), rules="imm")) == "accepted"


def test_a_returning_fuel_does_not_overturn_a_start_made_in_that_hour():
    rows = unit(dual_fuel=True), offers({99: 70, 2: 45}), offers({1: 40}, start_cold=5000), fails("RT")
    assert board(day_of(*rows, *LOST, commit("RT", 16, 18))) == "16-18:2c"


@pytest.mark.parametrize(("offered", "named"), [(["b"], None), (["a", "b"], "a")])
def test_a_combined_cycle_loses_its_fuel_in_every_configuration(offered, named):
    rows = [Configuration("U", "a", 100, True), Configuration("U", "b", 200, True), commit("DA", 6, 14)]
    rows += [row for name in offered for row in offers({99: 30, 1: 35, 2: 60}, configuration=name)]
    assert (
        board(day_of(unit(dual_fuel=True), rows, LOST[0]._replace(configuration=named), LOST[1])) == "6-10:99 10-14:2"
    )
