"""Where a store is: a SQLite file or a PostgreSQL database."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from models.errors import BadInputError
from services.folders import data_folder

_LOOKS_LIKE_URL = re.compile(r"://|^postgres[\w+]*:|password\s*=", re.IGNORECASE)
_BAD_URL = (
    "That database URL cannot be read. Write it as postgresql://user@host:5432/database, "
    "with %40 for an @ in a password."
)


@dataclass(frozen=True)
class Address:
    name: str
    """Safe to show and to log."""
    path: Path | None
    url: URL = field(repr=False)

    def scrub(self, message: str) -> str:
        """A driver's message, without the password should it be there."""
        for key, secret in [("password", self.url.password), *self.url.query.items()]:
            if "password" in key and isinstance(secret, str) and secret:
                message = message.replace(secret, "***")
        return message


def default_path() -> Path:
    return data_folder() / "offerdesk.db"


def address_of(db: str | Path | None) -> Address:
    if db is None:
        return _file(default_path())
    if isinstance(db, Path) or not _LOOKS_LIKE_URL.search(db):
        return _file(Path(db))
    try:
        url = make_url(db)
    except (ArgumentError, ValueError):
        raise BadInputError(_BAD_URL) from None
    if url.get_backend_name() == "sqlite":
        return _file(Path(url.database or ":memory:"))
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise BadInputError(f"A store is a SQLite file or a PostgreSQL database, not {url.get_backend_name()}.")
    # Half of a password with a bare @ in it would be taken for the host, and shown.
    if "@" in f"{url.host}{url.database}{list(url.query)}":
        raise BadInputError(_BAD_URL)
    shown = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return Address(shown.render_as_string(), None, url.set(drivername="postgresql+psycopg"))


def _file(path: Path) -> Address:
    if str(path) == ":memory:":
        raise BadInputError("A store must be kept somewhere: name a file.")
    path = path.expanduser().absolute()
    if path.is_dir():
        raise BadInputError(f"{path} is a folder. Name the store's file, such as {path / 'offerdesk.db'}.")
    return Address(str(path), path, URL.create("sqlite", database=str(path)))
