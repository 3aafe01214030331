"""Real processes, killed and racing."""

from itertools import count

import pytest

from services.intake import read_case
from services.store import NoStoreError, Store
from tests.places import case
from tests.services.store import children
from tests.services.store.rows import DAY

PROCESSES = children.processes()


def killed(action, db, step):
    child = PROCESSES.Process(target=children.die_during, args=(action, db, step))
    child.start()
    child.join()
    assert child.exitcode != 1, "it failed by itself"
    return child.exitcode != 0


def raced(action, db, runners=3):
    start, results = PROCESSES.Barrier(runners), PROCESSES.Queue()
    racing = [PROCESSES.Process(target=children.race, args=(action, db, start, results)) for _ in range(runners)]
    for child in racing:
        child.start()
    outcomes = [results.get(timeout=600) for _ in racing]
    for child in racing:
        child.join()
    return outcomes


def kill_at_each_step(action, store, db):
    """Until a kill comes after the commit. Returns how many left nothing."""
    before = store.verify()
    for step in count():
        assert killed(action, db, step)
        if store.verify() != before:
            assert (store.verify().intact, store.verify().entries) == (True, before.entries + 1)
            return step
    return None


def test_a_kill_at_any_point_of_an_import_leaves_all_of_it_or_none(any_store, any_db):
    assert kill_at_each_step(children.import_case, any_store, any_db) >= 3
    assert any_store.load(DAY).counts() == read_case(case("desk-dual-fuel")).facts.counts()


def test_a_kill_at_any_point_of_an_approval_leaves_all_of_it_or_none(any_store, any_db):
    children.import_case(any_store)
    assert kill_at_each_step(children.approve, any_store, any_db) >= 3
    assert [row.reason for row in any_store.load(DAY).approvals if row.ref == "waiting"] == ["No gas"]


def test_a_kill_while_a_store_is_made_leaves_none(any_db):
    for step in (0, 30, 60):
        assert killed(children.import_case, any_db, step)
        with pytest.raises(NoStoreError):
            Store.open(any_db, create=False)
    with Store.open(any_db) as store:
        assert children.import_case(store)
        assert store.verify().intact


def test_imports_racing_on_a_new_store_give_one_store_and_one_import(any_db):
    assert sorted(raced(children.import_case, any_db), key=str) == [False, False, True]
    with Store.open(any_db) as store:
        assert [entry.action for entry in store.entries()] == ["create", "import"]
        assert store.verify().intact


def test_of_racing_deciders_one_wins_and_the_others_are_told_who(any_store, any_db):
    children.import_case(any_store)
    outcomes = raced(children.approve, any_db)
    outcomes.remove(True)
    assert all("AlreadyDecided" in told and f"approved by {any_store.operator}" in told for told in outcomes)
    assert len(any_store.entries(action="approve")) == 1


def test_a_job_that_several_race_for_runs_once(any_store, any_db):
    assert sorted(raced(children.run_job, any_db), key=str) == [False, False, True]
    assert len(any_store.runs.find()) == 1
