"""Mistakes that the first release could not take back, each with its right result, on both databases."""

from datetime import date
from pathlib import Path

import pytest

from models.errors import BadInputError
from models.facts import Commitment, Election, Facts, Resource, SuppliedResult
from models.hours import HOUR, hours_of
from services.desk import Desk
from services.desk.listings import replacements_table
from services.intake import write_case
from services.sample import sample_facts
from tests.places import case
from tests.services.store.rows import DAY, one_day, reports
from tests.stores import at

INPUTS = Path(__file__).parent / "inputs"
WINTER = date(2026, 12, 21)


@pytest.fixture
def sample(any_store, clock):
    clock.set("2026-12-20 09:00")
    any_store.import_facts(sample_facts(60, WINTER))
    clock.set("2026-12-21 09:00")
    return any_store


@pytest.fixture
def desk(any_store, clock):
    clock.set("2026-07-15 09:00")
    any_store.import_paths([case("desk-dual-fuel")])
    clock.set("2026-07-15 09:30")
    return Desk(any_store)


def in_emergency(store, day):
    view = store.evaluate(day)
    return [name for name in view.resources if view.emergency(name)]


def test_a_mistyped_year_is_warned_of_and_the_mended_alert_replaces_it(sample):
    typo = sample.import_paths([INPUTS / "alert-typo" / "conditions_typo.csv"])
    assert ["lasts 366 days" in each.message for each in typo.warnings] == [True]
    assert in_emergency(sample, date(2027, 6, 1))
    mended = sample.import_paths([INPUTS / "alert-typo" / "conditions_mended.csv"])
    assert mended.warnings == []
    assert in_emergency(sample, date(2027, 6, 1)) == []
    assert in_emergency(sample, WINTER)


def test_a_shorter_commitment_with_the_same_start_replaces_the_stored_one(sample):
    def early_hours():
        statuses = sample.evaluate(WINTER).statuses("HAZELHURST CT1")
        return [each for each in statuses if each.spell.row.start == at("2026-12-21 03:00")]

    sample.import_paths([INPUTS / "span-correction" / "commitments_typo.csv"])
    assert len(early_hours()) == 12
    sample.import_paths([INPUTS / "span-correction" / "commitments_mended.csv"])
    assert len(early_hours()) == 2


def test_so_does_a_shorter_supplied_result(any_store):
    hours = hours_of(DAY)
    for end in (15, 5):
        any_store.import_facts(one_day() + Facts(tps_results=[SuppliedResult("RT", "A", hours[3], hours[end], "fail")]))
    view = any_store.evaluate(DAY)
    assert [hour for hour in hours if view.fails("A", "RT", hour)] == [hours[3], hours[4]]


def test_another_fleet_imported_by_mistake_is_voided_and_later_work_stays(sample, clock):
    desk, before = Desk(sample), reports(sample.evaluate(WINTER))
    wrong = sample.import_facts(sample_facts(60, WINTER, seed=7)).entry
    assert len(sample.resources()) > 60
    desk.log_alert("max_gen_alert", start=at("2026-12-23 00:00"))
    preview = desk.void(wrong.id, "", dry_run=True)
    gone = {each.resource for each in preview.changes if each.new == "not registered"}
    assert len(gone) == len(sample.resources()) - 60
    desk.void(wrong.id, "Another seed")
    assert len(sample.resources()) == 60
    assert reports(sample.evaluate(WINTER)) == before
    assert in_emergency(sample, date(2026, 12, 23))
    assert sample.verify().intact


def test_a_wrong_alert_can_be_ended_or_entered_in_error(desk, clock):
    store, tomorrow = desk.store, DAY.replace(day=16)
    alert = desk.log_alert("max_gen_emergency", end=at("2026-07-17 00:00")).entry
    assert in_emergency(store, tomorrow)
    clock.now += 60
    with pytest.raises(BadInputError, match="Give a reason"):
        desk.end_alert("max_gen_emergency", "RTO")
    ended = desk.end_alert("max_gen_emergency", "rto", reason="Over").entry
    assert (bool(in_emergency(store, DAY)), in_emergency(store, tomorrow)) == (True, [])
    for entry in (ended, alert):
        desk.void(entry.id, "Never declared")
    assert in_emergency(store, DAY) == in_emergency(store, tomorrow) == []


def test_the_wrong_approval_is_voided_and_its_request_waits_again(desk):
    def state():
        return {each.row.ref: each.state for each in desk.queue()}["waiting"]

    before = reports(desk.store.evaluate(DAY))
    approval = desk.approve("waiting", "No gas").entry
    changes = desk.void(approval.id, "The wrong request").changes
    assert ("Update waiting", "approved", "waiting") in [(each.what, each.old, each.new) for each in changes]
    assert (state(), reports(desk.store.evaluate(DAY))) == ("waiting", before)
    desk.deny("waiting", "Gas is there")
    assert state() == "denied"


def test_what_a_unit_cannot_do_is_warned_of(any_store, clock):
    clock.set("2026-07-14 09:00")
    facts = one_day()
    slow = {"min_run_time": 8.0, "min_down_time": 3.0, "notification_time": 1.0, "start_time": 1.5}
    facts.offers = [row._replace(offer=row.offer._replace(**slow)) for row in facts.offers]
    facts.commitments = [Commitment("A", "DA", at("2026-07-15 02:00"), at("2026-07-15 12:00"))]
    any_store.import_facts(facts)
    clock.set("2026-07-15 06:30")
    desk = Desk(any_store)
    (inside,) = desk.log_release("A", dry_run=True).warnings
    assert "A (100 MW) is inside its minimum run time of 8 h" in inside
    assert not desk.log_release("A", at("2026-07-15 10:00"), dry_run=True).warnings
    assert not desk.log_commitment("A", at("2026-07-15 12:00"), at("2026-07-15 13:00"), dry_run=True).warnings
    assert not desk.log_commitment("A", at("2026-07-15 15:00"), at("2026-07-15 23:00"), dry_run=True).warnings
    clock.set("2026-07-15 12:00")
    done = desk.log_commitment("A", clock.now + 2 * HOUR, clock.now + 4 * HOUR)
    assert list(done.warnings) == [
        "A needs 2 h 30 min to be notified and start, so it cannot be online before 15 Jul 14:30 EDT.",
        "It would run for 2 h, less than its minimum run time of 8 h.",
        "It would be off for 2 h, less than its minimum down time of 3 h.",
    ]
    assert done.warnings[0] in done.entry.summary


def test_the_preview_of_a_new_owner_gives_old_and_new_and_the_days(any_store):
    any_store.import_facts(one_day(owner="Old Power"))
    preview = any_store.preview(Facts(resources=[Resource("A", "New Power", opted_in=True)]))
    assert replacements_table(preview.replacements).rows == [
        ("resources", "A", "owner", "Old Power", "New Power", "2026-07-15 onward")
    ]
    assert list(preview.changes.compared) == [DAY]


def test_an_unchanged_case_with_a_waiting_override_imports_again_without_a_warning(any_store, tmp_path):
    Desk(any_store).change_settings(second_person=True)
    override = Election(at("2026-07-10 09:00"), "A", "opt_out", at("2026-07-15"), None, "Lee", "Policy revoked")
    write_case(one_day() + Facts(elections=[override]), tmp_path / "case")
    assert any_store.import_paths([tmp_path / "case"]).held == 1
    again = any_store.import_paths([tmp_path / "case"])
    assert (again.entry, again.warnings) == (None, [])
