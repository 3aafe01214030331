"""A day's facts as a clearing problem. Each expected cost is the arithmetic beside it."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import BadInputError
from models.facts import (
    Commitment,
    Condition,
    Configuration,
    Facts,
    InitialState,
    Limits,
    Load,
    RampSegment,
    Resource,
    Transition,
)
from models.hours import HOUR, hours_of
from services.clearing import results
from services.intake import read_case
from tests.places import real_data
from tests.services.clearing.days import DAY, HOURS, crossing, load, offer, posed, studied


def with_backstop(resource, offers, mw, **tables):
    """One resource beside a flexible one at $100/MWh."""
    offers = [*offers, offer("BACKSTOP", 99, [1000], [100])]
    return Facts(resources=[resource, Resource("BACKSTOP")], offers=offers, load=load(*mw), **tables)


def output(facts, name="A"):
    return pytest.approx(studied(facts).awards[name].mw, abs=1e-4)


@pytest.mark.parametrize(
    ("rules", "logical", "schedule", "hourly"),
    [
        ("status-quo", 3, 1, 20 * 25 + 80 * 30),
        ("package-a", 2, 99, 20 * 10 + 80 * 60),
        ("package-b", 2, 1, 20 * 25 + 80 * 30),
        ("imm", 2, 99, 20 * 10 + 80 * 30),
    ],
)
def test_each_rule_set_enters_its_own_offers(rules, logical, schedule, hourly):
    study = studied(crossing(), rules)
    assert study.posed.problem.logical_resources == logical
    assert study.awards["RIVER"].schedule == schedule
    assert study.production_cost == pytest.approx(24 * hourly)


def test_an_alert_adds_the_pls_with_its_own_parameters():
    alert = Condition(HOURS.start - 30 * HOUR, "hot_weather_alert", "RTO", HOURS.start, HOURS.stop)
    offers = [
        offer("A", schedule, [50], [price], eco_min=50.0, min_run_time=3.0) for schedule, price in ((99, 10), (79, 20))
    ]
    facts = with_backstop(Resource("A"), offers, [50, 0, 0], limits=[Limits("A", min_run_time=1.0)])
    assert studied(facts, "status-quo").production_cost == pytest.approx(50 * 100)
    assert studied(facts + Facts(conditions=[alert]), "status-quo").production_cost == pytest.approx(50 * 20)


def test_schedules_that_cost_the_same_go_to_the_formulas_choice():
    facts = crossing()
    facts.offers[:2] = [
        offer("RIVER", 1, [20, 100], [30, 30], eco_min=20.0),
        offer("RIVER", 99, [20, 100], [10, 35], eco_min=20.0),
    ]
    assert studied(facts, "status-quo").awards["RIVER"].schedule == 99


def test_offers_after_the_close_do_not_count():
    rebid = offer("PEAKER", 99, [200], [1])._replace(submitted_at=HOURS.start - 10 * HOUR)
    assert studied(crossing() + Facts(offers=[rebid])).production_cost == studied(crossing()).production_cost


def test_a_sloped_curve_costs_its_area():
    facts = with_backstop(Resource("A"), [offer("A", 99, [20, 100], [10, 50], slope=True, no_load=7.0)], [100])
    assert studied(facts).production_cost == pytest.approx(7 + 20 * 10 + 80 * 30)


def test_ramps_hold_from_the_initial_output():
    state = [InitialState(DAY, "A", mw=30.0, hours_online=5.0)]
    facts = with_backstop(Resource("A", ramp_rate=1.0), [offer("A", 99, [300], [10])], [300] * 3, initial_state=state)
    assert output(facts) == (90, 150, 210)
    segments = [RampSegment("A", 90.0, 1.0), RampSegment("A", 300.0, 0.5)]
    assert output(facts + Facts(ramp_rates=segments)) == (90, 120, 150)


def test_self_schedules_and_must_run_are_run_at_a_loss():
    facts = with_backstop(Resource("A"), [offer("A", 99, [50], [500], eco_min=10.0)], [40] * 3)
    own = Commitment("A", "DA", HOURS[1], HOURS[2], self_scheduled=True)
    assert "A" not in studied(facts).awards
    assert output(facts + Facts(commitments=[own])) == (0, 10, 0)
    assert output(facts + Facts(initial_state=[InitialState(DAY, "A", must_run=True)])) == (10, 10, 10)


def test_start_limits_and_the_maximum_run_time_hold():
    cheap = offer("A", 99, [50], [10], eco_min=50.0, max_run_time=2.0, max_daily_starts=1.0)
    assert output(with_backstop(Resource("A"), [cheap], [50, 0, 60, 60, 0, 50])) == (0, 0, 50, 50, 0, 0)


def test_a_resource_known_to_be_offline_needs_its_lead_time():
    slow = offer("A", 99, [50], [10], notification_time=4.0, start_time=8.0)
    state = [InitialState(DAY, "A", hours_offline=100.0)]
    assert output(with_backstop(Resource("A"), [slow], [50] * 3, initial_state=state)) == (0, 0, 50)  # from 13:30


def test_a_combined_cycle_starts_small_and_pays_for_its_transition():
    facts = with_backstop(
        Resource("A", kind="combined_cycle"),
        [
            offer("A", 99, [100], [20], configuration="1x1", eco_min=50.0, start_cold=300.0),
            offer("A", 99, [200], [15], configuration="2x1", eco_min=120.0),
        ],
        [200, 200],
        configurations=[Configuration("A", "1x1", 100.0, True), Configuration("A", "2x1", 200.0, False)],
        transitions=[Transition("A", "1x1", "2x1", 40.0)],
    )
    study = studied(facts)
    assert (study.posed.problem.logical_resources, study.awards["A"].modes) == (3, ("1x1", "2x1"))
    assert study.production_cost == pytest.approx(300 + 100 * 20 + 100 * 100 + 40 + 200 * 15)


def test_storage_moves_energy_at_its_efficiency():
    facts = with_backstop(
        Resource("A", kind="storage", storage_mwh=100.0, efficiency=0.8),
        [offer("A", 99, [-25, 50], [0, 1], eco_min=-25.0)],
        [0, 50],
        initial_state=[InitialState(DAY, "A", stored_mwh=0.0)],
    )
    study = studied(facts + Facts(offers=[offer("BACKSTOP", 99, [1000], [10], hours=(0, 1))]))
    assert (study.awards["A"].mw, study.awards["A"].modes) == (pytest.approx((-25, 20)), ("charge", "discharge"))
    assert study.production_cost == pytest.approx(25 * 10 + 20 * 1 + 30 * 100)


def test_demand_response_pays_its_shutdown_cost_and_stays_called():
    called = offer("A", 99, [10], [50], eco_min=10.0, shutdown_cost=30.0, min_down_time=2.0)
    facts = with_backstop(Resource("A", kind="demand_response"), [called], [10, 0, 10, 10])
    assert studied(facts).production_cost == pytest.approx(10 * 100 + 30 + 20 * 50)


def test_shortages_are_priced_and_named():
    facts = crossing()
    facts.load = load(100, 340, reserve=10.0)
    study = studied(facts)
    assert study.penalty_cost == pytest.approx(40 * 10_000 + 10 * 2_000)
    assert results.warnings(study) == [
        "40.0 MWh of load is unserved in HE 2, priced at $10,000/MWh.",
        "10.0 MWh of reserve is short in HE 2, priced at $2,000/MWh.",
    ]


@pytest.mark.parametrize(("day", "count"), [(date(2026, 3, 8), 23), (date(2026, 11, 1), 25)])
def test_clock_change_days_have_their_own_hours(day, count):
    hours = hours_of(day)
    facts = Facts(
        [Resource("A")], offers=[offer("A", 99, [50], [10], day=day)], load=[Load(hours.start, hours.stop, 5.0)]
    )
    assert studied(facts, day=day).production_cost == pytest.approx(count * 50)


@pytest.mark.parametrize(("kept", "message"), [([], "no load for 2026-07-15"), ([0, 3], "leaves out HE 2–3")])
def test_missing_load_is_named(kept, message):
    facts = crossing()
    facts.load = [facts.load[at] for at in kept]
    with pytest.raises(BadInputError, match=message):
        posed(facts)


def maybe(*values):
    return st.sampled_from([None, *values])


@settings(max_examples=60)
@given(
    parameters=st.fixed_dictionaries(
        {name: maybe(0.0, 1.5, 4.0) for name in ("min_run_time", "min_down_time", "max_run_time", "max_daily_starts")}
    ),
    state=st.builds(
        InitialState, st.just(DAY), st.just("A"), maybe(0.0, 5.0, 90.0, 400.0), maybe(0.0, 1.0, 9.0), maybe(0.0, 2.0)
    ),
    odd_hours=st.dictionaries(st.integers(0, 4), st.sampled_from([(0.0, 0.0), (0.0, 10.0), (80.0, 100.0)]), max_size=2),
    own=st.sets(st.integers(0, 4)),
    ramp=maybe(0.1, 1.0),
)
def test_no_mix_of_parameters_and_facts_leaves_a_day_unsolvable(parameters, state, odd_hours, own, ramp):
    offers = [offer("A", 99, [100], [10], eco_min=20.0, **parameters)]
    offers += [
        offer("A", 99, None, None, (at, at + 1), eco_min=low, eco_max=high) for at, (low, high) in odd_hours.items()
    ]
    commitments = [Commitment("A", "DA", HOURS[at], HOURS[at + 1], self_scheduled=True) for at in own]
    facts = with_backstop(
        Resource("A", ramp_rate=ramp), offers, [100] * 5, initial_state=[state], commitments=commitments
    )
    award = studied(facts).awards.get("A")
    online = {hour for run in award.runs for hour in run.hours} if award else set()
    assert {at for at in own if odd_hours.get(at) != (0.0, 0.0)} <= online


def test_the_rts_day_has_a_logical_resource_for_each_eligible_schedule():
    facts = read_case(real_data("rts-gmlc-day")).facts
    counts = [posed(facts, rules, date(2020, 7, 15)).problem.logical_resources for rules in ("status-quo", "package-a")]
    assert counts == [73 + 41, 73]
