"""A store in a SQLite file."""

import json
import os
import re
import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine
from sqlalchemy.exc import DBAPIError

from services.database_files import note_closed, note_opened
from services.store.database.writers import Writer

LOG_BYTES = 4 * 2**20
"""A write-ahead log that outgrows this is folded into the store."""
_READER_WAIT_SECONDS = 20  # only for another program's exclusive lock, or the recovery of a log


def create_private(path: Path) -> None:
    """Make an empty file for its owner alone. SQLite gives its -wal and -shm files the same mode."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(FileExistsError):
        os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))


def sqlite_code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


class _FileConnection(sqlite3.Connection):
    """While it lasts, no other code may open its file."""

    def guard(self, path: Path) -> None:
        note_opened(path)
        self._unguard = weakref.finalize(self, note_closed, path)

    def close(self) -> None:
        super().close()
        self._unguard()


def _connect(path: Path) -> sqlite3.Connection:
    # Reading through the write-ahead log needs a file beside the store, which a read-only folder cannot take.
    frozen = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    # SQLite takes a Windows share, where a backup may well be, as part of the path and not as a host.
    uri = f"{re.sub('^file://(?!/)', 'file:////', path.as_uri())}?{'mode=ro&immutable=1' if frozen else 'mode=rw'}"
    # With isolation_level=None the driver begins nothing by itself.
    connection = sqlite3.connect(
        uri,
        uri=True,
        timeout=_READER_WAIT_SECONDS,
        isolation_level=None,
        check_same_thread=False,
        factory=_FileConnection,
    )
    connection.guard(path)
    try:
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute(f"PRAGMA journal_size_limit = {LOG_BYTES}")
        connection.execute("PRAGMA wal_autocheckpoint = 0")  # see _checkpoint
    except sqlite3.Error:
        connection.close()
        raise
    return connection


class SqliteFile:
    def __init__(self, url: URL, path: Path) -> None:
        self.engine = create_engine(url, creator=lambda: _connect(path), hide_parameters=True, max_overflow=-1)
        self._path = path
        self._logs_ahead = False

    def _beside(self, ending: str) -> Path:
        return Path(f"{os.path.realpath(self._path)}{ending}")

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def try_lock(self, connection: Connection, writer: Writer, patient: bool) -> bool:
        # Without the write-ahead log, as in a backup, a commit would wait for readers: this very thread among them.
        if not patient and connection.exec_driver_sql("PRAGMA journal_mode").scalar() != "wal":
            return False
        connection.exec_driver_sql("PRAGMA busy_timeout = 0")  # SQLite's own wait cannot be interrupted
        try:
            if patient and not self._logs_ahead:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
                self._logs_ahead = True
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        except DBAPIError as error:
            if sqlite_code(error.orig) != sqlite3.SQLITE_BUSY:
                raise
            return False
        finally:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {_READER_WAIT_SECONDS * 1000}")
        return True

    def holder(self, connection: Connection) -> Writer:
        try:
            return Writer(**json.loads(self._beside("-writer").read_bytes()))
        except (OSError, TypeError, ValueError):
            return Writer()

    @contextmanager
    def holding(self, connection: Connection, writer: Writer) -> Iterator[None]:
        """SQLite does not say who has its lock, so the holder leaves a note beside the store."""
        note = self._beside("-writer")
        with suppress(OSError):
            note.unlink(missing_ok=True)  # a writer that was killed left it
            mode = self._path.stat().st_mode & 0o666
            with open(note, "x", encoding="ascii", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                json.dump(writer._asdict(), file)
        try:
            yield
            connection.commit()
        finally:
            with suppress(OSError):
                if self.holder(connection) == writer:  # or the next writer has left its own already
                    note.unlink()
        with suppress(OSError, DBAPIError):  # it is stored, and the next writer will try again
            if self._beside("-wal").stat().st_size > LOG_BYTES:
                self._checkpoint(connection)

    def _checkpoint(self, connection: Connection) -> None:
        """Before SQLite 3.51.3, a checkpoint that begins just as another connection restarts the log can lose pages.

        Only a writer restarts the log. So there are no automatic checkpoints, and ours hold the writers' lock.
        """
        if self.try_lock(connection, Writer(), patient=False):
            try:
                with self.engine.connect() as other:
                    other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").close()
            finally:
                connection.rollback()
