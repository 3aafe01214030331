"""The sample day, as the rules see it."""

from collections import Counter
from datetime import date

import pytest

from models.errors import BadInputError
from models.facts import Facts
from models.hours import HOUR, MINUTE, hours_of
from models.rule_sets import rule_set
from services.review.findings import KINDS, findings_on
from services.rules import day_ahead_flags, evaluate
from services.sample import SAMPLE_DAY, sample_facts, training_start
from services.settlement import settle

OFFER_CODES = """unknown_resource bad_schedule bad_curve bad_value window_closed too_late switched_to_cost
availability_locked fuel_conflict no_cost_schedule opted_out mw_locked price_increase min_run_locked startup_fixed
fuel_locked"""


@pytest.fixture(scope="module")
def facts():
    return sample_facts()


@pytest.fixture(scope="module")
def day(facts):
    return evaluate(facts, SAMPLE_DAY, rule_set("package-b"))


def statuses(day):
    return [status for name in day.resources for status in day.statuses(name)]


def waiting(day):
    return sum(judgement.outcome == "needs_approval" for judgement in day.exceptions)


def test_it_is_of_pjms_scale(facts, day):
    before_close = sum(row.submitted_at < day.windows.close for row in facts.offers)
    assert len(day.resources) == 1400
    assert before_close == pytest.approx(35_000, rel=0.05)
    assert len(facts.offers) - before_close == pytest.approx(4_000, rel=0.05)
    assert len(facts.constraints) == pytest.approx(300, rel=0.1)
    assert max(Counter(row.constraint for row in facts.dfax).values()) < 500


def test_it_has_every_kind_of_resource_and_commitment(facts, day):
    assert {row.kind for row in facts.resources} == {
        "generator",
        "combined_cycle",
        "storage",
        "hybrid",
        "demand_response",
    }
    spells = [spell for name in day.resources for spell in day.spells(name)]
    assert {spell.kind for spell in spells} == {"day_ahead", "start", "call_on", "extension"}
    assert any(spell.start < day.hours.start < spell.end for spell in spells)
    assert any(spell.start < day.hours.stop < spell.end for spell in spells)
    assert any(row.kind == "release" for row in facts.commitments)
    occasions = {status.choice.occasion for status in statuses(day)}
    assert occasions >= {"day_ahead", "start", "call_on", "midnight", "online_test", "unusable"}


def test_a_few_dozen_rows_are_refused_across_the_codes(day):
    codes = Counter(judgement.code for judgement in day.exceptions if judgement.outcome == "refused")
    assert set(codes) == {*OFFER_CODES.split(), "bad_election", "no_policy"}
    assert 36 <= codes.total() <= 72


def test_it_is_as_untidy_as_a_real_shift(day):
    starts = [spell.row for name in day.resources for spell in day.spells(name) if spell.kind == "start"]
    assert 0.7 < sum(bool(row.start % HOUR) for row in starts) / len(starts) < 0.95
    assert (sum(row.end is None for row in starts), sum(row.is_for_reliability for row in starts)) == (5, 2)
    assert 12 <= sum(judgement.ground == "derate" for judgement in day.judgements()) <= 24
    (late,) = [judgement.row for judgement in day.exceptions if judgement.ground == "late"]
    assert day.status(late.resource, late.start).schedule == 99


def test_updates_arrive_all_day(facts, day):
    sent = {(row.submitted_at - day.hours.start) // HOUR for row in facts.offers}
    assert sent >= set(range(-5, 22))


def test_some_suppliers_pass_and_a_minority_is_capped(day):
    tests = [test for test in day.tests() if test.need.market in ("DA", "RT")]
    assert sum(0 < len(test.failing) < len(test.scores) for test in tests) >= 10
    assert sum(bool(test.scores) and not test.failing for test in tests) >= 50
    committed = {status.resource for status in statuses(day)}
    capped = {status.resource for status in statuses(day) if status.capped}
    assert 0.05 < len(capped) / len(committed) < 0.2
    assert len(day.disagreements()) == 1


def test_crossing_curves_escape_under_package_a(facts):
    day = evaluate(facts, SAMPLE_DAY, rule_set("package-a"))
    assert len({status.resource for status in statuses(day) if status.escaped}) >= 20


def test_offers_breach_limits_and_the_cap(day):
    flags = " ".join(flag for name in day.resources for flag in day_ahead_flags(day, day.selection(name)))
    assert "(R5)" in flags
    assert "(R6)" in flags


def test_the_trainee_finds_requests_waiting_and_more_arriving(day):
    morning = day.advance(Facts(), training_start())
    assert waiting(morning) == 2
    assert sorted(decision.approval.decision for decision in morning.decisions()) == ["approve", "approve", "deny"]
    assert waiting(day.advance(Facts(), training_start() + 15 * MINUTE)) == 4


@pytest.mark.parametrize("when", [date(2026, 3, 8), date(2026, 11, 1), date(2027, 1, 1), date(2028, 2, 29)])
@pytest.mark.parametrize(("size", "seed"), [(1, 1), (2, 5), (9, -3), (150, 7)])
def test_any_day_and_size_is_a_sound_case(when, size, seed):
    facts = sample_facts(size, when, seed)
    day = evaluate(facts, when, rule_set())
    assert len(day.resources) == size
    assert facts.offer_days() == [when]
    assert [row.start for row in facts.load] == list(hours_of(when))
    assert all(day.selection(name) for name in day.resources)
    assert all(status.choice for status in statuses(day))
    assert any(status.capped for status in statuses(day))
    assert waiting(day) >= 1
    # Only the deliberate mistakes, of which a small fleet has one of each kind at most.
    assert sum(judgement.outcome == "refused" for judgement in day.exceptions) <= min(size, 22)


def test_days_share_a_fleet_and_no_refs():
    first, second = sample_facts(80), sample_facts(80, date(2026, 7, 16))
    assert (first.resources, first.limits, first.dfax) == (second.resources, second.limits, second.dfax)
    both = first + second
    refs = [row.ref for row in (*both.offers, *both.elections, *both.ancillary) if row.ref]
    assert len(refs) == len(set(refs))
    assert sample_facts(80, seed=2).resources != first.resources


@pytest.mark.parametrize("arguments", [{"resources": 0}, {"resources": 14_001}, {"day": date(1999, 7, 1)}])
def test_what_cannot_be_made_is_refused(arguments):
    with pytest.raises(BadInputError, match="A sample"):
        sample_facts(**arguments)


def test_every_kind_of_finding_and_of_credit_occurs(facts):
    day = evaluate(facts, SAMPLE_DAY, rule_set("package-a"))
    assert {finding.kind for finding in findings_on(day) if finding.committed} == set(KINDS)
    statements = list(settle(day))
    for credit in ("da_credit", "balancing_credit", "loc_credit"):
        assert sum(bool(getattr(statement, credit)) for statement in statements) >= 10
