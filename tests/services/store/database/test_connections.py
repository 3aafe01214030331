import os
from pathlib import Path

import pytest
from sqlalchemy import event

from services.sample import sample_facts
from services.store import (
    BusyError,
    DamagedError,
    NotAllowedError,
    Store,
    StoreError,
)
from services.store.backups.copies import back_up, restore
from services.store.database import connections
from tests.services.store.rows import DAY, one_day, price_in_force


def test_a_damaged_store_says_so_and_is_kept_by_a_restore(store, db, tmp_path):
    store.import_facts(sample_facts(20))
    backup, head = back_up(db, tmp_path / "backup.db")
    store.close()
    whole = Path(db).read_bytes()
    Path(db).write_bytes(whole[: len(whole) // 2])
    with pytest.raises(DamagedError, match="offerdesk restore"):
        Store.open(db).load(DAY)
    with pytest.raises(DamagedError):
        restore(Path(db), tmp_path / "other.db")
    restored = restore(backup, db)
    assert (restored.verdict.head, restored.set_aside.read_bytes()) == (head, whole[: len(whole) // 2])
    assert store.days() == [DAY]


def test_a_full_disk_loses_nothing(store):
    store.import_facts(one_day())
    store.close()

    def fill(connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    event.listen(store.database._engine, "connect", fill)
    with pytest.raises(StoreError, match="is full"):
        store.import_facts(sample_facts(20))
    assert store.verify().entries == 2
    assert store.load(DAY).counts() == one_day().counts()


def test_a_writer_gives_up_in_the_end(store, db, monkeypatch):
    monkeypatch.setattr(connections, "WAIT_SECONDS", 0)
    with Store.open(db) as second, store.database.writing(), pytest.raises(BusyError):
        second.import_facts(one_day())


def test_a_store_in_a_read_only_folder_can_be_read(store, db, monkeypatch):
    store.import_facts(one_day())
    store.close()
    before = Path(db).read_bytes()
    monkeypatch.setattr(os, "access", lambda *_: False)  # file modes do not bind root
    with Store.open(db, create=False) as reader:
        assert price_in_force(reader.evaluate(DAY.replace(day=20))) == 30.0
        with pytest.raises(NotAllowedError, match="read-only"):
            reader.import_facts(one_day(price=1.0))
    assert Path(db).read_bytes() == before
