"""The files behind a path: itself, those in a folder, or those in a zip."""

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, NamedTuple

from services.database_files import is_database_file
from services.intake import bounds
from services.intake.faults import FileError, NotATableError, Notes, megabytes
from services.intake.layouts.names import tables_named_in

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".zip", ".json", ".xml")
_OTHER_TABLE_SUFFIXES = (".xls", ".xlsb", ".ods", ".numbers", ".parquet", ".gz", ".7z", ".rar")
_PROSE_SUFFIXES = (".md", ".rst", ".pdf", ".doc", ".docx")
_SUBFOLDER = "Files in this folder were not read. Import it by itself if they are wanted."


class Source(NamedTuple):
    file: str  # as faults and records name it
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    asked_for: bool = False  # named by the user, not found in a folder
    path: Path | None = None  # none within a zip

    @property
    def stem(self) -> str:
        return PurePosixPath(self.file).stem

    def load(self) -> bytes:
        with self.open() as file:
            # A member of a zip may unpack to more than it declares.
            return file.read() if self.path else file.read(self.size + 1)


def is_clutter(name: str) -> bool:
    """Hidden files, and those that Excel, macOS and Windows leave about."""
    return name.startswith((".", "~$")) or name.casefold() in ("__macosx", "thumbs.db", "desktop.ini")


def is_prose(name: str) -> bool:
    """A README or the like: a file or a sheet that is for people."""
    words = set(re.findall("[a-z]+", name.casefold().replace("read me", "readme")))
    prose = ("readme", "notice", "license", "licence", "notes", "note", "about", "help", "instructions")
    return not words.isdisjoint(prose)


def printable(name: str) -> str:
    """A file's name may hold anything, even bytes that are not text."""
    return "".join(letter if letter.isprintable() else "?" for letter in name)


def _wanted(file: str, notes: Notes) -> bool:
    path = PurePosixPath(file)
    suffix = path.suffix.casefold()
    if suffix in _SUFFIXES:
        return bool(tables_named_in(path.stem)) or not is_prose(path.stem)
    if suffix in _OTHER_TABLE_SUFFIXES and tables_named_in(path.stem):
        notes.fault(file, None, None, f"A {suffix} file cannot be read. Save it as .xlsx or .csv.")
    elif suffix not in _PROSE_SUFFIXES:
        notes.warn(file, None, None, f"A {suffix} file is not a kind that is read.")
    return False


def _check_size(size: int) -> None:
    if size > bounds.FILE_BYTES:
        raise FileError(f"The file is larger than {megabytes(bounds.FILE_BYTES)}, which is the limit. Split it.")


@contextmanager
def _from_disk(path: Path) -> Iterator[IO[bytes]]:
    try:
        if not path.is_file():
            raise FileError("This is not an ordinary file.")
        if is_database_file(path):
            raise NotATableError("This is a database, not a table to import. It has been left as it is.")
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError(f"The file cannot be opened: {error.strerror}.") from None


def _in_folder(folder: Path, prefix: str, notes: Notes, depth: int = 0) -> list[Source]:
    entries = sorted((path for path in folder.iterdir() if not is_clutter(path.name)), key=lambda p: p.name.casefold())
    folders = [path for path in entries if path.is_dir()]
    files = [path for path in entries if not path.is_dir() and _wanted(prefix + printable(path.name), notes)]
    if not files and len(folders) == 1 and depth < bounds.NESTING:  # as unpacking a zip leaves it
        return _in_folder(folders[0], prefix, notes, depth + 1)
    for path in folders:
        notes.warn(prefix + printable(path.name), None, None, _SUBFOLDER)
    sizes = [path.stat().st_size if path.exists() else 0 for path in files]
    return [
        Source(file=prefix + printable(path.name), size=size, open=partial(_from_disk, path), path=path)
        for path, size in zip(files, sizes, strict=True)
    ]


def sources_at(path: Path, notes: Notes, with_folder: bool = False) -> list[Source]:
    """Files go by their own names or, `with_folder`, by their paths."""
    shown = printable(os.fspath(path))
    try:
        if path.is_dir():
            return _in_folder(path, f"{printable(path.as_posix())}/" if with_folder else "", notes)
        file = printable(path.as_posix() if with_folder else path.name)
        return [Source(file=file, size=path.stat().st_size, open=partial(_from_disk, path), asked_for=True, path=path)]
    except (FileNotFoundError, NotADirectoryError, ValueError):
        notes.fault(shown, None, None, "There is no such file or folder.")
    except OSError as error:
        notes.fault(shown, None, None, f"It cannot be opened: {error.strerror}.")
    return []


def open_zip(data: bytes, file: str, notes: Notes) -> "ZipFile":
    """Sizes are checked before anything is unpacked, and no member is read past the size that it declares."""
    import zipfile

    too_many = FileError(f"It holds more than {bounds.FILES:,} files, which is the limit.")
    if data.count(b"PK\x01\x02") > 100 * bounds.FILES:  # so many that even their list would fill the memory
        raise too_many
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile raises half a dozen kinds for a damaged directory
        raise FileError("The zip or workbook is damaged, or was cut short while being copied.") from None
    members = archive.infolist()
    if len(members) > bounds.FILES:
        raise too_many
    notes.count_unpacked(file, sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise FileError("It is protected by a password. Unpack it first.")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise FileError("It is not packed in the ordinary way (deflate). Unpack it first.")
    return archive


@contextmanager
def _from_zip(archive: "ZipFile", member: "ZipInfo") -> Iterator[IO[bytes]]:
    _check_size(member.file_size)
    try:
        with archive.open(member) as packed:
            yield packed
    except MemoryError:
        raise
    except Exception:  # as in open_zip
        raise FileError("This file is damaged inside the zip.") from None


def is_workbook(archive: "ZipFile") -> bool:
    return not {"[Content_Types].xml", "xl/workbook.xml"}.isdisjoint(archive.namelist())


def worksheets_in(archive: "ZipFile", file: str) -> list[Source]:
    parts = [part for part in archive.infolist() if part.filename.startswith("xl/worksheets/")]
    return [Source(file=file, size=part.file_size, open=partial(_from_zip, archive, part)) for part in parts]


def sources_in(archive: "ZipFile", file: str, notes: Notes) -> list[Source]:
    """The files of a zip. As on disk, folders beside tables are left. Nothing is unpacked, so a path is only a name."""
    found = []
    for member in sorted(archive.infolist(), key=lambda member: member.filename.casefold()):
        parts = [part for part in re.split(r"[/\\]", member.filename) if part not in (".", "..")]
        if len(parts) > bounds.NESTING:
            raise FileError(f"Its folders are nested more than {bounds.NESTING} deep, which is the limit.")
        name = printable("/".join((file, *parts)))
        if parts and parts[-1] and not any(map(is_clutter, parts)) and _wanted(name, notes):
            found.append(Source(file=name, size=member.file_size, open=partial(_from_zip, archive, member)))
    folders = {PurePosixPath(source.file).parent for source in found}
    left = {folder for folder in folders if not folders.isdisjoint(folder.parents)}
    for folder in sorted(left):
        notes.warn(str(folder), None, None, _SUBFOLDER)
    return [source for source in found if PurePosixPath(source.file).parent not in left]
