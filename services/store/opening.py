"""Opening a store: making it where there is none, and migrating it where it is older than this release."""

from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, text

from models import migrations
from models.version import VERSION
from services.clock import Clock
from services.folders import data_folder
from services.store.audit.chain import Author, Batch
from services.store.audit.identity import os_login, workstation_name
from services.store.database.address import Address
from services.store.database.connections import Database
from services.store.database.schema import is_current, migrate, revision_of
from services.store.database.snapshots import stamped_name, write_snapshot
from services.store.database.sqlite_file import create_private
from services.store.database.writers import Writer
from services.store.errors import NoStoreError, StoreError
from services.store.roles import grant_every_role
from services.store.settings import set_value
from services.store.upgrade.notes import FIRST_SCHEMA, owe_notes


def author_of(connection: Connection, operator: str | None, workstation: str | None) -> Author:
    if operator is None:
        operator = os_login() if connection.dialect.name == "sqlite" else connection.scalar(text("SELECT session_user"))
    return Author(operator=str(operator), workstation=workstation or workstation_name())


def connect(address: Address, create: bool) -> Database:
    try:
        if address.path and not address.path.exists():
            if not create:
                raise no_store(address)
            create_private(address.path)
        elif create and address.path and address.path.is_file() and not address.path.stat().st_size:
            with suppress(PermissionError):  # an empty file becomes the store, whatever made it
                address.path.chmod(0o600)
    except OSError as error:
        raise StoreError(f"{address.name} cannot be used: {error.strerror}.") from None
    return Database(address)


def no_store(address: Address) -> NoStoreError:
    return NoStoreError(f"There is no store at {address.name}. `offerdesk import` makes one.")


def create_or_migrate(database: Database, author: Author, clock: Clock, sample: bool) -> None:
    """Make or migrate the schema. Whoever loses a race to do so finds it done."""
    with database.writing(Writer(**author._asdict(), doing="set the store up")) as connection:
        revision = revision_of(connection, database.address.name)
        if is_current(revision):
            return
        kept = _back_up(database, revision, clock) if revision else None
        migrate(connection)
        batch = Batch(connection, author, clock())
        if kept:
            said = f"Migrated from schema {revision} to {migrations.REVISIONS[-1]}. Backup: {kept}."
            migration = batch.seal("migrate", said)
            if revision == FIRST_SCHEMA:
                owe_notes(connection, migration)
            return
        grant_every_role(batch)
        if sample:
            set_value(batch, "sample", True)
        batch.seal("create", f"Created {'the sample' if sample else 'a'} store with Offerdesk {VERSION}.")


def _back_up(database: Database, revision: str, clock: Clock) -> Path:
    address = database.address
    beside = address.path or data_folder() / f"{address.url.database}.db"
    path = stamped_name(beside, f"schema-{revision}", clock())
    write_snapshot(database, path)
    return path
