"""Connections and transactions, alike on SQLite and PostgreSQL, with drivers' errors put into plain words."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from sqlalchemy import Connection, DateTime, ExceptionContext, event, func, select
from sqlalchemy.exc import DBAPIError

from models.errors import OfferdeskError
from services.store.database.address import Address
from services.store.database.garbled_values import find_garbled
from services.store.database.sqlite_file import SqliteFile, sqlite_code
from services.store.database.writers import Backend, Writer
from services.store.errors import BusyError, ConnectionLostError, NotAllowedError, NotOursError, StoreError, damaged
from services.suspension import suspension_put_off
from services.waiting import still_waiting

WAIT_SECONDS = 180
"""How long a writer waits for its turn. A month's import holds the store for less."""
_UNSAID_SECONDS = 0.5  # most waits are for a write of a few milliseconds


def _backend(address: Address) -> Backend:
    if address.path:
        return SqliteFile(address.url, address.path)
    try:
        from services.store.database.postgresql import Server
    except ImportError:
        raise StoreError('PostgreSQL needs its driver: install Offerdesk as "offerdesk[postgresql]".') from None
    return Server(address.url)


def _note_origin(context: ExceptionContext) -> None:
    """A copy has two databases open, and each must explain only its own errors."""
    vars(context.original_exception)["engine"] = context.engine


class Database:
    """Safe to share between threads: each transaction has a connection of its own."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self._backend = _backend(address)
        self._engine = self._backend.engine
        event.listen(self._engine, "handle_error", _note_origin)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            if (getattr(error.orig, "engine", None) or self._engine) is not self._engine:
                raise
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
            self._backend.begin_reading(connection)
            yield connection

    @contextmanager
    def writing(self, writer: Writer | None = None, wait: bool = True) -> Iterator[Connection]:
        """All or nothing, and one writer at a time, so that entries become visible in the order of their numbers."""
        writer, fate = (writer or Writer())._replace(process=str(os.getpid())), "Nothing was stored."
        try:
            with ExitStack() as until_unlocked, self.connect() as connection:
                until_unlocked.enter_context(self._lock(connection, writer, wait))
                with self._backend.holding(connection, writer):
                    yield connection
                    fate = "It may have been stored all the same: look in the audit trail before you repeat it."
        except ConnectionLostError as error:
            raise ConnectionLostError(f"{error} {fate}") from error

    def _lock(self, connection: Connection, writer: Writer, wait: bool) -> ExitStack:
        """Ctrl+Z is put off from just before the lock is taken until what this returns is closed."""
        began = time.monotonic()
        while True:
            with ExitStack() as trying:
                trying.enter_context(suspension_put_off())
                if self._backend.try_lock(connection, writer, patient=wait):
                    return trying.pop_all()
            waited = time.monotonic() - began
            if not wait or waited >= WAIT_SECONDS:
                raise self._busy(self._backend.holder(connection))
            if waited > _UNSAID_SECONDS:
                still_waiting(f"Waiting for the store, which is held by {self._backend.holder(connection)}.")
            time.sleep(0.01 if waited < _UNSAID_SECONDS else 0.1)

    def _busy(self, holder: Writer) -> BusyError:
        name = self.address.name
        return BusyError(f"{name} is busy with another write, by {holder}. Nothing was stored: try again.")

    def server_time(self) -> float | None:
        """What the server's clock shows. None for a file."""
        if self.address.path:
            return None
        with self.connect() as connection:
            return connection.execute(select(func.clock_timestamp(type_=DateTime))).scalar_one().timestamp()

    def _explain(self, error: BaseException) -> OfferdeskError:
        name = self.address.name
        said = self.address.scrub(str(error).strip().partition("\n")[0])
        code, state = sqlite_code(error), getattr(error, "sqlstate", None) or ""
        if code == sqlite3.SQLITE_FULL or state == "53100":
            return StoreError(f"The disk that holds {name} is full. Nothing was stored, and nothing is lost.")
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) or state == "55P03":
            return self._busy(Writer())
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
        if state == "25P03":
            return StoreError(f"{name} ended this write, since this program stood still too long. Nothing was stored.")
        if gone and not self.address.path:
            cause = said.removeprefix("connection failed: ").replace("connection timeout expired", "it does not answer")
            return ConnectionLostError(f"No connection to {name}: {cause.rstrip('.')}.")
        return StoreError(f"{name} refused the request ({said}). Nothing was stored.")
