"""A sheet's rows, some thousands at a time, turned into columns of values."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress, pairwise, repeat
from typing import Any

from services.intake.cells import ColumnReader, bare
from services.intake.columns import Column
from services.intake.conventions import Conventions
from services.intake.headers import Header
from services.intake.notes import FileError, Notes, quoted
from services.intake.sheets import Rows, Sheet


def _splits_a_number(cells: list[str]) -> bool:
    """Could two neighbouring cells be the halves of 1,250.00?"""
    return any(
        left.lstrip("-($").isdigit() and len(left) < 6 and right[:3].isdigit() and len(right.split(".")[0]) == 3
        for left, right in pairwise(cells)
    )


class Grid:
    """A sheet below its header."""

    def __init__(self, sheet: Sheet, header: Header, notes: Notes) -> None:
        self.sheet, self.header, self.notes = sheet, header, notes
        self.layout = header.layout
        self.conventions = Conventions(sheet.separator, self._texts)
        self._readers: dict[Column, ColumnReader] = {}
        self._width = max(at for at, cell in enumerate(header.cells) if cell.strip()) + 1
        self._unnamed = [at for at in range(self._width) if not header.cells[at].strip()]
        self._warned: set[str] = set()

    def reader(self, column: Column) -> ColumnReader:
        if column not in self._readers:
            self._readers[column] = ColumnReader(column, self.layout.default(column), self.conventions)
        return self._readers[column]

    def chunks(self) -> Iterator[tuple["Chunk", float]]:
        short_last = None
        for rows in self.sheet.below(self.header.line):
            self.notes.count_rows(self.sheet.file, len(rows.cells))
            if rows.cells:
                short = len(rows.cells[-1]) < self._width and "".join(rows.cells[-1]).strip()
                short_last = rows.lines[-1] if short and "short" not in self._warned else None
                if any(0 < len(cells) < self._width for cells in rows.cells[:-1] if short):
                    short_last = None
            lines, cells = self._even(rows)
            if cells:
                columns = list(zip(*cells, strict=False))
                for at in self._unnamed:
                    if "".join(columns[at]).strip():
                        self._warn_once(
                            f"{at}", self.header.line, f"Column {at + 1} has no header, so it was not read."
                        )
                yield Chunk(self, lines, {name: columns[at] for name, at in self.header.places.items()}), rows.done
        if short_last and self.sheet.cut_short:
            raise FileError("The file ends in the middle of this row. Was it cut short while being copied?", short_last)

    def _texts(self, kinds: tuple[str, ...]) -> set[str]:
        named = self.layout.named
        places = [
            at for name, at in self.header.places.items() if (named[name].kind if name in named else "day") in kinds
        ]
        texts: set[str] = set()
        with suppress(FileError):  # reading proper will come to it
            for rows in self.sheet.below(self.header.line):
                texts.update(cells[at] for cells in rows.cells for at in places if at < len(cells))
        return texts

    def _warn_once(self, topic: str, line: int, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            self.notes.warn(self.sheet.file, line, None, message)

    def _even(self, rows: Rows) -> tuple[Sequence[int], list[list[str]]]:
        """The rows that hold data, each at least as wide as the header."""
        header = self.header
        widths = set(map(len, rows.cells))
        if widths == {self._width} and header.cells not in rows.cells:
            filled = self.header.places[next(iter(header.places))]
            if all(cells[filled].strip() or "".join(cells).strip() for cells in rows.cells):
                return rows.lines, rows.cells
        keep = [self._fit(line, cells, widths) for line, cells in zip(rows.lines, rows.cells, strict=True)]
        return list(compress(rows.lines, keep)), list(compress(rows.cells, keep))

    def _fit(self, line: int, cells: list[str], widths: set[int]) -> bool:
        sheet, width, heading = self.sheet, self._width, self.header.cells
        if not bare("".join(cells)) or (cells[1:width] == heading[1:width] and bare(cells[0]) == bare(heading[0])):
            return False  # blank, or the header again where files were joined
        hint = "" if sheet.ragged else f" A value with {quoted(sheet.separator)} in it needs quotation marks."
        if extra := next(filter(None, map(bare, cells[width:])), None):
            self.notes.fault(sheet.file, line, None, f"{quoted(extra)} lies beyond the header's last column.{hint}")
            return False
        count = f"The row has {len(cells)} cells and the header {len(heading)}."
        if len(cells) > len(heading) and sheet.separator == "," and not sheet.ragged and _splits_a_number(cells):
            if len(heading) in widths:
                self.notes.fault(sheet.file, line, None, count + hint)
                return False
            self._warn_once("long", line, count + hint)
        if len(cells) < width:
            if not sheet.ragged:
                self._warn_once(
                    "short", line, f"{count} In this and any other short row, the last were taken as blank."
                )
            cells.extend(repeat("", width - len(cells)))
        return True


class Chunk:
    def __init__(self, grid: Grid, lines: Sequence[int], cells: dict[str, Sequence[str]]) -> None:
        self.grid, self.lines, self.cells = grid, lines, cells
        self.layout = grid.layout
        self.faulty: dict[int, set[str]] = {}  # the columns at fault in each row

    def fault(self, at: int, column: str, message: str) -> None:
        self.faulty.setdefault(at, set()).add(column)
        self.grid.notes.fault(self.grid.sheet.file, self.lines[at], column, message)

    def has(self, name: str) -> bool:
        """Is there such a column, with anything in it?"""
        return any(self.cells.get(name, ()))

    def read(self, column: Column) -> list[Any]:
        if not column.required and not self.has(column.name):
            return [self.layout.default(column)] * len(self.lines)
        values, wrong = self.grid.reader(column).read(self.cells[column.name])
        for at, message in wrong:
            self.fault(at, column.name, message)
        return values

    def values(self, name: str) -> list[Any]:
        return self.read(self.layout.named[name])

    def records(self, fields: dict[str, Iterable[Any]]) -> list[Any]:
        """The rows without faults."""
        records = build(self.layout.record, {**fields, "file": repeat(self.grid.sheet.file), "line": self.lines})
        return [row for at, row in enumerate(records) if at not in self.faulty] if self.faulty else records


def build(record: Any, fields: dict[str, Iterable[Any]]) -> list[Any]:
    """Named tuples from columns, without a Python call for each. Absent fields take their defaults."""
    columns = (fields[name] if name in fields else repeat(record._field_defaults[name]) for name in record._fields)
    return list(map(tuple.__new__, repeat(record), zip(*columns, strict=False)))
