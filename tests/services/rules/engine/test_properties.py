import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta

import pytest

from models.facts import Approval, Configuration, Facts
from models.offers import Offer
from models.rule_sets import rule_set, rule_sets
from models.schedules import COST
from services import reports
from services.days import CaseDays
from services.desk.switches import Asked, preview_of, switch_of
from services.rules import (
    decided_at,
    evaluate,
    explain_status,
    hourly_cost,
    requested_hours,
    why_each_status,
    why_status,
)
from services.rules.submissions import refusals
from tests.services.rules.making import DAY, NEXT_DAY, board, t
from tests.services.rules.random_days import random_facts

SEEDS = range(24)
TIMES = {
    "offers": "submitted_at",
    "elections": "submitted_at",
    "approvals": "decided_at",
    "conditions": "declared_at",
    "commitments": None,
}


def rules_for(seed):
    return list(rule_sets().values())[seed % len(rule_sets())]


def decided(day, names=("selection", "status", "offer", "tps")):
    return {name: reports.REPORTS[name](day).rows for name in names}


def everything(day):
    return decided(day, reports.REPORTS)


def known_by(day, time):
    def when(row, field):
        return getattr(row, field) if field else decided_at(row, day.hours, day.windows.results)

    tables = day.facts.tables()
    return replace(
        day.facts, **{name: [row for row in tables[name] if when(row, field) <= time] for name, field in TIMES.items()}
    )


