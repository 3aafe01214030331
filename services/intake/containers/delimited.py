"""CSV and its relatives."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate, chain, islice, repeat

from services.intake import bounds
from services.intake.containers.encodings import line_breaks
from services.intake.containers.sheets import Packing, Rows, Sheet, head_of
from services.intake.faults import FileError
from services.intake.layouts.names import known_headers

_SEPARATORS = ",;\t|"
_HEAD_CHARACTERS = 1 << 18


def _stream(data: bytes, encoding: str) -> "io.TextIOWrapper[io.BytesIO]":
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")


def _loose_rows(start: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(start, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    with suppress(csv.Error):  # the header is above the trouble, or there is none
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1


def _first_lines(after: int, rows: list[list[str]]) -> list[int]:
    """The line on which each row begins, and then the next one's: a quoted cell may hold line breaks."""
    return list(accumulate((1 + line_breaks(",".join(cells)) for cells in rows), initial=after + 1))


def _are_plain(texts: list[str], separator: str, width: int) -> bool:
    return '"' not in "".join(texts) and set(map(str.count, texts, repeat(separator))) == {width - 1}


def _rows_below(data: bytes, encoding: str, separator: str, header: int, packing: Packing | None) -> Iterator[Rows]:
    stream = _stream(data, encoding)
    for _ in range(header - 1):
        stream.readline()
    heading = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        next(heading, None)
    after = header - 1 + heading.line_num
    while texts := list(islice(stream, bounds.CHUNK_ROWS)):
        lines = range(after + 1, after + len(texts) + 1)
        done = stream.buffer.tell() / len(data)
        if packing and _are_plain(texts, separator, packing.width):
            split = list(map(str.split, texts, repeat(separator), repeat(packing.cells)))
            yield Rows(lines=lines, cells=split, done=done, packed=True)
            after += len(texts)
            continue
        # Strict, since otherwise a quotation mark that is never closed swallows the rows below it without a word.
        reader = csv.reader(chain(texts, stream), delimiter=separator, skipinitialspace=True, strict=True)
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, len(texts)))
        except csv.Error as error:
            *starts, line = _first_lines(after, rows)
            yield Rows(lines=starts, cells=rows, done=done)
            what = "A cell is far too long" if "limit" in str(error) else "A quoted cell does not end where it should"
            raise FileError(f"{what}. Look for a quotation mark that is missing or stray.", line) from None
        yield Rows(
            lines=lines if reader.line_num == len(rows) else _first_lines(after, rows)[:-1], cells=rows, done=done
        )
        after += reader.line_num


def long_line() -> str:
    return f"The line is longer than {bounds.LINE_BYTES:,} bytes, which is the limit."


def _check_lines(data: bytes, encoding: str) -> None:
    at = 0
    while at + bounds.LINE_BYTES < len(data):
        end = max(data.rfind(mark, at, at + bounds.LINE_BYTES) for mark in (b"\n", b"\r"))
        if end < 0:
            line = line_breaks(data[:at].decode(encoding, "replace")) + 1
            raise FileError(long_line(), line)
        at = end + 1


def delimited_sheet(data: bytes, encoding: str, file: str, name: str) -> Sheet:
    """The separator is the one that splits some early row into the most headers that we know."""
    if encoding in ("utf-8", "utf-8-sig", "cp1252"):
        data = data.removesuffix(b"\x1a")  # left by the Windows copy command
    _check_lines(data, encoding)
    start = _stream(data, encoding).read(_HEAD_CHARACTERS)
    heads = {mark: head_of(_loose_rows(start, mark)) for mark in _SEPARATORS if mark == "," or mark in start}
    separator = ","
    if len(heads) > 1:
        separator = max(heads, key=lambda mark: max((known_headers(cells) for _, cells in heads[mark]), default=0))
    below = partial(_rows_below, data, encoding, separator)
    cut_short = not data[-4:].rstrip(b"\0").endswith((b"\n", b"\r"))
    return Sheet(file=file, names=(name,), head=heads[separator], below=below, separator=separator, cut_short=cut_short)
