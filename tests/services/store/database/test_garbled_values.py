"""A value in the file that has been garbled, by a failing disk or by hand."""

import pytest

from services.jobs import Runner
from services.store import DamagedError
from services.store.database.garbled_values import find_garbled
from tests.places import case
from tests.services.store.rows import DAY, by_other_means


@pytest.fixture
def worked(store, clock):
    clock.set("2026-07-14 09:00")
    store.import_paths([case("desk-dual-fuel")])
    clock.set("2026-07-14 11:01")
    Runner(store).tick()
    store.runs.remember("note", [1])
    return store


def read_all(store):
    store.entries()
    store.evaluate(DAY)
    store.days()
    store.runs.recall("note")
    return [store.runs.result(run) for run in store.runs.find()]


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("offers", "day", "'2026-02-30'"),
        ("offers", "price", "'[20.0,'"),
        ("offers", "mw", "'5'"),
        ("offers", "no_load", "'1O0'"),
        ("offers", "resource", "x'00ff'"),
        ("commitments", "standby", "'yes'"),
        ("audit", "first_day", "'July'"),
        ("audit", "contents", "'{'"),
        ("runs", "rules", "''"),
        ("state", "value", "'['"),
    ],
)
def test_it_is_reported_as_damage_with_its_place(worked, table, column, value):
    by_other_means(worked, f"UPDATE {table} SET {column} = {value} WHERE rowid = (SELECT max(rowid) FROM {table})")
    with pytest.raises(DamagedError, match=rf"{column} cannot be read in row \d+ of {table}\). Bring back a backup"):
        read_all(worked)


def test_so_is_a_runs_result(worked):
    by_other_means(worked, "UPDATE runs SET result = x'789c00' WHERE id = 1")
    with pytest.raises(DamagedError, match="the result of run 1 cannot be read"):
        read_all(worked)


def test_a_fault_of_the_program_is_not_blamed_on_a_sound_store(worked):
    assert read_all(worked)
    with worked.database.reading() as connection:
        assert find_garbled(connection) is None
    with pytest.raises(ValueError, match="our own"), worked.database.reading():
        raise ValueError("our own")


def test_an_altered_trail_is_still_for_verify_to_name(worked):
    by_other_means(worked, "UPDATE offers SET day = 'x' WHERE id = 1")
    assert "Entry 2 (import" in worked.verify().fault
