"""A grid of text, which is what every tabular form comes down to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from services.intake import bounds


class Packing(NamedTuple):
    """A wish to have only each line's first cells split off, since most of an offer's line repeats another's."""

    cells: int  # split off; the rest of the line is one more
    width: int  # only rows with just this many cells are packed


class Row(NamedTuple):
    line: int
    cells: list[str]


class Rows(NamedTuple):
    lines: Sequence[int]
    cells: list[list[str]]
    done: float  # the share of the sheet that has been read
    packed: bool = False


class Sheet(NamedTuple):
    file: str  # as faults and records name it
    names: tuple[str, ...]  # what may name its table: a sheet's title, a file's name
    head: list[Row]  # the first rows that are not blank
    below: Callable[[int, Packing | None], Iterator[Rows]]  # the rows after the one that begins on a line
    separator: str = ","
    ragged: bool = False  # whether rows end at their last value, so that their length says nothing
    cut_short: bool = False  # whether the last line lacks its line end
    from_1904: bool = False  # whether a date's number counts days from 1904, as in workbooks from old Macs


def unpacked(cells: list[str], separator: str) -> list[str]:
    return cells[:-1] + cells[-1].rstrip("\r\n").split(separator)


def head_of(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    filled = (Row(line=line, cells=cells) for line, cells in rows if "".join(cells).strip())
    return list(islice(filled, bounds.TITLE_ROWS + 1))


def in_chunks(rows: Iterator[tuple[int, list[str]]], done: Callable[[], float]) -> Iterator[Rows]:
    while chunk := list(islice(rows, bounds.CHUNK_ROWS)):
        yield Rows(lines=[line for line, _ in chunk], cells=[cells for _, cells in chunk], done=done())
