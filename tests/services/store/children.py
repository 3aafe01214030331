"""What the tests' other processes do."""

import multiprocessing
import os
import signal
from itertools import count

from sqlalchemy import Engine, event

from models.errors import OfferdeskError
from models.runs import Slot
from models.settings import settings_on
from services.desk import Desk
from services.store import Store
from tests.places import case
from tests.services.store.rows import DAY
from tests.stores import SetClock

CLOCK = SetClock("2026-07-15 09:30")


def processes():
    """New processes that have their imports done already, where the platform allows."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "alembic.command", "psycopg", "sqlalchemy.dialects.postgresql"])
    return context


def import_case(store):
    return bool(store.import_paths([case("desk-dual-fuel")]).entry)


def approve(store):
    return bool(Desk(store).approve("waiting", "No gas"))


def run_job(store):
    slot = Slot("day_ahead", DAY, 0)
    used = {"as_of": 0, "started_at": 0, "rules": store.rules(), "settings": settings_on(DAY), "last_entry": 1}
    if not store.runs.claim(slot):
        return False
    assert store.runs.publish(slot, None, **used), "it was done twice"
    return True


def die_during(action, db, step):
    """Be killed just before the nth statement that changes something, or commit; or just after the last of them."""
    steps = count()

    def maybe_die():
        if next(steps) == step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    def before_change(connection):
        if not connection.engine.url.database.endswith(".part"):  # the backup that a migration takes first
            maybe_die()

    def before_statement(connection, cursor, statement, *_):
        if statement.split()[0] in ("INSERT", "UPDATE", "DELETE", "CREATE", "ALTER"):
            before_change(connection)

    event.listen(Engine, "before_cursor_execute", before_statement)
    event.listen(Engine, "commit", before_change)
    if "://" in str(db):  # rows go straight through PostgreSQL's driver, where SQLAlchemy does not see them
        import psycopg

        def execute(connection, statement, *more, **options):
            if isinstance(statement, psycopg.sql.Composed):
                maybe_die()
            return real(connection, statement, *more, **options)

        real, psycopg.Connection.execute = psycopg.Connection.execute, execute
    action(Store.open(db, clock=CLOCK))
    maybe_die()


def race(action, db, start, results):
    start.wait()
    try:
        with Store.open(db, clock=CLOCK) as store:
            results.put(action(store))
    except (OfferdeskError, AssertionError) as error:
        results.put(repr(error))
