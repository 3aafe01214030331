import pytest

from models.facts import Facts
from models.rule_sets import rule_set
from models.runs import Slot
from models.settings import settings_on
from services.store import NotAllowedError, Store
from tests.services.store.rows import DAY, offer, one_day, price_in_force
from tests.stores import at

SLOT = Slot("day_ahead", DAY, at("2026-07-14 11:00"))


def publish(store, slot=SLOT, result=None):
    used = {"rules": rule_set("imm"), "settings": settings_on(DAY), "last_entry": store.last_entry()}
    return store.runs.publish(slot, result, as_of=slot.due, started_at=store.clock(), late=True, **used)


@pytest.fixture
def other(any_db, any_store, clock):
    with Store.open(any_db, clock=clock, workstation="other") as opened:
        yield opened


def test_a_run_is_kept_once_and_audited(any_store, other):
    run = publish(any_store, result={"A": [99, False]})
    assert publish(other) is None
    assert other.runs.claim(SLOT) is None
    assert other.runs.find(DAY, "day_ahead") == [run] == [other.runs.get(run.id)]
    assert other.runs.find(job="another") == other.runs.find(after=run.id) == []
    assert (run.slot, run.late, run.manual, run.rules["name"]) == (SLOT, True, False, "imm")
    assert other.runs.result(run) == {"A": [99, False]}
    assert [entry.action for entry in other.entries()] == ["create", "run"]
    assert other.verify().intact


def test_a_run_is_reproduced_from_the_facts_that_it_saw(any_store):
    any_store.import_facts(one_day())
    run = publish(any_store)
    any_store.import_facts(Facts(offers=[offer(45.0)]))
    again = any_store.reproduce(run)
    assert (price_in_force(again), again.rules, again.settings) == (30.0, rule_set("imm"), settings_on(DAY))
    assert price_in_force(any_store.evaluate(DAY, as_of=run.as_of)) == 45.0


def test_another_workstation_takes_over_when_a_lease_runs_out(any_store, other, clock):
    assert any_store.runs.claim(SLOT, lease=60).attempts == 1
    clock.now += 59
    assert other.runs.claim(SLOT) is None
    clock.now += 1
    claim = other.runs.claim(SLOT)
    assert (claim.attempts, claim.workstation) == (2, "other")
    any_store.runs.release(SLOT)
    assert any_store.runs.claims() == [claim]
    publish(other)
    assert any_store.runs.claims() == []


def test_a_failure_is_kept_and_tried_again_later(any_store, other, clock):
    any_store.runs.claim(SLOT)
    any_store.runs.fail(SLOT, "No room", retry_at=clock.now + 30)
    assert [(claim.error, claim.failed_at) for claim in other.runs.claims()] == [("No room", clock.now)]
    assert other.runs.claim(SLOT) is None
    clock.now += 30
    assert other.runs.claim(SLOT).attempts == 2


def test_a_clock_that_was_set_back_is_not_locked_out(store, clock):
    store.runs.claim(SLOT)
    clock.now -= 3600
    assert store.runs.claim(SLOT)


def test_run_now_gets_a_slot_of_its_own(any_store, other):
    first = any_store.runs.claim_next(*SLOT[:3]).slot
    publish(any_store, first)
    assert [store.runs.claim_next(*SLOT[:3]).slot.sequence for store in (other, any_store)] == [2, 3]


def test_notes_are_shared(any_store, other):
    assert any_store.runs.recall("since", 7) == 7
    assert [store.runs.remember("since", n, replace=False) for n, store in enumerate((any_store, other))] == [0, 0]
    other.runs.remember("since", [1])
    assert any_store.runs.recall("since") == [1]


def test_a_viewer_runs_no_jobs(store, db):
    with Store.open(db, operator="viewer") as viewer:
        for attempt in (viewer.runs.claim, lambda slot: publish(viewer, slot), lambda _: viewer.runs.remember("a", 1)):
            with pytest.raises(NotAllowedError, match="market operations"):
                attempt(SLOT)
