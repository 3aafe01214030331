"""A whole store, copied as it stood at one moment."""

import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, MetaData

from models import migrations
from models.hours import Instant, eastern
from models.progress import Progress, silent
from services.exports.files import ABANDONED_SECONDS
from services.store.database.address import address_of
from services.store.database.connections import Database
from services.store.database.schema import migrate, revision_of
from services.store.database.stored_values import chunks, insert_stored, last_id, select_stored
from services.store.errors import StoreError, damaged

_LEFT_BEHIND = (migrations.VERSION_TABLE, "carried", "claims", "summaries")


def stamped_name(path: Path, why: str, now: Instant) -> Path:
    """A free name beside `path`: offerdesk.schema-0001.20260715-094200.db."""
    stem = f"{path.stem}.{why}.{eastern(now):%Y%m%d-%H%M%S}"
    names = (path.with_name(f"{stem}{f'-{n}' if n > 1 else ''}{path.suffix}") for n in count(1))
    return next(name for name in names if not name.exists())


def copy_rows(source: Connection, target: Connection, progress: Progress) -> None:
    """Into an empty database, at the source's own schema, which may be older than this release's."""
    migrate(target, revision_of(source, "The store") or "head")
    schema = MetaData()
    schema.reflect(target)
    tables = [table for name, table in schema.tables.items() if name not in _LEFT_BEHIND]
    total, done = sum(last_id(source, table) for table in tables if "id" in table.c) + 1, 0
    for table in tables:
        parts = chunks(source, table) if "id" in table.c else [source.execute(select_stored(source, table.c)).all()]
        for rows in filter(None, parts):
            progress(min(done / total, 1.0), f"Copying {table.name}")
            insert_stored(target, table, [tuple(row) for row in rows])
            done += len(rows)


def remove_abandoned(folder: Path, pattern: str) -> None:
    """The drafts of a backup or a restore that was killed."""
    for path in folder.glob(pattern):
        with suppress(OSError):
            if all(time.time() - each.stat().st_mtime > ABANDONED_SECONDS for each in (path, *path.glob("*"))):
                shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def _becoming(path: Path) -> Iterator[Path]:
    """A private file that takes the name `path` only once it is whole."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        remove_abandoned(path.parent, ".offerdesk-backup-*.part*")
        handle, name = tempfile.mkstemp(prefix=".offerdesk-backup-", suffix=".part", dir=path.parent)
        os.close(handle)
        try:
            yield Path(name)
            Path(name).replace(path)
        finally:
            for ending in ("", "-wal", "-shm", "-journal"):
                Path(name + ending).unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"{path} could not be written: {error.strerror}. The store is unchanged.") from None


def _copy_pages(source: Connection, target: sqlite3.Connection, progress: Progress) -> None:
    """SQLite's own backup, which is one transaction on each side."""
    driver: Any = source.connection.driver_connection
    driver.backup(target, pages=4096, progress=lambda _, left, total: progress(1 - left / max(total, 1), "Copying"))


def write_snapshot(database: Database, path: Path, progress: Progress = silent) -> None:
    """One self-contained SQLite file, from either kind of store."""
    with database.reading() as source, _becoming(path) as part:
        revision_of(source, database.address.name)  # the first read fixes the moment
        if not database.address.path:
            with closing(Database(replace(address_of(part), name=str(path)))) as copy, copy.writing() as target:
                copy_rows(source, target, progress)
        try:
            with closing(sqlite3.connect(part)) as file:
                if database.address.path:
                    _copy_pages(source, file, progress)
                file.execute("PRAGMA journal_mode = DELETE")
                progress(1.0, "Checking the copy")
                if (found := file.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                    raise damaged(database.address.name, " ".join(found.split()))
        except sqlite3.OperationalError as error:
            raise StoreError(f"{path} could not be written: {error}. The store is unchanged.") from None
