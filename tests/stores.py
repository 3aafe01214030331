"""Stores for tests. Import the fixtures that a test module needs, or name them in its folder's conftest.py.

`store` and `db` are SQLite. `any_store` and `any_db` run a test on PostgreSQL as well, in a database of its own, when
OFFERDESK_TEST_POSTGRESQL holds a superuser's URL.
"""

import os
import uuid
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from models.hours import EASTERN
from services.store import Store


def at(text):
    """An Eastern time, such as "2026-07-15 09:00"."""
    return int(datetime.fromisoformat(text).replace(tzinfo=EASTERN).timestamp())


class SetClock:
    """A clock that stands still until it is set."""

    def __init__(self, time="2026-12-01 12:00"):
        self.set(time)

    def set(self, time):
        self.now = at(time) if isinstance(time, str) else time

    def __call__(self):
        return self.now


@contextmanager
def postgresql_database(server=None):
    server = server or os.environ.get("OFFERDESK_TEST_POSTGRESQL")
    if not server:
        pytest.skip("OFFERDESK_TEST_POSTGRESQL names no PostgreSQL server")
    import psycopg
    from sqlalchemy import make_url

    url, name = make_url(server).set(drivername="postgresql"), f"offerdesk_test_{uuid.uuid4().hex}"
    with psycopg.connect(url.render_as_string(hide_password=False), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def clock():
    """Well after the worked cases' days, so that they are history until a test sets it back."""
    return SetClock()


@pytest.fixture
def db(tmp_path):
    return str(tmp_path / "store.db")


@pytest.fixture
def postgresql():
    with postgresql_database() as url:
        yield url


@pytest.fixture(params=["db", "postgresql"], ids=["sqlite", "postgresql"])
def any_db(request):
    return request.getfixturevalue(request.param)


@cache
def _new_store(now):
    """Copying one is several times quicker than creating one."""
    with TemporaryDirectory() as folder:
        Store.open(Path(folder, "new.db"), clock=lambda: now).close()
        return Path(folder, "new.db").read_bytes()


def _open(db, clock):
    if "://" not in str(db) and not Path(db).exists():
        Path(db).touch(0o600)
        Path(db).write_bytes(_new_store(clock()))
    return Store.open(db, clock=clock)


@pytest.fixture
def store(db, clock):
    with _open(db, clock) as opened:
        yield opened


@pytest.fixture
def any_store(any_db, clock):
    with _open(any_db, clock) as opened:
        yield opened
