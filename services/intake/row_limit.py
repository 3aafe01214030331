"""Refusing too many rows, or one endless row, before any is read: finding it out would take minutes, and the memory."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from services.intake import bounds
from services.intake.containers.delimited import long_line
from services.intake.containers.file_kinds import OPENING_BYTES, form_of
from services.intake.containers.sources import Source, is_workbook, open_zip, sources_in, worksheets_in
from services.intake.faults import FileError, NotATableError, Notes

_BLOCK = 1 << 22
_OVERLAP = 32  # longer than any mark, so that none is lost between two blocks
_ROW_ENDS = (b"/row>", b":row>")
_CELLS = (b"<c ", b"<c>", b"<c/", b":c ")
_EXCEL_COLUMNS = 1 << 14


def _blocks(source: Source, *marks: bytes) -> Iterator[tuple[int, Counter[bytes]]]:
    """Each block's size, and its count of each mark. A last, empty block takes back a mark that ends the file."""
    tail = b""
    with source.open() as file:
        for block in iter(partial(file.read, _BLOCK), b""):
            text = tail + block.replace(b"\0", b"")  # which leaves UTF-16's marks as ASCII
            yield len(block), Counter({mark: text.count(mark) - tail.count(mark) for mark in marks})
            tail = text[-_OVERLAP:]
    yield 0, Counter({mark: -1 for mark in marks if tail.endswith((mark, mark + b"\n"))})


def _count(source: Source, *marks: bytes) -> int:
    return sum(counts.total() for _, counts in _blocks(source, *marks))


def _lines(source: Source, notes: Notes) -> int:
    """All but the first, which stands for the header."""
    breaks: Counter[bytes] = Counter()
    for size, counts in _blocks(source, b"\n", b"\r"):
        breaks.update(counts)
        if size > bounds.LINE_BYTES and not counts.total():
            notes.stop(source.file, long_line(), line=max(breaks.values()) + 1)
    return max(breaks.values(), default=0)


def _sheet_rows(sheet: Source, notes: Notes) -> int:
    """All but the header. openpyxl builds a whole row before anything can be said of it."""
    rows = 0
    for size, counts in _blocks(sheet, *_ROW_ENDS, *_CELLS):
        ended = sum(counts[mark] for mark in _ROW_ENDS)
        if size and counts.total() - ended > (ended + 1) * _EXCEL_COLUMNS:
            notes.stop(sheet.file, f"A row has more than {_EXCEL_COLUMNS:,} cells, so Excel did not write it.")
        rows += ended
    return max(rows - 1, 0)


def _tally(sources: list[Source], notes: Notes, depth: int) -> None:
    for source in sources:
        with suppress(FileError, NotATableError):  # reading proper will come to it
            with source.open() as file:
                opening = file.read(OPENING_BYTES + 1)
            match form_of(source.file, opening):
                case "delimited":
                    notes.count_rows(source.file, _lines(source, notes))
                case "json":
                    wrapped = opening.find(b"[") > opening.find(b"{")
                    notes.count_rows(source.file, _count(source, b"{") - wrapped)
                case "xml":  # Gateway's records each have a location, and postings a type
                    notes.count_rows(source.file, _count(source, b" location=", b"/messageType>"))
                case "zip":
                    archive = open_zip(source.load(), source.file, notes)
                    if is_workbook(archive):
                        for sheet in worksheets_in(archive, source.file):
                            notes.count_rows(source.file, _sheet_rows(sheet, notes))
                    elif depth < bounds.ZIP_DEPTH:
                        _tally(sources_in(archive, source.file, notes), notes, depth + 1)


def check_row_limit(sources: list[Source]) -> None:
    """Rows are counted by their marks, without being read. Raises UnreadableError at the file that passes the limit."""
    _tally(sources, Notes(), 0)
