"""`*` and `?` in the names of files to read. Windows' shells leave them to the program."""

import argparse
import glob
import os
import sys
from pathlib import Path

from console.cli.slips import is_database_url
from models.errors import BadInputError

_SHELL_EXPANDS = sys.platform != "win32"
_FILES_TO_READ = ("path", "paths", "case")  # never a file to write, nor text such as a reason
_EXCEL_LOCK = "~$"  # begins the hidden file that Excel keeps beside an open workbook


def _matches(pattern: Path) -> list[Path]:
    below_drive = str(pattern).removeprefix(pattern.drive)  # which may be \\?\C:
    if not {"*", "?"}.intersection(below_drive) or is_database_url(pattern):
        return [pattern]
    # A bracket is an ordinary letter in a Windows name.
    names = glob.glob(pattern.drive + below_drive.replace("[", "[[]"))  # noqa: PTH207
    found = [path for path in map(Path, sorted(names, key=os.path.normcase)) if not path.name.startswith(_EXCEL_LOCK)]
    if not found:
        raise BadInputError(f"No file matches {pattern}.")
    return found


def _only_match(pattern: Path) -> Path:
    first, *others = _matches(pattern)
    if others:
        raise BadInputError(f"{pattern} matches {len(others) + 1:,} files, such as {first} and {others[0]}. Name one.")
    return first


def expand(args: argparse.Namespace) -> None:
    if _SHELL_EXPANDS:
        return
    for name in _FILES_TO_READ:
        given = getattr(args, name, None)
        if isinstance(given, list):
            setattr(args, name, [path for pattern in given for path in _matches(pattern)])
        elif isinstance(given, Path):
            setattr(args, name, _only_match(given))
