"""A range gives what its days would give one by one, however the work is shared or kept."""

import multiprocessing
import random
from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import update

from models.errors import BadInputError, CancelledError, OfferdeskError
from models.facts import Condition, Facts, NodePrice, Resource
from models.hours import hours_of
from models.rule_sets import rule_set, rule_sets
from models.tables import summaries as summaries_table
from services import exports
from services.desk import Desk
from services.reports import REPORTS, over_period
from services.review.day_statistics import STATISTICS
from services.review.period import Period
from services.review.summaries import summaries, unsummarised
from services.review.totals import TOTALS
from services.rules import evaluate
from services.sample import SAMPLE_DAY, sample_facts
from services.store import Store
from tests.services.review.making import crossing, facts_of, meter
from tests.services.rules.making import DAY, commit, fails, offers, t, unit

DAYS = [DAY + timedelta(days=count) for count in range(4)]
EVERY = list(rule_sets().values())


@pytest.fixture
def store(tmp_path):
    with Store.open(tmp_path / "store.db", clock=lambda: t(200)) as store:
        rows = [
            each for name in "ABC" for each in (unit(name, owner=name, pnode=name), *crossing(name, min_run_time=5))
        ]
        store.import_facts(
            facts_of(rows, fails("DA", 0, 96, "A"), commit("DA", 6, 90, name="A"), meter(6, 9, name="A"))
        )
        yield store


def period_of(store, **options):
    return Period(store.history(), DAYS[0], DAYS[-1], rule_set(), **options)


def told(view):
    return [REPORTS[name](view).rows for name in ("selection", "status", "offer", "submissions", "tps")]


@pytest.mark.parametrize(("seed", "hour"), [(1, None), (2, 10)])
def test_a_day_under_another_rule_set_is_what_evaluating_it_gives(seed, hour):
    facts, day = (
        sample_facts(25, seed=seed) + sample_facts(25, SAMPLE_DAY + timedelta(days=1), seed),
        SAMPLE_DAY + timedelta(days=1),
    )
    as_of = hour and hours_of(day)[hour]
    view = evaluate(facts, day, EVERY[-1], as_of)
    for rules in EVERY:
        fresh = evaluate(facts, day, rules, as_of)
        view = view.under(rules, fresh.carried)
        assert told(view) == told(fresh)


def a_change(rng, store):
    """Something that happens to a store: rows for any of the days, a void, or a void taken back."""
    name, start = rng.choice("ABC"), rng.choice([4, 8, 21, 22, 23, 24]) + 24 * rng.randrange(4)
    end, day = start + rng.choice([1, 3, 30]), rng.choice(DAYS)
    if rng.random() < 0.25:
        return Desk(store).void(rng.randint(3, store.last_entry() + 2), "A mistake")
    rows = rng.choice(
        [
            facts_of(commit(rng.choice(["DA", "RT", "RT"]), start, end, name=name)),
            facts_of(commit("release", start, None, name=name)),
            facts_of(fails(rng.choice(["DA", "RT"]), start, end, name)),
            facts_of(meter(start, end, rt=rng.randint(50, 100), lmp=rng.choice([None, 5, 9]), name=name)),
            facts_of(offers({rng.choice([1, 99]): rng.randint(10, 60)}, name=name, day=day)),
            facts_of(offers({1: 15}, name=name, day=day), meter(start, end, lmp=1, name=name)),
            facts_of(unit(name, owner=rng.choice("XYZ"), pnode=name)),
            Facts(prices=[NodePrice(market="RT", pnode=name, start=t(start), end=t(end), lmp=rng.randint(1, 9))]),
            Facts(conditions=[Condition(t(-30), "max_gen_alert", "RTO", t(start), t(end))]),
            Facts(resources=[Resource(f"NEW {start}", owner=name, parent="PARENT")]),
        ]
    )
    return store.import_facts(rows)


@pytest.mark.parametrize("seed", range(2))
def test_a_kept_summary_is_always_what_a_fresh_evaluation_gives(store, seed):
    rng, kept = random.Random(seed), 0
    under = [rule_set("imm"), rule_set("package-a")]
    for _ in range(12):
        try:
            a_change(rng, store)
        except BadInputError:  # such as a void of what others rest on
            continue
        period = replace(period_of(store), first=rng.choice(DAYS[:3]))
        found = {}
        for summary in (TOTALS, STATISTICS):
            kept += len(period.days) - len(unsummarised(period, summary, under))
            found[summary.name] = list(summaries(period, summary, under))
        with store.database.writing() as connection:  # so that the fresh side rests on nothing that the range left
            connection.exec_driver_sql("DELETE FROM carried")
        with Store.open(store.path, clock=store.clock) as fresh:
            views = [[fresh.evaluate(day, rules) for rules in under] for day in period.days]
        for summary in (TOTALS, STATISTICS):
            expected = [[summary.make(view) for view in day] for day in views]
            assert repr(found[summary.name]) == repr(expected)  # as text, since NaN is not equal to itself
    assert kept


def test_only_the_days_that_a_change_bears_on_are_dropped(store, monkeypatch):
    def dropped():
        missing = unsummarised(period_of(store), TOTALS, EVERY)
        over_period("compare", period_of(store))
        return [DAYS.index(day) for day in missing]

    assert (dropped(), dropped()) == ([0, 1, 2, 3], [])
    reading = store.import_facts(facts_of(meter(30, 31, name="A"))).entry
    assert dropped() == [1]
    store.import_facts(facts_of(commit("RT", 50, 52, name="B")))
    assert dropped() == [2, 3]
    Desk(store).void(reading.id, "A mistake")
    assert dropped() == [1]
    monkeypatch.setattr("services.store.views.history.VERSION", "99")
    assert dropped() == [0, 1, 2, 3]


def test_an_earlier_time_is_never_answered_from_what_is_kept_but_a_live_view_of_ended_days_is(store):
    over_period("compare", period_of(store))
    assert unsummarised(period_of(store, as_of=t(50)), TOTALS, EVERY) == DAYS
    assert unsummarised(period_of(store, as_of=t(50), live=True), TOTALS, EVERY) == DAYS[2:]
    assert [row["capped_hours"] for row in over_period("compare", period_of(store, as_of=t(-20))).records()] == [0] * 4


def test_a_damaged_summary_is_worked_out_again(store):
    before = over_period("statistics", period_of(store))
    with store.database.writing() as connection:
        connection.execute(update(summaries_table).values(payload=b"junk"))
    assert over_period("statistics", period_of(store)) == before


@pytest.mark.parametrize("name", ["differences", "credits"])
def test_processes_give_what_one_does(store, name):
    store.import_facts(facts_of(commit("RT", 22, 30, name="B"), fails("RT", 24, 30, "B"), meter(22, 30, name="B")))
    store.import_facts(facts_of(offers({1: 12}, name="A", day=DAYS[2])))
    shared, alone = (over_period(name, replace(period_of(store, cores=cores), first=DAYS[1])) for cores in (2, 1))
    assert exports.render(shared, "json") == exports.render(alone, "json") != "[]"
    assert not multiprocessing.active_children()


def test_cancelling_ends_the_processes(store):
    def cancel(share, step):
        if multiprocessing.active_children():
            raise CancelledError

    with pytest.raises(CancelledError):
        over_period("compare", period_of(store, cores=2), cancel)
    assert not multiprocessing.active_children()


def test_a_process_that_dies_is_an_error_in_plain_words(store):
    def kill(share, step):
        for child in multiprocessing.active_children():
            child.kill()

    with pytest.raises(OfferdeskError, match="ended early"):
        over_period("compare", period_of(store, cores=2), kill)
