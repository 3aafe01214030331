import os
from pathlib import Path

import pytest
from sqlalchemy import event

from console.cli import main
from models.errors import CancelledError
from models.roles import OPERATIONS
from services.sample import sample_facts
from services.store import BusyError, Store
from services.store.database import connections, sqlite_file
from services.waiting import watched
from tests.services.store.rows import DAY, one_day


def test_a_waiter_is_told_who_holds_the_store_and_can_cancel(any_store, any_db):
    said = []

    def cancel(why):
        said.append(why)
        raise CancelledError

    with Store.open(any_db, workstation="desk-2") as other, other.writing(OPERATIONS, "import"):  # noqa: SIM117
        with watched(cancel), pytest.raises(CancelledError):
            any_store.import_facts(one_day())
    holder = f"{other.operator} on desk-2 (process {os.getpid()}), to import"
    assert said == [f"Waiting for the store, which is held by {holder}."]
    assert any_store.import_facts(one_day()).entry


def test_a_command_says_once_that_it_waits_and_names_the_holder_as_it_gives_up(store, db, monkeypatch, capsys):
    monkeypatch.setattr(connections, "WAIT_SECONDS", 2)
    with store.writing(OPERATIONS, "import"):
        assert main(["roles", "grant", "someone", "operations", "--db", db]) == 1
    waiting, gave_up = capsys.readouterr().err.splitlines()
    assert waiting.startswith(f"Waiting for the store, which is held by {store.operator} on")
    assert f"busy with another write, by {store.operator} on" in gave_up


def test_a_note_goes_with_its_writer_and_another_program_leaves_none(store, db, monkeypatch):
    monkeypatch.setattr(connections, "WAIT_SECONDS", 0)
    Path(f"{db}-writer").write_text('{"operator": "killed"}')
    store.import_facts(one_day())
    assert not Path(f"{db}-writer").exists()
    with store.database.connect() as connection, pytest.raises(BusyError, match="by another program"):
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        store.import_facts(one_day(price=1.0))


def test_the_log_is_folded_in_only_under_the_writers_lock(store, db, monkeypatch):
    monkeypatch.setattr(sqlite_file, "LOG_BYTES", 50_000)
    store.close()
    locked = []

    @event.listens_for(store.database._engine, "before_cursor_execute")
    def look(connection, cursor, statement, *_):
        if "wal_checkpoint" in statement:
            with Store.open(db) as other, pytest.raises(BusyError), other.database.writing(wait=False):
                pass
            locked.append(True)

    store.import_facts(sample_facts(20))
    assert locked
    store.runs.remember("next", 1)
    assert Path(f"{db}-wal").stat().st_size <= 50_000
    with store.database.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
    assert (store.days(), store.verify().intact) == ([DAY], True)
