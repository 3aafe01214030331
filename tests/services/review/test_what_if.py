import pytest

from models.errors import BadInputError
from models.facts import BasePoint, Constraint, Dfax
from models.offers import Offer
from models.rule_sets import rule_sets
from services.reports import selection, status
from services.review.changes import AlertChange, OfferChange, ResultChange
from services.review.what_if import what_if
from services.rules import evaluate
from services.sample import SAMPLE_DAY, sample_facts, training_start
from tests.services.review.making import crossing, period_of
from tests.services.rules.making import DAY, alert, commit, fails, offer, offers, t, unit


def after(outcome):
    return [str(shift.after.mark) for shift in outcome.own]


def price(dollars):
    return Offer(mw=(100.0,), price=(float(dollars),))


def test_a_test_result():
    period = period_of(unit(), crossing(), commit("RT", 6, 10))
    outcome = what_if(period, "U", ResultChange(True, ("RT",), range(t(8), t(9), 3600)))
    assert after(outcome) == ["Failed, on price", "Failed, on price", "Capped on cost 1", "Capped at cost 1"]
    assert [(shift.moment, shift.after.capped_hours) for shift in outcome.own][2] == (t(8), 2)
    assert not period.view(DAY, period.rules).facts.tps_results


def test_an_alert_changes_its_zone_and_can_be_withdrawn():
    rows = [each for name, zone in ("UE", "VE", "WN") for each in (unit(name, zone=zone), *crossing(name))]
    outcome = what_if(period_of(rows), "U", AlertChange("E"))
    assert after(outcome)[2] == "On PLS"
    assert {shift.resource for shift in outcome.others} == {"V"}
    assert what_if(period_of(rows), "U", AlertChange("E"), alone=True) == (outcome.own, [])
    withdrawn = what_if(period_of(rows, alert()), "U", AlertChange("RTO", declared=False))
    assert (after(withdrawn)[2], {shift.resource for shift in withdrawn.others}) == ("On price", {"V", "W"})


def test_an_offer_stands_over_hourly_rows_and_updates():
    rows = [
        unit(),
        *offers({99: 30, 1: 20}),
        fails("DA"),
        offer(99, 40, hours=(6, 9)),
        offer(99, 45, at=2, hours=(12, 14)),
    ]
    period, change = period_of(rows), OfferChange(99, price(10))
    assert after(what_if(period, "U", change))[:3] == ["Failed, on price", "Failed, on price", "Capped on cost 1"]
    changed = change.applied(period.view(DAY, period.rules), "U", False)
    assert {each.price for each in changed.offers("U").hourly(99)} == {(10.0,)}


def test_a_cost_offer_can_fail_other_suppliers():
    rows = [Constraint("WEST", "DA", t(6), t(7), 40, 0)]
    for name in "UVWX":
        rows += [
            unit(name),
            *offers({99: 60, 1: 20}, name=name),
            Dfax("WEST", name, -0.5),
            BasePoint("DA", name, t(6), t(7), 0),
        ]
    outcome = what_if(period_of(rows), "U", OfferChange(1, price(59)))
    assert after(outcome) == ["On price"] * 4
    assert {(shift.resource, shift.after.mark.capped) for shift in outcome.others} == {(name, True) for name in "VWX"}


def test_an_offer_that_the_rules_would_refuse_says_why():
    with pytest.raises(BadInputError, match="prices may not fall"):
        what_if(period_of(unit(), crossing()), "U", OfferChange(99, Offer(mw=(50.0, 100.0), price=(9.0, 5.0))))
    with pytest.raises(BadInputError, match="no resource named V"):
        what_if(period_of(unit()), "V", None)


def test_before_the_close_a_change_still_counts():
    assert after(what_if(period_of(unit(), crossing(), as_of=-14), "U", AlertChange("RTO")))[2] == "On PLS"


@pytest.mark.parametrize(
    ("rules", "as_of"), list(zip(rule_sets().values(), [None, training_start()] * 2, strict=False))
)
def test_a_quick_rerun_gives_what_a_full_evaluation_gives(rules, as_of):
    day = evaluate(sample_facts(60), SAMPLE_DAY, rules, as_of)
    before = status(day), selection(day)
    name = next(name for name, row in day.resources.items() if day.statuses(name) and row.offer_basis == "price")
    changes = [ResultChange(True), ResultChange(False), AlertChange("RTO"), AlertChange(day.alerts[0].zone, False)]
    for change in [*changes, OfferChange(1, Offer(no_load=9000.0))]:
        quick = change.applied(day, name, False)
        full = evaluate(quick.facts, day.day, rules, as_of)
        assert (status(quick), selection(quick)) == (status(full), selection(full))
    assert (status(day), selection(day)) == before
