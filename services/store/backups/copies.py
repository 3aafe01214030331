"""Backup, restore, and copying a store to another database. None of them overwrites anything."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from models.audit import Action, Verdict
from models.errors import BadInputError
from models.progress import Progress, part, silent
from models.roles import ADMINISTRATOR
from services.clock import Clock, system_clock
from services.database_files import COMPANIONS, is_database_file
from services.store.audit.chain import Batch, read_entries
from services.store.audit.verification import verify
from services.store.database.address import Address, address_of, written_as_folder
from services.store.database.connections import Database
from services.store.database.schema import is_current, revision_of
from services.store.database.snapshots import copy_rows, remove_abandoned, stamped_name, write_snapshot
from services.store.errors import BRING_BACK, DamagedError, NewerStoreError, NotOursError, StoreError
from services.store.opening import author_of, connect, no_store
from services.store.roles import grant_every_role, require_role
from services.store.store import Store

Db = str | Path | None


class Copied(NamedTuple):
    name: str  # of the new store, without a password
    verdict: Verdict  # on the trail as it arrived
    set_aside: Path | None = None  # the store that a restore replaced


@contextmanager
def _existing(db: Db) -> Iterator[Database]:
    """As it is: an older store is not migrated."""
    with closing(connect(address_of(db), create=False)) as database:
        with database.reading() as connection:
            if revision_of(connection, database.address.name) is None:
                raise no_store(database.address)
        yield database


def back_up(
    db: Db | Store, to: str | Path, progress: Progress = silent, clock: Clock = system_clock
) -> tuple[Path, str]:
    """Into a new file, or a dated one in a folder, while others carry on. Returns the file and its trail's head."""
    path = Path(to)
    if written_as_folder(to) or path.is_dir():
        path = stamped_name(path / "offerdesk.db", "backup", clock())
    elif path.exists():
        raise BadInputError(f"{path} is there already. Name a new file, or a folder.")
    with nullcontext(db.database) if isinstance(db, Store) else _existing(db) as database:
        write_snapshot(database, path, progress)
    with _existing(path) as backup, backup.reading() as connection:
        return path, _head(connection)


def _head(connection: Connection) -> str:
    return next((entry.head for entry in read_entries(connection, newest=1)), "missing")


def verify_backup(backup: Path, progress: Progress = silent) -> Verdict:
    with _existing(backup) as database, database.reading() as connection:
        if is_current(revision_of(connection, database.address.name)):
            return verify(connection, None, progress)
    with tempfile.TemporaryDirectory() as work, _migrated_copy(backup, Path(work), silent, system_clock) as store:
        return store.verify(progress=progress)


def _migrated_copy(backup: Path, work: Path, progress: Progress, clock: Clock) -> Store:
    """An older backup is migrated in a copy, so that it stays as it was."""
    try:
        with _existing(backup) as source:
            write_snapshot(source, work / "current.db", progress)
    except DamagedError as error:
        raise DamagedError(str(error).replace(BRING_BACK, "Choose another backup.")) from None
    return Store.open(work / "current.db", create=False, clock=clock)


def _require_sound(store: Store, name: object, force: bool, progress: Progress) -> str:
    """Returns what the new store's trail should say of a broken one."""
    verdict = store.verify(progress=progress)
    if not verdict.intact and not force:
        raise StoreError(
            f"{name} cannot be trusted. {verdict} Nothing was changed. To use it all the same, add --force."
        )
    return "" if verdict.intact else f" Forced. {verdict}"


def copy(db: Db, to: Db, progress: Progress = silent, clock: Clock = system_clock, force: bool = False) -> Copied:
    """Into an empty database or a new file. Whoever copies a store creates one, and so holds every role in it."""
    with Store.open(db, create=False, clock=clock) as source:
        said = f"Copied from {source.name}.{_require_sound(source, source.name, force, part(progress, 0, 0.3))}"
        return _fill(source.database, address_of(to), "copy", said, True, part(progress, 0.3, 1), clock)


