"""Writing a file so that no reader ever sees half of it."""

import os
import re
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from models.errors import BadInputError, OfferdeskError
from services.database_files import is_database_file

ABANDONED_SECONDS = 600
"""A draft that has not been written to for so long was left by a process that was killed."""
_DRAFT = re.compile(r"\.[0-9a-f]{32}\.part")


def write_atomically(
    path: Path, content: bytes, inherit: bool = False, confirm: Callable[[], object] = lambda: None
) -> None:
    """An earlier file of that name stays whole until the new one is on disk.

    With `inherit`, those who may use the folder may use the file, and no one else, whatever the umask. `confirm` may
    raise to call it off, at the last moment.
    """
    if is_database_file(path):
        raise BadInputError(f"{path} is a database, and has been left as it is. Name another file.")
    try:
        if path.exists() and not path.is_file() and not inherit:
            path.write_bytes(content)  # a pipe or a device cannot be replaced
            return
        # In a folder that others can write to, a link must not lead the file elsewhere.
        target, mode = (path, 0o600) if inherit else (path.resolve(), 0o666)
        if not inherit:
            remove_drafts(target.parent, older_than=ABANDONED_SECONDS)
        draft = target.with_name(f".{uuid4().hex}.part")
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if inherit:
                inherit_permissions(draft)
            confirm()
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileNotFoundError, NotADirectoryError):
        raise BadInputError(f"Cannot write {path}: there is no folder {path.parent}.") from None
    except OSError as error:
        if os.path.isdir(path):  # noqa: PTH112 - Windows calls that a lack of permission
            raise BadInputError(f"Cannot write {path}: it is a folder.") from None
        raise OfferdeskError(f"Cannot write {path}: {spoken_error(error, path)}") from error


def spoken_error(error: OSError, path: Path) -> str:
    """Windows refuses to move or replace a file that is open, in the words that it has for a lack of rights."""
    said = f"{error.strerror or error}."
    if isinstance(error, PermissionError) and os.path.exists(path):  # noqa: PTH110
        said += " It may be open in another program, such as Excel, or belong to another login."
    return said


def inherit_permissions(path: Path) -> None:
    """Give it the group and the permissions of its folder. Windows does that by itself."""
    if sys.platform != "win32":
        folder = path.parent.stat()
        mode = stat.S_IMODE(folder.st_mode) & (0o2777 if path.is_dir() else 0o666)
        try:
            os.chown(path, -1, folder.st_gid, follow_symlinks=False)
        except OSError:  # another group gets no more than everyone does
            mode = mode & ~0o070 | (mode & 0o007) << 3
        with suppress(OSError):  # some shares have permissions of their own
            path.chmod(mode | (0o700 if path.is_dir() else 0o600))


def remove_drafts(folder: Path, older_than: float | None = None) -> None:
    """Those that a killed writer left. Without an age, the caller must be the folder's only writer."""
    with suppress(OSError):
        for path in folder.glob(".*.part"):
            if _DRAFT.fullmatch(path.name) and (older_than is None or time.time() - path.stat().st_mtime > older_than):
                path.unlink()
