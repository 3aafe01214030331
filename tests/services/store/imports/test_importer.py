import hashlib
import math
from dataclasses import replace
from datetime import date
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import BadInputError, CancelledError
from models.facts import Approval, BasePoint, Facts, NodePrice, Resource, SuppliedResult
from models.hours import HOUR, hours_of
from models.offers import Offer
from services.intake import FileRead, read_case
from services.sample import sample_facts
from tests.places import case
from tests.services.store.rows import DAY, offer, one_day, price_in_force
from tests.stores import at

HOURS = hours_of(DAY)


def result(value, first=0, last=24, file="tps_results.csv"):
    return SuppliedResult("RT", "A", HOURS.start + first * HOUR, HOURS.start + last * HOUR, value, file, 2)


def source(name, content):
    return [FileRead(name, len(content), hashlib.sha256(content.encode()).hexdigest())]


def test_every_table_comes_back_as_it_went_in(any_store):
    facts = sample_facts(120)
    facts.prices.append(NodePrice("RT", "007", HOURS.start, HOURS.start + HOUR, -0.1, "NA'); --\t\\N\n\U0001f525"))
    any_store.import_facts(facts)
    loaded = any_store.load(DAY)
    assert [row.id for row in loaded.offers] == list(range(1, len(facts.offers) + 1))
    assert [loaded.offers[row.offer_id - 1].ref for row in loaded.approvals] == [row.ref for row in facts.approvals]
    loaded.offers = [row._replace(id=0) for row in loaded.offers]
    loaded.approvals = [row._replace(offer_id=None) for row in loaded.approvals]
    facts.limits.sort(key=lambda row: row.start is not None)
    for name, rows in facts.tables().items():
        assert repr(getattr(loaded, name)) == repr(rows) or getattr(loaded, name) == rows, name
    assert any_store.import_facts(facts).added == {}


def test_half_a_point_is_kept_and_known_again(any_store):
    facts = Facts(offers=[offer()._replace(offer=Offer(mw=(50.0, math.nan), price=(1.0, 2.0)))])
    any_store.import_facts(facts)
    assert math.isnan(any_store.load(DAY).offers[0].offer.mw[1])
    assert any_store.import_facts(facts).entry is None


def test_the_same_files_again_add_nothing(any_store):
    first = any_store.import_paths([case("desk-dual-fuel")])
    second = any_store.import_paths([case("desk-dual-fuel")])
    assert (second.added, second.known, second.entry) == ({}, first.added, None)
    assert any_store.last_entry() == first.entry.id


def test_a_grown_or_resaved_file_adds_only_its_new_rows(store):
    store.import_facts(one_day())
    grown = one_day()
    grown.offers = [row._replace(file="book.xlsx", line=9) for row in grown.offers] + [
        offer(25.0, sent="2026-07-14 10:00")
    ]
    imported = store.import_facts(grown)
    assert (imported.added, imported.known) == ({"offers": 1}, {"resources": 1, "offers": 2})


def test_identical_rows_in_one_file_are_each_a_submission(any_store):
    row = offer(sent="2026-07-14 10:00")
    assert any_store.import_facts(Facts(offers=[row, row])).added == {"offers": 2}
    assert any_store.import_facts(Facts(offers=[row, row, row])).added == {"offers": 1}
    assert any_store.import_facts(Facts(offers=[row])).added == {}


def test_going_back_to_an_earlier_value_is_a_correction(any_store):
    for price, owner, value in ((30.0, "X", "pass"), (40.0, "Y", "fail"), (30.0, "X", "pass")):
        any_store.import_facts(replace(one_day(price=price, owner=owner), tps_results=[result(value)]))
        view = any_store.evaluate(DAY)
        assert (price_in_force(view), view.resources["A"].owner) == (price, owner)
        assert view.fails("A", "RT", HOURS[3]) == (value == "fail")


def test_the_very_same_file_does_not_undo_a_correction_unless_asked(store):
    first = Facts(tps_results=[result("pass")]), source("tps_results.csv", "pass")
    store.import_facts(*first)
    store.import_facts(Facts(tps_results=[result("fail")]), source("tps_results.csv", "fail"))
    repeat = store.import_facts(*first)
    assert repeat.added == {}
    assert "corrected since" in repeat.warnings[0].message
    store.import_facts(*first, again=True)
    assert store.load(DAY).tps_results[-1].result == "pass"


