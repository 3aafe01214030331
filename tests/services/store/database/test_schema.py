import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from models import migrations
from models.tables import metadata
from services.desk import Desk
from services.intake import read_case
from services.rules import evaluate
from services.shift.events import events_of
from services.store import (
    Store,
    StoreError,
)
from services.store.backups.copies import restore
from tests.places import ROOT, case
from tests.services.store.rows import DAY, one_day, price_in_force, reports
from tests.stores import SetClock

RELEASED = Path(__file__).parent.parent / "released"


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
        assert "run" in {event.kind for event in events_of(store, DAY, store.rules(), None)}
        desk = Desk(store)
        assert {each.row.ref: each.state for each in desk.queue()}["waiting"] == "approved"
        assert [each.resource for each in desk.elections().waiting] == ["EX1"]
        assert store.import_paths([case("desk-dual-fuel")]).added == {}
        desk.deny("no-oil", "No oil")
        assert store.verify().intact


def test_what_release_0_2_0_added_to_a_store_is_still_there(tmp_path):
    shutil.unpack_archive(RELEASED / "0.2.0.zip", tmp_path)
    with Store.open(tmp_path / "store.db", create=False, clock=SetClock("2026-07-15 12:00")) as store:
        today, tomorrow = (store.evaluate(DAY.replace(day=day)) for day in (15, 16))
        assert [alert.kind for alert in today.alerts] == ["hot_weather_alert"]
        assert [day.supplier("DENIED") for day in (today, tomorrow)] == ["DENIED", "Northern Power"]
        assert [status.capped for status in tomorrow.statuses("WAITING")] == [True] * 24
        assert {"void", "acknowledge", "handover"} <= {entry.action for entry in store.entries()}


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
    (backup,) = (any_store.path.parent if any_store.path else home).glob(f"*.schema-{migrations.REVISIONS[-2]}.*.db")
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
