import random
from dataclasses import replace
from datetime import date, timedelta

import pytest
from sqlalchemy import event

from models.facts import Commitment, Condition, Constraint, Dfax, Election, Facts, Resource
from models.hours import HOUR, hours_of
from models.rule_sets import rule_set, rule_sets
from services.desk import Desk
from services.intake import read_case
from services.reports import REPORTS
from services.rules import evaluate
from services.sample import sample_facts
from services.store import Store
from services.store.views import carry_cache
from services.store.views import follower as following
from tests.places import CASES, case
from tests.services.store.rows import DAY, by_other_means, offer, one_day, price_in_force, reports
from tests.stores import at

RULES = rule_set()
DAYS = [DAY + timedelta(days=n) for n in range(4)]


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_a_store_reports_what_the_case_does(store, name):
    facts = read_case(case(name)).facts
    store.import_paths([case(name)])
    assert store.days() == facts.offer_days()
    every = [name for name in REPORTS if name != "compare"]
    *_, last = days = store.days()
    asked = [(day, rules, None) for day in days for rules in rule_sets().values()]
    asked += [(last, RULES, hours_of(last).start + 9 * HOUR), (last + timedelta(days=1), RULES, None)]
    for view in asked:
        assert reports(store.evaluate(*view), every) == reports(evaluate(facts, *view), every)


def test_several_sample_days_in_one_store_report_as_one_case(any_store):
    facts = sample_facts(15) + sample_facts(15, DAYS[1])
    facts.approvals = []  # their refs repeat, which they may not within a case
    any_store.import_facts(facts)
    for day, as_of in ((DAYS[1], None), (DAYS[2], None), (DAYS[2], at("2026-07-15 09:00"))):
        assert reports(any_store.evaluate(day, RULES, as_of)) == reports(evaluate(facts, day, RULES, as_of))


@pytest.mark.parametrize("seed", range(3))
def test_runs_and_releases_from_earlier_days_reach_the_day(store, seed):
    dice, facts, start = random.Random(seed), Facts(), hours_of(DAY).start
    for name in map(str, range(25)):
        facts.resources.append(Resource(name))
        for schedule in (99, 1):
            row = offer(resource=name, schedule=schedule)
            facts.offers.append(row._replace(offer=row.offer._replace(min_run_time=dice.choice([1.0, 8.0, 40.0]))))
        hour = start + dice.randrange(24) * HOUR
        while hour < start + 90 * HOUR:
            end = hour + dice.choice([2, 6, 12, 30]) * HOUR
            facts.commitments.append(Commitment(name, dice.choice(["RT", "RT", "RT", "DA"]), hour, end, start))
            hour = end + dice.choice([0, 0, 0, -1, 3]) * HOUR
        facts.commitments.append(Commitment(name, "release", start + dice.randrange(96) * HOUR))
    store.import_facts(facts)
    for day in DAYS:
        assert reports(store.evaluate(day)) == reports(evaluate(facts, day, RULES))


def test_a_day_reads_of_other_days_only_what_touches_it(store):
    for day in DAYS:
        store.import_facts(
            replace(one_day(day), commitments=[Commitment("A", "DA", hours_of(day).start, hours_of(day).stop)])
        )
    # The other commitment is the one that runs up to its midnight.
    assert store.load(DAYS[2]).counts() == {"resources": 1, "offers": 2, "commitments": 2}


def test_late_data_never_changes_an_earlier_view_of_a_live_day(any_store, clock):
    clock.set("2026-07-14 10:00")
    any_store.import_facts(one_day())
    clock.set("2026-07-15 09:00")
    any_store.import_facts(
        Facts(offers=[offer(25.0, sent="2026-07-15 07:00", start="2026-07-15 12:00", end="2026-07-15 13:00")])
    )
    prices = [
        price_in_force(any_store.evaluate(DAY, as_of=at(time)))
        for time in ("2026-07-14 08:00", "2026-07-15 08:00", "2026-07-15 09:00")
    ]
    assert prices == [30.0, 30.0, 25.0]


def test_a_day_loaded_as_history_counts_each_row_at_its_own_time(store, clock):
    store.import_facts(one_day())
    clock.now += HOUR
    store.import_facts(
        Facts(offers=[offer(25.0, sent="2026-07-15 07:00", start="2026-07-15 12:00", end="2026-07-15 13:00")])
    )
    assert [price_in_force(store.evaluate(DAY, as_of=at(f"2026-07-15 {time}"))) for time in ("06:59", "07:00")] == [
        30.0,
        25.0,
    ]


def owners(store):
    return [store.load(day).resources[0].owner for day in store.days()]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2)])