def test_the_random_days_reach_what_they_are_meant_to():
    days = [evaluate(random_facts(seed), DAY, rules_for(seed)) for seed in SEEDS]
    outcomes = Counter(each.code or each.outcome for day in days for each in day.judgements())
    occasions = {s.choice.occasion for day in days for name in day.resources for s in day.statuses(name) if s.choice}
    assert {"approved", "denied", "price_increase", "availability_locked", "opted_out", "too_late"} <= outcomes.keys()
    assert {"day_ahead", "start", "call_on", "midnight", "online_test", "offers_changed", "unusable"} <= occasions
    assert "fuel_returned" in occasions
    assert {"committed", "late", "derate"} <= {each.ground for day in days for each in day.judgements()}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_refused_row_changes_nothing(seed):
    day = evaluate(facts := random_facts(seed), DAY, rules_for(seed))
    idle = [each.row for each in day.exceptions if each.outcome != "approved"]
    kept = {name: [row for row in getattr(facts, name) if row not in idle] for name in ("offers", "elections")}
    without = evaluate(replace(facts, **kept), DAY, day.rules)
    assert idle
    assert decided(without) == decided(day)
    assert without.judgements() == [each for each in day.judgements() if each.row not in idle]
    assert decided(evaluate(without.facts, NEXT_DAY, day.rules)) == decided(evaluate(facts, NEXT_DAY, day.rules))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_later_fact_changes_an_earlier_view(seed):
    time = t(random.Random(seed).uniform(-15, 24))
    day = evaluate(random_facts(seed), DAY, rules_for(seed), time)
    then = evaluate(known_by(day, time), DAY, day.rules, time)
    assert decided(then, ("selection", "status", "offer", "submissions")) == decided(
        day, ("selection", "status", "offer", "submissions")
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_an_hour_that_has_ended_is_never_decided_again(seed):
    hour = t(random.Random(seed).randint(2, 23))
    early, late = (evaluate(random_facts(seed), DAY, rules_for(seed), as_of) for as_of in (hour - 1, None))
    for name in early.resources:
        then, now = (
            [(s.hour, s.choice, day.final_offer(s)) for s in day.statuses(name) if s.hour < hour]
            for day in (early, late)
        )
        assert then == now


@pytest.mark.parametrize("seed", SEEDS)
def test_file_order_matters_only_at_equal_times(seed):
    facts, pick = random_facts(seed), random.Random(seed)
    shuffled = replace(facts, **{name: pick.sample(rows := getattr(facts, name), len(rows)) for name in TIMES})
    assert everything(evaluate(shuffled, DAY, rules_for(seed))) == everything(evaluate(facts, DAY, rules_for(seed)))


@pytest.mark.parametrize("seed", SEEDS)
def test_imm_capping_never_raises_an_offer(seed):
    day = evaluate(random_facts(seed), DAY, rule_set("imm"))
    capped = [s for name in day.resources for s in day.statuses(name) if s.capped and s.schedule not in COST]
    assert capped
    for status in capped:
        sent, in_force = (
            day.offers(status.resource).as_sent(status.schedule, day.hours.index(status.hour)),
            day.final_offer(status),
        )
        assert all(price <= offered for price, offered in zip(in_force.price, sent.price, strict=True))
        assert all(getattr(in_force, cost) <= getattr(sent, cost) for cost in ("no_load", "start_hot", "start_cold"))


@pytest.mark.parametrize("seed", SEEDS)
def test_under_package_b_a_failed_test_never_lands_on_price_while_a_cost_schedule_is_usable(seed):
    day = evaluate(random_facts(seed), DAY, rule_set("package-b"))
    choices = [c for name in day.resources for c in (day.selection(name), *(s.choice for s in day.statuses(name)))]
    failed = [choice for choice in choices if choice and choice.failed]
    assert failed
    for choice in failed:
        hour = None if choice.hour is None else day.hours.index(choice.hour)
        assert choice.schedule in COST or COST.isdisjoint(day.offers(choice.resource, choice.at).usable(hour))


@pytest.mark.parametrize("seed", SEEDS)
def test_advancing_gives_what_evaluating_gives(seed):
    facts, pick = random_facts(seed), random.Random(seed)
    held = {name: pick.sample(rows := getattr(facts, name), -(-len(rows) // 8)) for name in [*TIMES, "tps_results"]}
    first = replace(facts, **{name: [row for row in getattr(facts, name) if row not in held[name]] for name in held})
    day = evaluate(first, DAY, rules_for(seed))
    for step in range(4):
        everything(day)
        as_of = pick.choice([None, None, t(pick.uniform(-16, 24))])
        day = day.advance(Facts(**{name: rows[step::4] for name, rows in held.items()}), as_of)
        assert everything(day) == everything(evaluate(day.facts, DAY, day.rules, as_of, day.carried))


def test_advancing_leaves_the_earlier_view_and_untouched_resources_alone():
    facts = random_facts(1)
    day = evaluate(facts, DAY, rule_set())
    before = everything(day)
    later = day.advance(Facts(offers=[facts.offers[0]._replace(submitted_at=t(-13.5), schedule=99)]), None)
    assert all(later.statuses(name) is day.statuses(name) for name in day.resources if name != "R0")
    assert everything(day) == before


@pytest.mark.parametrize("seed", SEEDS)
def test_judging_in_series_and_by_shape_gives_what_trying_every_rule_on_every_row_gives(seed, monkeypatch):
    facts, pick = random_facts(seed), random.Random(seed)
    odd = [
        {},
        {},
        {},
        {"fuel": "gas"},
        {"eco_min": 50},
        {"start_time": -1},
        {"no_load": 5},
        {"mw": (-9.0,), "price": (1.0,)},
    ]
    plain = [{"eco_max": 80}, {"mw": (60.0,), "price": (9.0,)}] * 16
    early = [
        row._replace(
            submitted_at=t(pick.choice([pick.uniform(-21, -13.1)] * 3 + [-10, -3])),
            offer=row.offer._replace(**pick.choice(odd)),
            end=row.start and pick.choice([row.end, row.start + 3600, row.start + 60]),
            configuration=pick.choice([None] * 9 + ["1x1"]),
        )
        for row in facts.offers * 2
    ]
    early += [
        row._replace(
            submitted_at=t(-13.05), start=t(hour), end=t(hour + 1), offer=Offer(**pick.choice(odd * 2 + plain))
        )
        for row in pick.sample(facts.offers, 12)
        for hour in range(4, 8)
    ]
    resources = [row._replace(startup_election=pick.choice(["cost", "price"])) for row in facts.resources]
    facts = replace(facts, offers=early, resources=resources, configurations=[Configuration("R0", "1x1", 90, True)])
    sifted = everything(evaluate(facts, DAY, rules_for(seed)))
    monkeypatch.setattr(refusals, "_rules_about", lambda *_: refusals.RULES)
    monkeypatch.setattr("services.rules.engine.replay._continues", lambda *_: False)
    assert sifted == everything(evaluate(facts, DAY, rules_for(seed)))


def test_an_approvals_preview_equals_its_result():
    changes = []
    for seed in SEEDS:
        facts, rules = replace(random_facts(seed), approvals=[]), rules_for(seed)
        requests = [each for each in evaluate(facts, DAY, rules).exceptions if each.outcome == "needs_approval"]
        for request in requests[:3]:
            name, now = request.row.resource, request.row.submitted_at + 300
            view, approval = evaluate(facts, DAY, rules, now), Approval(now, request.row.ref, "approve", "jo", "-")
            preview = preview_of([Asked(view, switch_of(view, request, now), approval)])
            result = evaluate(replace(facts, approvals=[approval]), DAY, rules, now)
            shown = {each.hour: each.after for each in preview.hours}
            expected = [shown.get(status.hour, status).schedule for status in view.statuses(name)]
            assert expected == [status.schedule for status in result.statuses(name)]
            assert preview.cost_change == pytest.approx(cost_of(result, name) - cost_of(view, name))
            moved = {other for other in view.resources if other != name and board(view, other) != board(result, other)}
            assert set(preview.others) == moved
            changes.append(preview.cost_change)
    assert sum(map(bool, changes)) >= 10


def cost_of(day, name):
    return sum(hourly_cost(offer) for status in day.statuses(name) if (offer := day.final_offer(status)))


def test_no_approved_hour_runs_on_the_lost_fuel_unless_a_later_row_restores_it():
    checked = 0
    for seed in SEEDS:
        day = evaluate(random_facts(seed), DAY, rules_for(seed))
        for request in (each for each in day.exceptions if each.outcome == "approved"):
            row, at = request.row, request.decision.decided_at
            restored = any(
                (
                    each.outcome == "accepted"
                    and getattr(each.row, "offer", Offer()).available
                    and each.row.submitted_at > at
                )
                or (each.outcome == "approved" and each.decision.use_schedule and each.decision.decided_at > at)
                for each in day.judgements(row.resource)
            )
            for position in () if restored else requested_hours(day.hours, row, at):
                lost = day.offers(row.resource, at).sent(row.schedule).offers[position].fuel
                status = day.status(row.resource, day.hours[position])
                if status and (offer := day.final_offer(status)):
                    assert status.schedule != row.schedule
                    assert (offer.fuel or "").casefold() != lost, (seed, row)
                    checked += 1
    assert checked > 50


def test_splitting_an_extension_into_two_rows_decided_together_changes_no_schedule():
    split = 0
    for seed in SEEDS:
        day, pick = evaluate(facts := random_facts(seed), DAY, rules_for(seed)), random.Random(seed)
        rows = list(facts.commitments)
        for name in day.resources:
            spells = day.spells(name)
            for spell in spells:
                row = spell.row
                # A half that began inside a day-ahead commitment would be a call-on, and one would end an open row.
                alone = not any(other.row.end is None or spell.start < other.start < spell.end for other in spells)
                unreleased = not any(each.kind == "release" and each.resource == name for each in rows)
                if spell.kind == "extension" and alone and unreleased and row.end - row.start > 1800:
                    middle = pick.randrange(row.start + 900, row.end, 900)
                    rows[rows.index(row) : rows.index(row) + 1] = row._replace(end=middle), row._replace(start=middle)
                    split += 1
        for when in (DAY, NEXT_DAY):
            whole, halved = (evaluate(each, when, day.rules) for each in (facts, replace(facts, commitments=rows)))
            assert [board(halved, name) for name in day.resources] == [board(whole, name) for name in day.resources]
    assert split > 20


@pytest.mark.parametrize("seed", range(8))
def test_every_hour_has_its_reasons_and_the_report_gives_the_same(seed):
    day = evaluate(random_facts(seed), DAY, rules_for(seed))
    for name in day.resources:
        for status, why in why_each_status(day, name):
            assert why == why_status(day, status)
            cause, _, ends = explain_status(day, status)
            assert cause.endswith(".") and ends.endswith(".")


@pytest.mark.parametrize("seed", range(4))
def test_a_case_gives_the_same_days_in_any_order(seed):
    days, days_asked = CaseDays(facts := random_facts(seed)), [DAY, NEXT_DAY, NEXT_DAY + timedelta(days=2), NEXT_DAY]
    for day in days_asked:
        assert decided(days.evaluate(day, rules_for(seed))) == decided(evaluate(facts, day, rules_for(seed)))
