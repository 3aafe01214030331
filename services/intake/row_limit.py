"""Refusing too many rows at once, before any is read: reading up to the limit would take minutes, and the memory."""

from collections import Counter
from contextlib import suppress
from functools import partial

from services.intake import bounds
from services.intake.containers.file_kinds import OPENING_BYTES, form_of
from services.intake.containers.sources import Source, is_workbook, open_zip, sources_in, worksheets_in
from services.intake.faults import FileError, NotATableError, Notes

_BLOCK = 1 << 22
_OVERLAP = 32  # longer than any mark, so that none is lost between two blocks


def _count(source: Source, *marks: bytes) -> Counter[bytes]:
    """How often each mark occurs, but for at the very end of the file."""
    counts: Counter[bytes] = Counter()
    tail = b""
    with source.open() as file:
        for block in iter(partial(file.read, _BLOCK), b""):
            text = tail + block.replace(b"\0", b"")  # which leaves UTF-16's marks as ASCII
            counts.update({mark: text.count(mark) - tail.count(mark) for mark in marks})
            tail = text[-_OVERLAP:]
    counts.subtract(mark for mark in marks if tail.endswith((mark, mark + b"\n")))
    return counts


def _tally(sources: list[Source], notes: Notes, depth: int) -> None:
    for source in sources:
        with suppress(FileError, NotATableError):  # reading proper will come to it
            with source.open() as file:
                opening = file.read(OPENING_BYTES + 1)
            match form_of(source.file, opening):
                case "delimited":  # every line but the first, which stands for the header
                    notes.count_rows(source.file, max(_count(source, b"\n", b"\r").values()))
                case "json":
                    wrapped = opening.find(b"[") > opening.find(b"{")
                    notes.count_rows(source.file, _count(source, b"{").total() - wrapped)
                case "xml":  # Gateway's records each have a location, and postings a type
                    notes.count_rows(source.file, _count(source, b" location=", b"/messageType>").total())
                case "zip":
                    archive = open_zip(source.load(), source.file, notes)
                    if is_workbook(archive):
                        for sheet in worksheets_in(archive, source.file):
                            notes.count_rows(source.file, max(_count(sheet, b"/row>", b":row>").total() - 1, 0))
                    elif depth < bounds.ZIP_DEPTH:
                        _tally(sources_in(archive, source.file, notes), notes, depth + 1)


def check_row_limit(sources: list[Source]) -> None:
    """Rows are counted by their marks, without being read. Raises UnreadableError at the file that passes the limit."""
    _tally(sources, Notes(), 0)
