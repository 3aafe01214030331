"""Writing a file so that no reader ever sees half of it."""

import os
from pathlib import Path
from uuid import uuid4

from models.errors import BadInputError, OfferdeskError
from services.database_files import is_database_file


def write_atomically(path: Path, content: bytes, mode: int = 0o666) -> None:
    """An earlier file of that name stays whole until the new one is on disk. `mode` is before the umask."""
    if is_database_file(path):
        raise BadInputError(f"{path} is a database, and has been left as it is. Name another file.")
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device cannot be replaced
            return
        target = path.resolve()
        draft = target.with_name(f".{uuid4().hex}.part")
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileNotFoundError, NotADirectoryError):
        raise BadInputError(f"Cannot write {path}: there is no folder {path.parent}.") from None
    except IsADirectoryError:
        raise BadInputError(f"Cannot write {path}: it is a folder.") from None
    except OSError as error:
        raise OfferdeskError(f"Cannot write {path}: {error.strerror or error}.") from error
