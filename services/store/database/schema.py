"""Telling what a database holds, and bringing it up to this release's schema."""

import threading

from sqlalchemy import Connection, inspect, text

from models import migrations
from models.version import VERSION
from services.store.errors import NewerStoreError, NotOursError, damaged

_ALEMBIC = threading.Lock()  # Alembic keeps the migration in hand in a global


def revision_of(connection: Connection, name: str) -> str | None:
    """None for an empty database, as a creation that was cut short leaves it."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if migrations.VERSION_TABLE not in tables:
        raise NotOursError(f"{name} is not an Offerdesk store: it holds other tables. It has been left as it is.")
    revision: str | None = connection.scalar(text(f"SELECT version_num FROM {migrations.VERSION_TABLE}"))
    if revision is None:
        raise damaged(name, "its schema's version is missing")
    if revision not in migrations.REVISIONS:
        raise NewerStoreError(
            f"{name} was written by a newer release than Offerdesk {VERSION} (schema {revision}). "
            "It has been left as it is: upgrade Offerdesk to open it."
        )
    return revision


def is_current(revision: str | None) -> bool:
    return revision == migrations.REVISIONS[-1]


def migrate(connection: Connection, revision: str = "head") -> None:
    """Inside the caller's transaction, so that a migration which fails leaves no trace."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations.FOLDER).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, revision)