def test_each_day_keeps_the_standing_data_that_came_with_it(any_store, order):
    for n in order:
        limit = Constraint("WEST", "DA", hours_of(DAYS[n]).start, hours_of(DAYS[n]).stop, 10.0, 30.0)
        any_store.import_facts(
            replace(one_day(DAYS[n], owner=str(n)), constraints=[limit], dfax=[Dfax("WEST", "A", n)])
        )
    assert owners(any_store) == ["0", "1", "2", "3"]
    assert [[row.dfax for row in any_store.load(day).dfax] for day in DAYS] == [[0], [1], [2], [3]]


def test_a_correction_alone_reaches_history_but_only_fills_a_day_that_was_followed_live(store, clock):
    clock.set("2026-07-16 09:00")
    for day in DAYS[:3]:
        store.import_facts(one_day(day, owner="old"))
    clock.set("2026-07-17 09:00")
    store.import_facts(Facts(resources=[Resource("A", "new"), Resource("B")]))
    assert owners(store) == ["new", "old", "new"]
    assert len(store.load(DAYS[1]).resources) == 2


@pytest.fixture
def handed(monkeypatch):
    """The days that have been worked through for what they hand on."""
    days, real = [], carry_cache.hand_on
    monkeypatch.setattr(carry_cache, "hand_on", lambda facts, day, *rest: days.append(day) or real(facts, day, *rest))
    return days


def test_earlier_days_are_worked_through_once_and_again_only_from_a_change(any_store, any_db, handed):
    for day in DAYS:
        any_store.import_facts(one_day(day))
    assert handed == DAYS[:3]
    handed.clear()
    any_store.import_facts(Facts(elections=[Election(at("2026-07-01 09:00"), "A", "opt_out", at("2026-08-01"))]))
    with Store.open(any_db) as reopened:
        assert price_in_force(reopened.evaluate(DAYS[3])) == 30.0
    assert handed == []
    any_store.import_facts(Facts(offers=[offer(15.0, DAYS[1], schedule=2)]))
    assert handed == DAYS[1:3]
    assert any_store.evaluate(DAYS[3]).offers("A").schedules == [1, 2, 99]


def test_a_resource_registered_later_brings_its_earlier_offers_forward(store):
    store.import_facts(one_day() + Facts(offers=[offer(resource="B")]))
    store.import_facts(one_day(DAYS[1]))
    store.import_facts(one_day(DAYS[2]) + Facts(resources=[Resource("B")]))
    assert store.evaluate(DAYS[2]).offers("B").schedules == [99]


@pytest.mark.parametrize("harm", ["DELETE FROM carried", "UPDATE carried SET payload = x'00'"])
def test_what_is_handed_on_can_be_rebuilt(store, db, harm):
    store.import_facts(one_day() + Facts(offers=[offer(day=DAYS[1], schedule=2)]))
    by_other_means(store, harm)
    with Store.open(db) as reopened:
        assert price_in_force(reopened.evaluate(DAYS[1])) == 30.0


def test_reading_does_not_wait_for_a_writer(any_store, any_db):
    any_store.import_facts(one_day())
    with Store.open(any_db) as reader, any_store.database.writing():
        assert price_in_force(reader.evaluate(DAYS[1])) == 30.0


def test_a_follower_keeps_up_with_a_day_without_reading_it_again(any_store, clock, monkeypatch):
    facts = sample_facts(30)
    facts.commitments = [row for row in facts.commitments if row.start >= hours_of(DAY).start]
    times = {
        "offers": "submitted_at",
        "commitments": "decided_at",
        "conditions": "declared_at",
        "approvals": "decided_at",
        "elections": "submitted_at",
    }

    def known_by(now):
        return replace(
            facts,
            **{
                name: [row for row in getattr(facts, name) if (getattr(row, time) or 0) <= now]
                for name, time in times.items()
            },
        )

    clock.set("2026-07-14 10:59")
    any_store.import_facts(known_by(clock.now))
    follower = any_store.follow(DAY)
    follower.view(clock.now)
    monkeypatch.setattr(following, "load_day", None)
    for _ in range(4):
        clock.now += 8 * HOUR
        assert not follower.has_news()
        imported = any_store.import_facts(known_by(clock.now))
        assert follower.has_news() == bool(imported.entry)
        view = follower.view(clock.now)
        assert view is follower.view(clock.now)
        assert follower.last_entry == any_store.last_entry()
        assert reports(view) == reports(any_store.evaluate(DAY, as_of=clock.now))


