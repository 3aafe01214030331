import os
import shutil
from pathlib import Path

import pytest

from console.cli import main
from models.errors import BadInputError
from services.desk import Desk
from services.sample import sample_facts
from services.store import (
    NotAllowedError,
    Store,
    StoreError,
)
from services.store.backups.copies import back_up, copy, restore, verify_backup
from tests.places import case
from tests.services.store.rows import DAY, by_other_means, one_day, price_in_force, reports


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
    assert copy(db, tmp_path / "copy.db", force=True).verdict.fault_at == 2
    with Store.open(tmp_path / "copy.db") as copied:
        assert copied.verify().fault_at == 2


def test_a_backup_is_restored_into_an_empty_postgresql_database(store, db, postgresql, tmp_path):
    store.import_facts(one_day())
    backup, head = back_up(db, tmp_path)
    restore(backup, postgresql)
    with Store.open(postgresql, create=False) as restored:
        assert restored.verify(head).intact
        assert restored.may("administrator")


def test_a_broken_trail_is_backed_up_with_a_warning_and_goes_no_further_unless_forced(store, db, tmp_path, capsys):
    def offerdesk(*words):
        return main([str(word) for word in words]), capsys.readouterr().err

    sound, backup, copied = tmp_path / "sound.db", tmp_path / "backup.db", tmp_path / "copy.db"
    store.import_facts(one_day())
    assert offerdesk("backup", sound, "--db", db) == (0, "")
    by_other_means(store, "UPDATE offers SET eco_min = 1")
    status, warning = offerdesk("backup", backup, "--db", db)
    assert (status, "Entry 2" in warning, "damaged store" in warning) == (0, True, True)
    before = {path: path.read_bytes() for path in (sound, backup)}, sorted(tmp_path.iterdir())
    refused = ("restore", backup, "--db", sound), ("copy", copied, "--db", db)
    for words in refused:
        status, said = offerdesk(*words)
        assert (status, "Entry 2" in said, "--force" in said) == (1, True, True)
    assert ({path: path.read_bytes() for path in (sound, backup)}, sorted(tmp_path.iterdir())) == before
    for words, made in zip(refused, (sound, copied), strict=True):
        assert offerdesk(*words, "--force")[0] == 0
        with Store.open(made) as forced:
            assert "Forced. The audit trail is broken." in forced.entries()[-1].summary


def test_a_backup_at_an_older_schema_is_verified_and_stays_as_it_is(tmp_path):
    shutil.unpack_archive(Path(__file__).parent.parent / "released" / "0.1.0.zip", tmp_path)
    before = (tmp_path / "store.db").read_bytes()
    assert verify_backup(tmp_path / "store.db").intact
    assert (tmp_path / "store.db").read_bytes() == before


def test_the_drafts_of_a_killed_backup_go_with_the_next(store, db, tmp_path):
    old, in_hand = (tmp_path / f".offerdesk-backup-{name}.part" for name in "ab")
    old.touch()
    in_hand.touch()
    os.utime(old, (0, 0))
    back_up(db, tmp_path)
    assert (old.exists(), in_hand.exists()) == (False, True)


def test_a_store_whose_trail_was_emptied_is_backed_up_with_a_warning_and_can_be_replaced(store, db, tmp_path, capsys):
    store.import_facts(one_day())
    sound, head = back_up(db, tmp_path / "sound.db")
    by_other_means(store, "DELETE FROM audit")
    store.close()
    assert main(["backup", str(tmp_path / "emptied.db"), "--db", db]) == 0
    assert "a copy of a damaged store" in capsys.readouterr().err
    assert restore(sound, db).set_aside.exists()
    with Store.open(db) as restored:
        assert restored.verify(head).intact


def test_a_backup_that_is_cut_short_is_not_said_to_need_restoring(store, db, tmp_path):
    store.import_facts(one_day())
    backup, _ = back_up(db, tmp_path / "backup.db")
    os.truncate(backup, backup.stat().st_size // 2)
    with pytest.raises(StoreError, match=r"backup\.db is damaged.*Choose another backup\.$"):
        restore(backup, tmp_path / "new.db")
