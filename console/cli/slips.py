"""Slips of the hand that any command must survive without losing a store or a case, or showing a password."""

import argparse
import re
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from models.errors import BadInputError, UnreadableError
from services.database_files import is_database_file

_SECRETS = re.compile(r"(?<=://).*(?=@)|(?<=password=).*", re.IGNORECASE)
_DATABASE_URL = re.compile(r"postgres[\w+]*:[/\\]", re.IGNORECASE)
_STORES = ("db", "to")  # the arguments that may be URLs


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """argparse repeats the words that it cannot place."""
        super().error(_SECRETS.sub("***", message))


def is_database_url(value: object) -> bool:
    return isinstance(value, str | Path) and bool(_DATABASE_URL.match(str(value)))


def _is_part_of(case: Path, path: Path) -> bool:
    """An earlier report that was saved in the case's folder is not."""
    from services.intake import read_paths

    with suppress(OSError, UnreadableError):
        if path.is_file() and any(map(case.samefile, (path, *path.resolve().parents))):
            return path.samefile(case) or bool(read_paths([path]))
    return False


def check(args: argparse.Namespace) -> None:
    for name, given in vars(args).items():
        for value in given if isinstance(given, list) else [given]:
            # Taken for a file's name, it would put its password on the screen, on the disk and in the audit trail.
            if name not in _STORES and is_database_url(value):
                raise BadInputError("A database URL cannot stand there. Give it after --db.")
    if (output := getattr(args, "output", None)) and is_database_file(output):
        raise BadInputError(f"{output} is a database, and has been left as it is. Name another --output.")
    if output and (case := getattr(args, "case", None)) and _is_part_of(case, output):
        raise BadInputError(f"{output} holds facts of the case, and has been left as it is. Name another --output.")
