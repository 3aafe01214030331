import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event

from models import migrations
from models.errors import BadInputError
from models.tables import metadata
from services.desk import Desk
from services.intake import read_case
from services.rules import evaluate
from services.sample import sample_facts
from services.store import (
    BusyError,
    DamagedError,
    NoStoreError,
    NotAllowedError,
    NotOursError,
    Store,
    StoreError,
    database,
)
from services.store.audit.identity import os_login
from services.store.backups.copies import back_up, copy, restore
from tests.places import ROOT, case
from tests.services.store.rows import DAY, by_other_means, one_day, price_in_force, reports
from tests.stores import SetClock

RELEASED = Path(__file__).parent / "released"


def test_the_migrations_build_the_tables_that_the_code_expects(any_store):
    with any_store.database.reading() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": migrations.VERSION_TABLE})
        assert compare_metadata(context, metadata) == []
    assert (
        tuple(sorted(path.name[:4] for path in (migrations.FOLDER / "versions").glob("*.py"))) == migrations.REVISIONS
    )


def test_opening_a_current_store_does_not_import_alembic(store, db):
    code = "import sys, services.store as s; s.Store.open(sys.argv[1]); sys.exit('alembic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, db], cwd=ROOT, check=False).returncode == 0


@pytest.mark.parametrize("released", sorted(RELEASED.glob("*.zip")), ids=lambda path: path.stem)
def test_a_store_written_by_a_release_still_opens(released, tmp_path):
    shutil.unpack_archive(released, tmp_path)
    with Store.open(
        tmp_path / "store.db", create=False, clock=SetClock("2026-07-15 12:00"), operator="operator"
    ) as store:
        assert store.verify((tmp_path / "head.txt").read_text()).intact
        assert store.settings().second_person
        (run,) = store.runs.find()
        facts = read_case(case("desk-dual-fuel")).facts
        seen = store.reproduce(run)
        assert reports(seen, ["status"]) == reports(evaluate(facts, DAY, seen.rules, run.as_of), ["status"])
        assert store.runs.result(run) == {name: seen.selection(name).schedule for name in seen.resources}
        desk = Desk(store)
        assert {each.row.ref: each.state for each in desk.queue()}["waiting"] == "approved"
        assert [each.resource for each in desk.elections().waiting] == ["EX1"]
        assert store.import_paths([case("desk-dual-fuel")]).added == {}
        desk.deny("no-oil", "No oil")
        assert store.verify().intact


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def release(*steps):
        folder = shutil.copytree(migrations.FOLDER, tmp_path / "migrations", ignore=shutil.ignore_patterns("*.pyc"))
        body = "".join(f"    op.execute({step!r})\n" for step in steps)
        chain = f"revision = 'next'\ndown_revision = {migrations.REVISIONS[-1]!r}"
        script = f"from alembic import op\n{chain}\ndef upgrade():\n{body}"
        (folder / "versions" / "next.py").write_text(script)
        monkeypatch.setattr(migrations, "FOLDER", folder)
        monkeypatch.setattr(migrations, "REVISIONS", (*migrations.REVISIONS, "next"))

    return release


def test_a_migration_takes_a_backup_first_and_keeps_the_trail(any_store, any_db, next_release, home, monkeypatch):
    any_store.import_facts(one_day())
    head = any_store.verify().head
    next_release("ALTER TABLE offers ADD COLUMN note TEXT")
    with Store.open(any_db) as migrated:
        assert migrated.entries()[-1].action == "migrate"
        assert migrated.verify(head).intact
    (backup,) = (any_store.path.parent if any_store.path else home).glob("*.schema-0001.*.db")
    assert restore(backup, backup.with_name("restored.db")).verdict.intact
    monkeypatch.undo()
    with pytest.raises(StoreError, match="newer release"):
        Store.open(any_db)
    with Store.open(backup, create=False) as kept:
        assert kept.verify().head == head


