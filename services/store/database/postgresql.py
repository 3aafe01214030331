"""A store on a PostgreSQL server, with deadlines on both sides. Importing this needs the driver.

Keepalives notice a machine that has gone. A process that is only stopped still acknowledges them, so each side also
times the other's silence.
"""

import selectors
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg import waiting
from psycopg.abc import RV, PQGen
from sqlalchemy import URL, Connection, create_engine, event, text

from models.errors import CancelledError
from services.store.database.writers import Writer
from services.waiting import still_waiting

SILENT_SERVER_SECONDS = 5.0
"""After so long without an answer, a second connection asks whether the server is at work on the request."""
SLOW_SERVER_SECONDS = 600.0
"""The longest that one statement may take on a server that is at work on it."""
SILENT_WRITER_SECONDS = 30.0
"""The server ends a write whose client has said nothing for so long, and so frees the writers' lock."""

_WRITERS_LOCK = int.from_bytes(b"offerdsk")
_NAME_BYTES = 63  # PostgreSQL cuts an application's name there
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
_BEGIN_WRITE = """
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '180s';
    SET LOCAL idle_in_transaction_session_timeout = {silent}; SET LOCAL tcp_user_timeout = {silent};
    SET LOCAL tcp_keepalives_idle = 10; SET LOCAL tcp_keepalives_interval = 5; SET LOCAL tcp_keepalives_count = 3
"""
_TRY_LOCK = text(f"SELECT pg_try_advisory_xact_lock({_WRITERS_LOCK}), set_config('application_name', :name, true)")
_HOLDER = f"""
    SELECT usename, application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND database = datid AND datname = current_database()
    AND classid = {_WRITERS_LOCK >> 32} AND objid = {_WRITERS_LOCK & 0xFFFFFFFF}
"""


class _TimedConnection(psycopg.Connection[Any]):
    """It gives up on a server that has stopped answering."""

    options: dict[str, Any] | None = None  # to connect again with; None on that second connection itself

    def wait(self, gen: PQGen[RV], interval: float = 0.1, timeout: float | None = None) -> RV:
        try:
            return waiting.wait(self._timed(gen), self.pgconn.socket, interval=interval, timeout=timeout)
        except (KeyboardInterrupt, SystemExit):
            self.pgconn.finish()  # the driver would wait for the server to confirm a cancellation
            raise

    def _timed(self, gen: PQGen[RV]) -> PQGen[RV]:
        heard = checked = time.monotonic()
        try:
            wanted = next(gen)
            while True:
                if ready := (yield wanted):
                    heard = checked = time.monotonic()
                else:
                    checked = self._bear_silence(heard, checked)
                wanted = gen.send(ready)
        except StopIteration as end:
            result: RV = end.value
            return result

    def _bear_silence(self, heard: float, checked: float) -> float:
        """Returns when the server was last known to be at work."""
        now = time.monotonic()
        with suppress(CancelledError):
            if now - heard > SILENT_SERVER_SECONDS / 2:
                still_waiting("Waiting for the database server to answer.")
            if now - checked < SILENT_SERVER_SECONDS:
                return checked
            if now - heard < SLOW_SERVER_SECONDS and (self._is_at_work() or self._has_answered()):
                return time.monotonic()
        self.pgconn.finish()
        raise psycopg.OperationalError("the server does not answer.")

    def _is_at_work(self) -> bool:
        if self.options is None:
            return False
        try:
            with _TimedConnection.connect(**self.options, autocommit=True) as second:
                query = "SELECT 1 FROM pg_stat_activity WHERE pid = %s AND state LIKE 'idle%%'"
                return second.execute(query, [self.pgconn.backend_pid]).fetchone() is None
        except psycopg.Error as error:
            return "too many" in str(error) or "slots are reserved" in str(error)  # a refusal is an answer

    def _has_answered(self) -> bool:
        """It may have finished while the second connection was asking."""
        with selectors.DefaultSelector() as selector:
            selector.register(self.pgconn.socket, selectors.EVENT_READ)
            return bool(selector.select(0))


def _connect(_dialect: object, _record: object, _arguments: object, options: dict[str, Any]) -> _TimedConnection:
    connection = _TimedConnection.connect(**options)
    connection.options = options
    return connection


def _application_name(writer: Writer) -> str:
    """Every login may read this of the others."""
    name = f"offerdesk|{writer.workstation.partition('.')[0][:24]}|{writer.process}|"
    return name + writer.doing if len(name + writer.doing) <= _NAME_BYTES else name


class Server:
    def __init__(self, url: URL) -> None:
        options = {name: value for name, value in _CONNECTION.items() if name not in url.query}
        self.engine = create_engine(
            url, connect_args=options, pool_pre_ping=True, hide_parameters=True, max_overflow=-1
        )
        event.listen(self.engine, "do_connect", _connect)

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def try_lock(self, connection: Connection, writer: Writer, patient: bool) -> bool:
        """No one queues on the server, where a client that had vanished meanwhile would be handed the lock."""
        connection.rollback()
        connection.exec_driver_sql(_BEGIN_WRITE.format(silent=round(SILENT_WRITER_SECONDS * 1000)))
        return bool(connection.scalar(_TRY_LOCK, {"name": _application_name(writer)}))

    def holder(self, connection: Connection) -> Writer:
        match connection.exec_driver_sql(_HOLDER).first():
            case None:
                return Writer()
            case row if row.application_name.count("|") == 3:
                _, workstation, process, doing = row.application_name.split("|")
                return Writer(operator=row.usename, workstation=workstation, process=process, doing=doing)
            case row:
                return Writer(operator=row.usename)

    @contextmanager
    def holding(self, connection: Connection, writer: Writer) -> Iterator[None]:
        """A writer that is only thinking, as over a long import, keeps telling the server so."""
        driver: Any = connection.connection.driver_connection
        done, ended = threading.Event(), list[psycopg.Error]()

        def keep_alive() -> None:
            try:
                while not done.wait(SILENT_WRITER_SECONDS / 6):
                    driver.execute("SELECT 1", prepare=False)
            except psycopg.errors.IdleInTransactionSessionTimeout as error:
                ended.append(error)  # the server says why only once
            except psycopg.Error:
                pass  # the write itself will meet the error

        thread = threading.Thread(target=keep_alive, name="writer", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
            if ended:
                connection.invalidate()
                raise ended[0]
        connection.commit()
