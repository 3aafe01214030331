"""Telling when what was dropped in the inbox is complete."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Final, Literal, NamedTuple

from services.database_files import is_database_file
from services.intake import is_clutter

Outcome = Literal["done", "rejected"]
DONE: Final = "done"
REJECTED: Final = "rejected"
SETTLE_SECONDS = 3.0
_PATIENCE = 20  # in settling times: how long anything waits for company, or for an empty or locked file
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", ".temp", ".swp", ".lock", "~")


class _File(NamedTuple):
    path: Path
    size: int
    changed_at: int  # in nanoseconds


Shape = tuple[_File, ...]


class Arrival(NamedTuple):
    path: Path
    shape: Shape

    @property
    def size(self) -> int:
        return sum(file.size for file in self.shape)

    @property
    def is_folder(self) -> bool:
        return all(file.path != self.path for file in self.shape)

    @property
    def unchanged(self) -> bool:
        return _shape(self.path) == self.shape


def _is_unfinished(name: str) -> bool:
    return name.casefold().endswith(_UNFINISHED)


def _shape(path: Path) -> Shape | None:
    """None if it has gone, or some of it went while we looked."""
    try:
        files = [Path(top, name) for top, _, names in os.walk(path) for name in names] if path.is_dir() else [path]
        stats = [(file, file.stat() if file.exists() else file.lstat()) for file in sorted(files)]
    except OSError:
        return None
    return tuple(_File(path=file, size=stat.st_size, changed_at=stat.st_mtime_ns) for file, stat in stats)


def _is_doubtful(shape: Shape) -> bool:
    """Empty, or held open: Windows gives a copy its full size at once, and locks it until it is filled."""
    try:
        for file in shape:
            if file.path.is_file() and not is_database_file(file.path):
                file.path.open("rb").close()
    except OSError:
        return True
    return not any(file.size for file in shape)


class Arrivals:
    """Goes by real seconds, whatever the store's clock does: it is a real program that writes the files."""

    def __init__(self, settle: float = SETTLE_SECONDS, seconds: Callable[[], float] = time.monotonic) -> None:
        self._settle, self._seconds = settle, seconds
        self._still_since: dict[Arrival, float] = {}

    def complete(self, inbox: Path) -> list[Arrival]:
        """Oldest first. Files dropped together come together, unless one of them keeps the others too long."""
        now, patience = self._seconds(), self._settle * _PATIENCE
        paths = [path for path in inbox.iterdir() if path.name.casefold() not in (DONE, REJECTED)]
        seen = [
            Arrival(path, shape)
            for path in paths
            if not is_clutter(path.name) and not _is_unfinished(path.name) and (shape := _shape(path))
            if not any(_is_unfinished(file.path.name) for file in shape)
        ]
        before, self._still_since = self._still_since, {each: self._still_since.get(each, now) for each in seen}
        still = {each: now - since for each, since in self._still_since.items() if each in before}
        settled = [each for each, seconds in still.items() if seconds >= self._settle]
        ready = [each for each in settled if still[each] >= patience or not _is_doubtful(each.shape)]
        if len(settled) < len(seen) and all(still[each] < patience for each in ready):
            return []
        return sorted(ready, key=lambda each: (max(file.changed_at for file in each.shape), each.path.name))

    @property
    def waiting(self) -> int:
        return len(self._still_since)