def _fill(
    source: Database, address: Address, action: Action, summary: str, granting: bool, progress: Progress, clock: Clock
) -> Copied:
    with closing(connect(address, create=True)) as target:
        with target.reading() as looking:
            _must_be_empty(revision_of(looking, address.name), address)
        with source.reading() as reading, target.writing() as writing:
            _must_be_empty(revision_of(writing, address.name), address)
            copy_rows(reading, writing, part(progress, 0, 0.6))
            verdict = verify(writing, None, part(progress, 0.6, 1))
            if not verdict.intact and verify(reading, None, silent).intact:
                raise StoreError(f"The copy differs from its source, and was not kept. {verdict}")
            batch = Batch(writing, author_of(writing, None, None), clock())
            if granting:
                grant_every_role(batch)
            batch.seal(action, summary)
    return Copied(name=address.name, verdict=verdict)


def _must_be_empty(revision: str | None, address: Address) -> None:
    if revision:
        raise BadInputError(f"{address.name} holds a store already. Name an empty database or a new file.")


def restore(
    backup: Path, db: Db, progress: Progress = silent, clock: Clock = system_clock, force: bool = False
) -> Copied:
    """A file that is in the way is set aside, not deleted. On PostgreSQL the database must be empty."""
    address = address_of(db)
    path, said = address.path, f"Restored from {backup}."
    if not backup.is_file():
        raise BadInputError(f"There is no backup file at {backup}.")
    if path and path.exists() and path.samefile(backup):
        raise BadInputError(f"{backup} is the store itself. Name a backup of it.")
    replaced = _head_of(address) if path and path.exists() else None
    try:
        if path:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            remove_abandoned(path.parent, ".restoring-*")
        with tempfile.TemporaryDirectory(prefix=".restoring-", dir=path and path.parent) as work:
            ready = Path(work, "ready.db")
            aside = stamped_name(path, "replaced", clock()) if path and _files_of(path) else None
            if aside:
                said += f" The store that it replaces is kept as {aside}. Its head was {replaced or 'unreadable'}."
            with _migrated_copy(backup, Path(work), part(progress, 0, 0.2), clock) as store:
                said += _require_sound(store, backup, force, part(progress, 0.2, 0.4))
                target = address_of(ready) if path else address
                copied = _fill(store.database, target, "restore", said, not replaced, part(progress, 0.4, 1), clock)
            if path:
                if aside:
                    _set_aside(path, aside)
                ready.replace(path)
            return copied._replace(name=address.name, set_aside=aside)
    except OSError as error:
        raise StoreError(f"{address.name} could not be restored: {error.strerror}. Nothing is lost.") from None


def _head_of(address: Address) -> str | None:
    """None where the file cannot be read as a store of this release, which is when a restore is wanted most."""
    assert address.path
    try:
        with closing(Database(address)) as database, database.reading() as connection:
            if revision_of(connection, address.name) is None:
                return None
            require_role(connection, author_of(connection, None, None).operator, ADMINISTRATOR, "replace this store")
            return _head(connection)
    except (DamagedError, NewerStoreError):
        return None
    except NotOursError:
        if is_database_file(address.path):  # another program's, and in good order
            raise
        return None


def _files_of(path: Path) -> list[str]:
    """Their endings. A log left beside a deleted store would be played into the restored one."""
    return [ending for ending in (*COMPANIONS, "") if Path(f"{path}{ending}").exists()]


def _set_aside(path: Path, aside: Path) -> None:
    try:
        # Leaving the write-ahead log folds it into the file, and is refused while anyone else has the store open.
        if path.exists():
            with closing(sqlite3.connect(path, timeout=1)) as file:
                file.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise StoreError(f"{path} is in use. Close the console and `offerdesk serve`, then restore.") from None
    for ending in _files_of(path):
        Path(f"{path}{ending}").rename(f"{aside}{ending}")
