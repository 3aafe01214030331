"""Telling a database's files from others, so that nothing but SQLite opens or replaces them.

Closing any descriptor of a file drops every POSIX lock that the process has on it. Another process would then take
itself for the store's last user and delete the live log, and with it whatever this one commits next. So ask
`is_database_file` before opening or replacing a file that a user named.
"""

import os
from contextlib import suppress
from pathlib import Path

COMPANIONS = ("-wal", "-shm", "-journal")
"""The endings of the files that SQLite keeps beside a database."""

_HEADER = b"SQLite format 3\0"
_in_use: list[Path] = []  # once for each time that this process has the store open


def note_opened(store: Path) -> None:
    _in_use.append(store)


def note_closed(store: Path) -> None:
    _in_use.remove(store)


def is_database_file(path: Path) -> bool:
    """Whether it is a SQLite database or one's companion, by any name or link. One that is in use is never opened."""
    name = os.path.realpath(path)
    database = next((Path(name.removesuffix(ending)) for ending in COMPANIONS if name.endswith(ending)), Path(name))
    return is_store_in_use(path) or is_store_in_use(database) or _has_header(database)


def is_store_in_use(path: Path) -> bool:
    """Whether this process has it open as a store, or as one's companion."""
    for store in list(_in_use):
        for ending in ("", *COMPANIONS):
            with suppress(OSError, ValueError):
                if path.samefile(f"{os.path.realpath(store)}{ending}"):
                    return True
    return False


def _has_header(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_HEADER)) == _HEADER
    return False