def test_an_unchanged_resources_file_counts_again_with_another_day(store):
    for day, owner in ((15, "X"), (16, "Y"), (17, "X")):
        store.import_facts(
            one_day(date(2026, 7, day), owner=owner, file="resources.csv"), source("resources.csv", owner)
        )
    assert [store.resources(day)[0].owner for day in store.days()] == ["X", "Y", "X"]


spans = st.tuples(st.integers(0, 1), st.integers(1, 2), st.sampled_from([1.0, 2.0]))


def test_each_file_lies_over_the_last_and_replaces_its_rows_of_the_same_start(store):
    names = map(str, count())

    def by_hour(rows, name):
        return {hour: row.mw for row in rows if row.resource == name for hour in range(row.start, row.end, HOUR)}

    @settings(max_examples=30)
    @given(st.lists(st.lists(spans, min_size=1, max_size=4), min_size=2, max_size=4))
    def check(files):
        name, everything = next(names), []
        for file in files:
            rows = [BasePoint("RT", name, HOURS[first], HOURS[first + hours], mw) for first, hours, mw in file]
            store.import_facts(Facts(dispatch=rows))
            starts = {row.start for row in rows}
            repeated = [row for row in everything if row.start in starts and row in rows]
            everything = [row for row in everything if row.start not in starts or row in repeated] + rows
        assert by_hour(store.load(DAY).dispatch, name) == by_hour(everything, name)
        assert store.import_facts(Facts(dispatch=rows)).added == {}

    check()


def test_data_miner_does_not_wipe_out_a_resource(store):
    store.import_facts(one_day(owner="X"))
    assert store.import_facts(Facts(resources=[Resource("A", masked=True)])).added == {}


def test_an_approval_finds_its_own_days_row_when_a_ref_is_used_again(any_store):
    next_day = date(2026, 7, 16)
    any_store.import_facts(Facts(offers=[offer(sent="2026-07-15 08:00", ref="r")]))
    any_store.import_facts(Facts(offers=[offer(day=next_day, sent="2026-07-16 08:00", ref="r")]))
    times = "2026-07-16 08:30", "2026-07-15 08:30", "2026-07-17 08:30"
    imported = any_store.import_facts(Facts(approvals=[Approval(at(time), "r", "deny", "op", "why") for time in times]))
    assert [row.offer_id for row in any_store.load(DAY).approvals] == [1]
    assert [row.offer_id for row in any_store.load(next_day).approvals] == [2]
    assert len(imported.warnings) == 1


def test_an_approval_that_comes_before_its_request_counts_when_that_arrives(store):
    facts = read_case(case("desk-dual-fuel")).facts
    store.import_facts(Facts(approvals=facts.approvals))
    store.import_facts(facts)
    outcomes = {each.row.ref: each.outcome for each in store.evaluate(DAY).judgements()}
    assert (outcomes["approved"], outcomes["denied"]) == ("approved", "denied")


def test_cancelling_at_any_step_stores_all_or_nothing(any_store):
    facts = read_case(case("desk-dual-fuel")).facts
    for steps in range(100):
        left = iter(range(steps))

        def progress(share, step, left=left):
            assert 0 <= share <= 1
            if next(left, None) is None:
                raise CancelledError

        try:
            imported = any_store.import_facts(facts, progress=progress, judged=True)
            break
        except CancelledError:
            assert (any_store.last_entry(), any_store.days(), any_store.resources()) == (1, [], [])
    assert steps > 6
    assert imported.added == facts.counts()


@pytest.mark.parametrize(
    "bad", [offer(resource="A\0"), offer(schedule=2**70), offer()._replace(offer=Offer(no_load=math.inf))]
)
def test_a_value_that_no_database_can_hold_stores_nothing(store, bad):
    with pytest.raises(BadInputError, match="be stored"):
        store.import_facts(one_day() + Facts(offers=[bad]))
    assert store.resources() == []


@pytest.mark.parametrize("name", ["day-updates", "desk-dual-fuel", "desk-elections"])
def test_a_preview_says_what_the_import_then_does(store, name):
    reading = read_case(case(name))
    preview = store.preview(reading.facts, reading.files)
    assert store.last_entry() == 1
    imported = store.import_facts(reading.facts, reading.files, judged=True)
    assert preview.refused
    assert preview == imported._replace(entry=None)
    assert store.preview(reading.facts, reading.files).judged == []


def test_a_preview_judges_an_update_against_what_is_stored(store):
    store.import_facts(one_day())
    late = offer(sent="2026-07-15 09:30", start="2026-07-15 10:00", end="2026-07-15 11:00")
    assert [each.code for each in store.preview(Facts(offers=[late])).refused] == ["too_late"]
