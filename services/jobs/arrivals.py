"""Telling when what was dropped in the inbox is complete."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Final, Literal, NamedTuple

from services.database_files import is_store_in_use
from services.intake import is_clutter
from services.jobs.shares import note_answer

Outcome = Literal["done", "rejected"]
DONE: Final = "done"
REJECTED: Final = "rejected"
SETTLE_SECONDS = 3.0
# These two are in settling times.
_FOR_COMPANY = 5  # how long a complete file waits for others that are still being written
_PATIENCE = 20  # how long an empty or locked file is waited for, and an unfinished folder is not spoken of
_WITHOUT_WAITING = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0)  # for a file that Samba has lent to its sender
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", ".temp", ".swp", ".lock", "~")


class _File(NamedTuple):
    path: Path
    size: int
    changed_at: int  # in nanoseconds


Shape = tuple[_File, ...]


class Arrival(NamedTuple):
    path: Path
    is_folder: bool
    shape: Shape

    @property
    def size(self) -> int:
        return sum(file.size for file in self.shape)

    @property
    def unchanged(self) -> bool:
        return _arrival(self.path) == self

    @property
    def unfinished(self) -> list[str]:
        """The names in a folder which say that its sender has not finished."""
        return [file.path.name for file in self.shape if _is_unfinished(file.path.name)]


def _is_unfinished(name: str) -> bool:
    return name.casefold().endswith(_UNFINISHED)


def _files_under(folder: Path) -> list[Path]:
    """A folder that cannot be listed stands for its files."""
    unlisted: list[OSError] = []
    files = [Path(top, name) for top, _, names in os.walk(folder, onerror=unlisted.append) for name in names]
    return sorted([*files, *(Path(error.filename) for error in unlisted)])


def _file_at(path: Path) -> _File:
    stat = path.stat() if path.exists() else path.lstat()
    note_answer()
    return _File(path=path, size=stat.st_size, changed_at=stat.st_mtime_ns)


def _arrival(path: Path) -> Arrival | None:
    """None for an empty folder, or if any of it went while we looked."""
    try:
        is_folder = path.is_dir()
        shape = tuple(map(_file_at, _files_under(path) if is_folder else [path]))
    except OSError:
        return None
    return Arrival(path=path, is_folder=is_folder, shape=shape) if shape else None


def _is_doubtful(shape: Shape) -> bool:
    """Empty, or closed to us: a copy may have its full size at once, and stay locked or private until it is filled."""
    try:
        for file in shape:
            if file.path.is_dir():
                return True
            if file.path.is_file() and not is_store_in_use(file.path):
                os.close(os.open(file.path, _WITHOUT_WAITING))
            note_answer()
    except OSError:
        return True
    return not any(file.size for file in shape)


class Arrivals:
    """Goes by real seconds, whatever the store's clock does: it is a real program that writes the files."""

    def __init__(self, settle: float = SETTLE_SECONDS, seconds: Callable[[], float] = time.monotonic) -> None:
        self._settle, self._seconds = settle, seconds
        self._still_since: dict[Arrival, float] = {}
        self.abandoned: list[Arrival] = []
        """Folders that have stood still for long, with a name in them that is unfinished."""

    def complete(self, inbox: Path) -> list[Arrival]:
        """Oldest first. Files dropped together come together, unless one of them keeps the others too long."""
        now, settle = self._seconds(), self._settle
        paths = [path for path in inbox.iterdir() if path.name.casefold() not in (DONE, REJECTED)]
        paths = [path for path in paths if not is_clutter(path.name) and not _is_unfinished(path.name)]
        seen = list(filter(None, map(_arrival, paths)))
        before, self._still_since = self._still_since, {each: self._still_since.get(each, now) for each in seen}
        still = {each: now - since for each, since in self._still_since.items() if each in before}
        settled = [each for each, seconds in still.items() if seconds >= settle]
        overdue = {each for each in settled if still[each] >= settle * _PATIENCE}
        self.abandoned = [each for each in settled if each.unfinished and each in overdue]
        ready = [each for each in settled if not each.unfinished and (each in overdue or not _is_doubtful(each.shape))]
        company_coming = any(not each.is_folder for each in set(seen).difference(settled))
        if company_coming and all(still[each] < settle * _FOR_COMPANY for each in ready):
            return []
        return sorted(ready, key=lambda each: (max(file.changed_at for file in each.shape), each.path.name))

    @property
    def waiting(self) -> int:
        return len(self._still_since)
