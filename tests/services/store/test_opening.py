import os
import sqlite3
from contextlib import closing

import pytest

from models.errors import BadInputError
from services.store import (
    NoStoreError,
    NotOursError,
    Store,
    StoreError,
)
from services.store.audit.identity import os_login
from services.store.backups.copies import back_up, restore
from tests.services.store.rows import one_day


def test_reading_creates_nothing(any_db, tmp_path):
    for _ in range(2):
        with pytest.raises(NoStoreError):
            Store.open(any_db, create=False)
    assert list(tmp_path.iterdir()) == []


def test_someone_elses_file_is_left_as_it_is(tmp_path):
    text, other = tmp_path / "offers.csv", tmp_path / "other.db"
    text.write_text("resource,day\n" * 50)
    with closing(sqlite3.connect(other)) as connection:
        connection.execute("CREATE TABLE alembic_version (version_num)")
    for path in (text, other):
        before = path.read_bytes()
        with pytest.raises(NotOursError):
            Store.open(path)
        assert path.read_bytes() == before
    with pytest.raises(BadInputError, match="folder"):
        Store.open(tmp_path)
    with pytest.raises(StoreError, match="cannot be used"):
        Store.open(text / "store.db")


def test_odd_letters_in_a_path_and_sqlite_urls_work(tmp_path):
    path = tmp_path / "a b#%20é" / "store.db"
    Store.open(path, sample=True).close()
    with Store.open(path, create=False) as store:
        assert store.is_sample()
    Store.open(f"sqlite:///{tmp_path / 'url.db'}").close()
    assert (tmp_path / "url.db").exists()


@pytest.mark.linux_only("Windows has no file modes")
def test_files_are_private(tmp_path):
    before = os.umask(0)
    try:
        with Store.open(tmp_path / "store.db") as store:
            store.import_facts(one_day())
            restore(back_up(store.path, tmp_path)[0], tmp_path / "restored.db")
            modes = {path.name: path.stat().st_mode & 0o777 for path in tmp_path.iterdir()}
    finally:
        os.umask(before)
    assert len(modes) == 5
    assert set(modes.values()) == {0o600}


def test_the_operator_does_not_come_from_the_environment(db, monkeypatch):
    login = os_login()
    for name in ("USER", "LOGNAME", "LNAME", "USERNAME"):
        monkeypatch.setenv(name, "someone-else")
    with Store.open(db) as store:
        assert store.operator == login != "someone-else"
