"""Where a store is: a SQLite file or a PostgreSQL database."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from models.errors import BadInputError
from services.folders import data_folder

_LOOKS_LIKE_URL = re.compile(r"://|^(postgres|sqlite)[\w+]*:|password\s*=", re.IGNORECASE)
_BAD_URL = (
    "That database URL cannot be read. Write it as sqlite:///path or postgresql://user@host:5432/database, "
    "with %40 for an @ in a password."
)


@dataclass(frozen=True)
class Address:
    name: str
    """Safe to show and to log."""
    path: Path | None
    url: URL = field(repr=False)

    @property
    def reopened_by(self) -> str:
        """What opens the same store in a process of ours. It holds the password, so never show it."""
        return str(self.path) if self.path else self.url.render_as_string(hide_password=False)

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
        return _file(db)
    try:
        url = make_url(db)
    except (ArgumentError, ValueError):
        raise BadInputError(_BAD_URL) from None
    if url.get_backend_name() == "sqlite":
        if url.query.keys() & {"mode", "immutable", "uri"}:  # passed over, they would let a read-only store be written
            raise BadInputError("A SQLite URL cannot say how its file is opened. Leave out the part from the ?.")
        return _file(url.database or ":memory:")
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise BadInputError(f"A store is a SQLite file or a PostgreSQL database, not {url.get_backend_name()}.")
    # Half of a password with a bare @ in it would be taken for the host, and shown.
    if "@" in f"{url.host}{url.database}{list(url.query)}":
        raise BadInputError(_BAD_URL)
    shown = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return Address(name=shown.render_as_string(), path=None, url=url.set(drivername="postgresql+psycopg"))


def in_full(name: str | Path) -> Path:
    try:
        return Path(name).expanduser().absolute()
    except RuntimeError:
        raise BadInputError(f"{name} begins with a home folder that is not known here.") from None


def require_own_folder(inbox: Path, store: Path | None) -> None:
    """Whatever is in an inbox gets moved to done or rejected."""
    for what, path in (("the store", store), ("the data folder", data_folder())):
        if path and any(each.is_relative_to(inbox.resolve()) for each in (path.resolve(), path.parent.resolve())):
            raise BadInputError(f"{inbox} holds {what}, which would be moved. Give the inbox a folder of its own.")


def written_as_folder(name: str | Path) -> bool:
    return str(name).endswith(("/", os.sep))


def _file(name: str | Path) -> Address:
    if name in ("", ":memory:", Path(":memory:")):
        raise BadInputError("A store must be kept somewhere: name a file.")
    path = in_full(name)
    # Path.is_dir would raise where the name is too long or out of reach. Opening the file says so.
    if written_as_folder(name) or os.path.isdir(path):  # noqa: PTH112
        raise BadInputError(f"{path} is a folder. Name the store's file, such as {path / 'offerdesk.db'}.")
    return Address(name=str(path), path=path, url=URL.create("sqlite", database=str(path)))
