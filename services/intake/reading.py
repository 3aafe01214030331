"""Reading files into facts: all of them, or none."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from models.errors import Fault, UnreadableError
from models.facts import Facts
from models.progress import Progress, silent
from services.intake.chunks import Grid
from services.intake.delimited import delimited_sheet
from services.intake.encodings import encoding_of
from services.intake.headers import find_header
from services.intake.notes import FileError, Notes
from services.intake.records import RecordMaker


class FileRead(NamedTuple):
    name: str
    size: int
    sha256: str


@dataclass
class Reading:
    facts: Facts
    warnings: list[Fault]
    files: list[FileRead]
    tables: frozenset[str]  # those that were there, even if with no rows


def read_paths(
    paths: Iterable[str | PathLike[str]], progress: Progress = silent, known_resources: Collection[str] = ()
) -> Reading:
    notes, facts, files, tables = Notes(), Facts(), [], set()
    for path in map(Path, paths):
        if not path.exists():
            notes.fault(str(path), None, None, "There is no such file or folder.")
            continue
        for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
            data = file.read_bytes()
            files.append(FileRead(file.name, len(data), hashlib.sha256(data).hexdigest()))
            try:
                sheet = delimited_sheet(data, encoding_of(data, file.name, notes), file.name, file.stem)
                header = find_header(sheet, notes)
                if isinstance(header, str):
                    notes.warn(file.name, None, None, header)
                elif header:
                    tables.add(header.layout.name)
                    for done in RecordMaker(Grid(sheet, header, notes), facts).read():
                        progress(done, f"Reading {file.name}")
            except FileError as error:
                notes.fault(file.name, error.line, None, str(error))
    notes.raise_faults()
    return Reading(facts, notes.warnings(), files, frozenset(tables | set(facts.counts())))


def read_case(path: str | PathLike[str], progress: Progress = silent) -> Reading:
    """Read a whole case, which must have resources and offers."""
    reading = read_paths([path], progress)
    if missing := [table for table in ("resources", "offers") if table not in reading.tables]:
        raise UnreadableError([Fault(str(path), None, None, f"A case needs the table {table}.") for table in missing])
    return reading