def test_a_follower_agrees_with_a_fresh_view_whatever_arrives_and_whenever_it_looks(store, clock):
    day, hours = DAYS[1], hours_of(DAYS[1])
    follower = store.follow(day)
    batches = [
        one_day(),
        Facts(commitments=[Commitment("A", "RT", hours.start - 2 * HOUR, hours.start)]),
        Facts(dfax=[Dfax("WEST", "A", -0.5)]),
        Facts(offers=[offer(22.0, schedule=2)]),
        Facts(commitments=[Commitment("A", "RT", hours.start, hours[9], hours.start - 9 * HOUR)]),
        Facts(offers=[offer(44.0, day)], resources=[Resource("A", "X")]),
        Facts(constraints=[Constraint("WEST", "RT", hours[2], hours[4], 10.0, 30.0)]),
        Facts(conditions=[Condition(hours.start - 12 * HOUR, "max_gen_alert", "RTO", hours.start, hours.stop)]),
    ]
    clock.set("2026-07-15 15:00")
    moments = []
    for batch in batches:
        clock.now += 600
        moments.append(clock.now)
        store.import_facts(batch)
        assert reports(follower.view(clock.now)) == reports(store.evaluate(day, as_of=clock.now))
    assert {status.schedule for status in follower.view(clock.now).statuses("A")} == {1}
    for moment in (*moments[::-2], None, *moments[::3]):
        assert reports(follower.view(moment)) == reports(store.evaluate(day, as_of=moment))


def test_news_of_another_day_leaves_the_view_as_it_is(store):
    store.import_facts(one_day())
    follower = store.follow(DAY)
    view = follower.view()
    store.import_facts(one_day(date(2026, 8, 1)))
    assert follower.view() is view


def test_no_query_grows_with_the_imports_of_distribution_factors(any_store):
    limit = Constraint("WEST", "DA", hours_of(DAY).start, hours_of(DAY).stop, 10.0, 30.0)
    any_store.import_facts(replace(one_day(), constraints=[limit]))
    sizes = []

    def measure(connection, cursor, statement, parameters, *_):
        sizes[-1].append((len(statement), len(parameters)))

    for imports in (3, 60):
        with any_store.writing("operations", "import") as batch:
            for n in range(imports):
                batch.add_facts(Facts(dfax=[Dfax("WEST", "A", n / 100)]))
                batch.seal("import", "Factors.")
        sizes.append([])
        event.listen(any_store.database._engine, "before_cursor_execute", measure)
        assert [row.dfax for row in any_store.load(DAY).dfax] == [(imports - 1) / 100]
        event.remove(any_store.database._engine, "before_cursor_execute", measure)
    assert sizes[0] == sizes[1]


def test_a_commitment_with_no_end_loads_on_every_day_that_it_reaches(any_store):
    def on(day):
        return [row.kind for row in any_store.load(DAY + timedelta(days=day)).commitments]

    facts = replace(one_day(), commitments=[Commitment("A", "RT", at("2026-07-15 16:00"))])
    any_store.import_facts(facts)
    assert [on(day) for day in (-1, 0, 1, 40)] == [[], ["RT"], ["RT"], ["RT"]]
    assert any_store.import_facts(facts).added == {}
    release = any_store.import_facts(Facts(commitments=[Commitment("A", "release", at("2026-07-20 03:00"))])).entry
    assert [on(day) for day in (1, 5, 6, 40)] == [["RT"], ["RT", "release"], ["RT", "release"], []]
    assert [any_store.has_commitments(DAY + timedelta(days=day)) for day in (5, 6)] == [True, False]
    Desk(any_store).void(release.id, "It is still running")
    assert on(40) == ["RT"]


@pytest.mark.parametrize("seed", range(2))
def test_commitments_with_no_end_read_in_a_store_as_they_do_in_a_case(store, seed):
    dice, facts, start = random.Random(seed), Facts(), hours_of(DAY).start
    for name in map(str, range(25)):
        facts.resources.append(Resource(name))
        facts.offers += [offer(resource=name), offer(20.0, resource=name, schedule=1)]
        for hour in sorted(dice.sample(range(start, start + 170 * HOUR, HOUR), 4)):
            kind, hours = dice.choice([("RT", None), ("RT", None), ("RT", 3), ("DA", 30), ("release", None)])
            decided = hour - dice.choice([1, 1, 30, -3]) * HOUR
            facts.commitments.append(Commitment(name, kind, hour, hours and hour + hours * HOUR, decided))
    store.import_facts(facts)
    for day in (DAY + timedelta(days=n) for n in (0, 1, 3, 5, 6, 12)):
        for as_of in (None, hours_of(day).start - 10 * HOUR):
            assert reports(store.evaluate(day, as_of=as_of)) == reports(evaluate(facts, day, RULES, as_of))


def test_a_view_from_days_before_has_the_commitment_that_was_open_then(store, clock):
    clock.set("2026-09-01 09:00")
    rows = [Commitment("A", "RT", at("2026-07-15 16:00")), Commitment("A", "release", at("2026-07-17 03:00"))]
    facts, day = replace(one_day(), commitments=rows), DAY + timedelta(days=7)
    store.import_facts(facts)
    follower = store.follow(day)
    for as_of, hours in ((None, 0), (at("2026-07-16 12:00"), 24), (at("2026-07-18 12:00"), 0), (None, 0)):
        expected = evaluate(facts, day, RULES, as_of)
        assert len(expected.statuses("A")) == hours
        assert reports(store.evaluate(day, as_of=as_of)) == reports(follower.view(as_of)) == reports(expected)
