"""Connections and transactions, alike on SQLite and PostgreSQL, with drivers' errors put into plain words."""

import os
import re
import sqlite3
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, Engine, create_engine
from sqlalchemy.exc import DBAPIError

from models.errors import OfferdeskError
from services.database_files import note_closed, note_opened
from services.store.database.address import Address
from services.store.database.garbled_values import find_garbled
from services.store.errors import (
    BusyError,
    ConnectionLostError,
    NotAllowedError,
    NotOursError,
    StoreError,
    damaged,
)

WAIT_SECONDS = 180
"""How long a writer waits for its turn. A month's import holds the store for less."""

_WRITERS_LOCK = int.from_bytes(b"offerdsk")
_CONNECTION = {
    "application_name": "offerdesk",
    "client_encoding": "utf8",
    "connect_timeout": 5,
    # A pulled cable sends no goodbye. These notice it in about ten seconds.
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
# The server's own keepalives free the writers' lock when the workstation that holds it dies.
_BEGIN_WRITE = f"""
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '{WAIT_SECONDS}s';
    SET LOCAL tcp_keepalives_idle = 10; SET LOCAL tcp_keepalives_interval = 5; SET LOCAL tcp_keepalives_count = 3
"""


def create_private(path: Path) -> None:
    """Make an empty file for its owner alone. SQLite gives its -wal and -shm files the same mode."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(FileExistsError):
        os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))


class _FileConnection(sqlite3.Connection):
    """While it lasts, no other code may open its file."""

    def guard(self, path: Path) -> None:
        note_opened(path)
        self._unguard = weakref.finalize(self, note_closed, path)

    def close(self) -> None:
        super().close()
        self._unguard()


def _connect_file(path: Path) -> sqlite3.Connection:
    # Reading through the write-ahead log needs a file beside the store, which a read-only folder cannot take.
    frozen = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    # SQLite takes a Windows share, where a backup may well be, as part of the path and not as a host.
    uri = f"{re.sub('^file://(?!/)', 'file:////', path.as_uri())}?{'mode=ro&immutable=1' if frozen else 'mode=rw'}"
    # With isolation_level=None the driver begins nothing by itself: `Database` does.
    connection = sqlite3.connect(
        uri, uri=True, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False, factory=_FileConnection
    )
    connection.guard(path)
    try:
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA journal_size_limit = 67108864")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _engine(address: Address) -> Engine:
    if path := address.path:
        return create_engine(address.url, creator=lambda: _connect_file(path), hide_parameters=True, max_overflow=-1)
    options = {name: value for name, value in _CONNECTION.items() if name not in address.url.query}
    try:
        return create_engine(
            address.url, connect_args=options, pool_pre_ping=True, hide_parameters=True, max_overflow=-1
        )
    except ImportError:
        raise StoreError('PostgreSQL needs its driver: install Offerdesk as "offerdesk[postgresql]".') from None


class Database:
    """Safe to share between threads: each transaction has a connection of its own."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self._engine = _engine(address)
        self._logs_ahead = False

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explain(error.orig or error) from None
        except self._engine.dialect.loaded_dbapi.Error as error:
            raise self._explain(error) from None
        except (TypeError, ValueError):
            if place := self._garbled():
                raise damaged(self.address.name, place) from None
            raise

    def _garbled(self) -> str | None:
        if self.address.path:
            with suppress(DBAPIError), self._engine.connect() as connection:
                return find_garbled(connection)
        return None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One unchanging view, which never waits for a writer."""
        with self.connect() as connection:
            begin = "BEGIN" if self.address.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def writing(self, wait: bool = True) -> Iterator[Connection]:
        """All or nothing, and one writer at a time, so that entries become visible in the order of their numbers."""
        with self.connect() as connection:
            if self.address.path:
                self._lock_file(connection, wait)
            else:
                connection.exec_driver_sql(_BEGIN_WRITE)
                lock = "pg_advisory_xact_lock" if wait else "pg_try_advisory_xact_lock"
                if connection.exec_driver_sql(f"SELECT {lock}({_WRITERS_LOCK})").scalar() is False:
                    raise self._busy()
            yield connection
            connection.commit()

    def _lock_file(self, connection: Connection, wait: bool) -> None:
        # Without the write-ahead log, as in a backup, a commit would wait for readers: this very thread among them.
        if not wait and connection.exec_driver_sql("PRAGMA journal_mode").scalar() != "wal":
            raise self._busy()
        # SQLite's own wait cannot be interrupted, and does not cover the change of journal mode.
        deadline = time.monotonic() + (WAIT_SECONDS if wait else 0)
        connection.exec_driver_sql("PRAGMA busy_timeout = 0")
        try:
            while True:
                try:
                    if wait and not self._logs_ahead:
                        connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
                        self._logs_ahead = True
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                    return
                except DBAPIError as error:
                    if _sqlite_code(error.orig) != sqlite3.SQLITE_BUSY or time.monotonic() >= deadline:
                        raise
                    time.sleep(0.02)
        finally:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {WAIT_SECONDS * 1000}")

    def _busy(self) -> BusyError:
        return BusyError(f"{self.address.name} is busy with another write. Nothing was stored: try again.")

    def _explain(self, error: BaseException) -> OfferdeskError:
        name = self.address.name
        said = self.address.scrub(str(error).strip().partition("\n")[0])
        code, state = _sqlite_code(error), getattr(error, "sqlstate", None) or ""
        if code == sqlite3.SQLITE_FULL or state == "53100":
            return StoreError(f"The disk that holds {name} is full. Nothing was stored, and nothing is lost.")
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) or state == "55P03":
            return self._busy()
        if code == sqlite3.SQLITE_NOTADB:
            return NotOursError(f"{name} is not an Offerdesk store, or is damaged. It has been left as it is.")
        missing = state in ("42P01", "42703") or said.startswith(("no such table", "no such column"))
        if code == sqlite3.SQLITE_CORRUPT or state.startswith("XX") or missing or said.startswith("Could not decode"):
            return damaged(name, said)
        if code == sqlite3.SQLITE_READONLY or state == "25006":
            return NotAllowedError(f"{name} is read-only. Nothing was stored.")
        if state == "42501":
            return NotAllowedError(f"Your login to {name} lacks a grant ({said}). Nothing was stored.")
        if code == sqlite3.SQLITE_CANTOPEN:
            return StoreError(f"{name} cannot be opened. Check that it is there and that you may read it.")
        if code == sqlite3.SQLITE_IOERR:
            return StoreError(f"The disk that holds {name} is full or failing ({said}). Nothing was stored.")
        driver = self._engine.dialect.loaded_dbapi
        gone = isinstance(error, driver.OperationalError | driver.InterfaceError) and state[:2] in ("", "08", "57")
        if gone and not self.address.path:
            return ConnectionLostError(f"No connection to {name}: {said.removeprefix('connection failed: ')}")
        return StoreError(f"{name} refused the request ({said}). Nothing was stored.")


def _sqlite_code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