def test_a_migration_that_fails_changes_nothing(any_store, any_db, next_release, monkeypatch):
    any_store.import_facts(one_day())
    next_release("DROP TABLE offers", "SELECT no_such_column FROM audit")
    with pytest.raises(StoreError):
        Store.open(any_db)
    monkeypatch.undo()
    with Store.open(any_db) as unchanged:
        assert price_in_force(unchanged.evaluate(DAY)) == 30.0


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
    monkeypatch.setattr(database, "WAIT_SECONDS", 0)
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


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no file modes")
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


def test_backup_and_restore_overwrite_nothing(any_store, any_db, tmp_path):
    any_store.import_paths([case("desk-dual-fuel")])
    backup, head = back_up(any_db, tmp_path / "backup.db")
    with pytest.raises(BadInputError, match="there already"):
        back_up(any_db, backup)
    with pytest.raises(BadInputError, match="the store itself"):
        restore(backup, backup)
    with pytest.raises(StoreError if any_store.path else BadInputError, match=r"in use|holds a store"):
        restore(backup, any_db)
    restore(backup, tmp_path / "new.db")
    with Store.open(tmp_path / "new.db", create=False) as restored:
        assert restored.verify(head).intact
        assert restored.may("administrator")
        assert reports(restored.evaluate(DAY)) == reports(any_store.evaluate(DAY))


def test_a_backup_can_be_read_as_it_is_and_stays_so(store, db, tmp_path):
    store.import_facts(one_day())
    backup, _ = back_up(db, tmp_path)
    before = backup.read_bytes()
    with Store.open(backup, create=False) as kept:
        assert price_in_force(kept.evaluate(DAY.replace(day=20))) == 30.0
    assert backup.read_bytes() == before


def test_a_log_left_beside_a_deleted_store_does_not_get_into_the_restored_one(store, db, tmp_path):
    backup, _ = back_up(db, tmp_path)
    store.import_facts(one_day())
    shutil.copy(f"{db}-wal", tmp_path / "lost.db-wal")
    restore(backup, tmp_path / "lost.db")
    with Store.open(tmp_path / "lost.db", create=False) as restored:
        assert [entry.action for entry in restored.entries()] == ["create", "restore"]


def test_a_restore_sets_the_newer_store_aside_and_needs_its_administrator(store, db, tmp_path):
    backup, _ = back_up(db, tmp_path)
    store.import_facts(one_day())
    follower = store.follow(DAY)
    follower.view()
    store.close()
    with Store.open(restore(backup, db).set_aside, create=False) as kept:
        assert kept.days() == [DAY]
    assert follower.has_news()
    assert follower.view().resources == {}
    Desk(store).grant("another", "administrator")
    Desk(store).revoke(store.operator, "administrator")
    store.close()
    with pytest.raises(NotAllowedError):
        restore(backup, db)


def test_a_copy_carries_everything_to_postgresql(store, db, postgresql):
    store.import_facts(sample_facts(40))
    store.runs.remember("since", 5)
    assert copy(db, postgresql).verdict == store.verify()
    with Store.open(postgresql, create=False) as copied:
        assert repr(copied.load(DAY)) == repr(store.load(DAY))
        assert copied.runs.recall("since") == 5
        assert copied.import_facts(one_day()).added
        assert copied.verify().intact
    with pytest.raises(BadInputError, match="holds a store"):
        copy(db, postgresql)


def test_a_copy_does_not_launder_a_broken_trail(store, db, tmp_path):
    store.import_facts(one_day())
    by_other_means(store, "UPDATE offers SET eco_min = 1")
    assert copy(db, tmp_path / "copy.db").verdict.fault_at == 2
    with Store.open(tmp_path / "copy.db") as copied:
        assert copied.verify().fault_at == 2


def test_a_backup_is_restored_into_an_empty_postgresql_database(store, db, postgresql, tmp_path):
    store.import_facts(one_day())
    backup, head = back_up(db, tmp_path)
    restore(backup, postgresql)
    with Store.open(postgresql, create=False) as restored:
        assert restored.verify(head).intact
        assert restored.may("administrator")
