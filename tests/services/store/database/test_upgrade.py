"""A store that release 0.1.0 wrote, with imports, an approval, overrides and a run in it, on both databases."""

import shutil
import uuid
from contextlib import closing, suppress
from pathlib import Path

import pytest
from sqlalchemy import MetaData, make_url

from models.progress import silent
from services.desk import Desk
from services.store import Store
from services.store.audit.verification import verify
from services.store.database.address import address_of
from services.store.database.connections import Database
from services.store.database.schema import revision_of
from services.store.database.snapshots import copy_rows
from tests.places import case
from tests.services.store import children
from tests.services.store.rows import DAY
from tests.services.store.test_postgresql import GROUPS, SECRET, as_superuser, documented_grants
from tests.stores import SetClock

WORKED = Path(__file__).parent.parent / "released" / "worked" / "0.1.0.zip"


@pytest.fixture
def old(any_db, tmp_path):
    """The release's rows, at the release's schema."""
    shutil.unpack_archive(WORKED, tmp_path / "kept")
    if "://" not in any_db:
        shutil.copy(tmp_path / "kept" / "store.db", any_db)
    else:
        with (
            closing(Database(address_of(tmp_path / "kept" / "store.db"))) as source,
            closing(Database(address_of(any_db))) as target,
            source.reading() as reading,
            target.writing() as writing,
        ):
            copy_rows(reading, writing, silent)
    return any_db


@pytest.fixture
def old_head(old, tmp_path):
    return (tmp_path / "kept" / "head.txt").read_text()


def opened(db):
    return Store.open(db, create=False, clock=SetClock("2026-07-15 12:00"), operator="operator")


def every_row(db):
    with closing(Database(address_of(db))) as database, database.reading() as connection:
        schema = MetaData()
        schema.reflect(connection)
        return {
            name: [
                {column: value for column, value in row._asdict().items() if value is not None}
                for row in connection.execute(table.select().order_by(table.c.id))
            ]
            for name, table in schema.tables.items()
            if "id" in table.c and name != "head"
        }


def test_it_migrates_with_every_row_and_verifies_against_its_old_head(old, old_head):
    before = every_row(old)
    assert all(before[name] for name in ("approvals", "elections", "proposals", "signatures", "runs", "prices"))
    with opened(old) as store:
        after = every_row(old)
        assert [after["audit"].pop()["action"] for _ in range(2)] == ["upgrade", "migrate"]
        assert {name: rows for name, rows in after.items() if name in before or rows} == before
        assert store.verify(old_head).intact
        assert {row.purpose for row in store.load(DAY).commitments} == {"economic"}
        assert [each.resource for each in Desk(store).elections().waiting] == ["EX1"]


def test_it_can_be_verified_before_it_is_migrated(old, old_head):
    with closing(Database(address_of(old))) as database, database.reading() as connection:
        assert revision_of(connection, "") == "0001"
        assert verify(connection, old_head, silent).intact


def test_its_files_add_nothing_when_imported_again(old, tmp_path):
    with opened(old) as store:
        for path in (case("desk-dual-fuel"), *(tmp_path / "kept" / "input").iterdir()):
            reading = store.read([path])
            reading.facts.prices = [row._replace(version=2) for row in reading.facts.prices]
            imported = store.import_facts(reading.facts)  # without the files' names, so that every row is compared
            assert (imported.entry, imported.known) == (None, reading.facts.counts())


def test_two_rows_with_one_start_that_it_stored_both_still_count(old):
    with opened(old) as store:
        assert len(store.evaluate(DAY.replace(day=16)).statuses("EX1")) == 12


def test_a_kill_during_the_migration_leaves_it_openable(old, old_head):
    for step in (0, 2, 6, 11):
        child = children.processes().Process(target=children.die_during, args=(children.import_case, old, step))
        child.start()
        child.join()
        assert child.exitcode not in (0, 1)
        with closing(Database(address_of(old))) as database, database.reading() as connection:
            assert revision_of(connection, "") == "0001"
    with opened(old) as store:
        assert store.verify(old_head).intact
        assert len(store.entries(action="migrate")) == 1


@pytest.mark.parametrize("any_db", ["postgresql"], indirect=True)
def test_the_grants_run_again_let_a_site_work_after_its_upgrade(old):
    import psycopg

    prefix = f"t{uuid.uuid4().hex[:8]}"
    login, groups = f"{prefix}_login", ", ".join(f"{prefix}_{group}s" for group in GROUPS)
    url = make_url(old).set(username=login, password=SECRET).render_as_string(hide_password=False)

    def run_grants(*passed_over):
        for statement in documented_grants(prefix).split(";")[:-1]:
            with suppress(*passed_over):
                as_superuser(old, statement)

    try:
        run_grants(psycopg.errors.UndefinedTable)  # as far as the release had them
        as_superuser(old, f"CREATE ROLE {login} LOGIN PASSWORD '{SECRET}' IN ROLE {prefix}_dispatchers")
        with opened(old) as owner:
            Desk(owner).grant(login, "dispatcher")
        run_grants(psycopg.errors.DuplicateObject)
        with Store.open(url, create=False, clock=SetClock("2026-07-15 12:00")) as store:
            Desk(store).void(store.entries(action="approve")[0].id, "The wrong request")
            assert {each.row.ref: each.state for each in Desk(store).queue()}["waiting"] == "waiting"
            assert store.verify().intact
    finally:
        as_superuser(old, f"DROP OWNED BY {groups}", f"DROP ROLE IF EXISTS {login}, {groups}")
