"""A sheet below its header: which rows hold data, and whether their shape fits the header's."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, pairwise, repeat
from operator import itemgetter

from services.intake.containers.sheets import Packing, Rows, Sheet, unpacked
from services.intake.faults import FileError, Notes, quoted
from services.intake.layouts.columns import Column, Kind
from services.intake.tables.headers import Header
from services.intake.values.cells import ColumnReader, bare
from services.intake.values.conventions import Conventions


def _splits_a_number(cells: list[str]) -> bool:
    """Could two neighbouring cells be the halves of 1,250.00?"""
    return any(
        left.lstrip("-($").isdigit() and len(left) < 6 and right[:3].isdigit() and len(right.split(".")[0]) == 3
        for left, right in pairwise(cells)
    )


class Grid:
    def __init__(self, sheet: Sheet, header: Header, notes: Notes) -> None:
        self.sheet, self.header, self.notes = sheet, header, notes
        self.layout = header.layout
        self.conventions = Conventions(sheet.separator, self._texts, sheet.from_1904)
        self._readers: dict[Column, ColumnReader] = {}
        self._width = max(at for at, cell in enumerate(header.cells) if cell.strip()) + 1
        self._unnamed = [at for at in range(self._width) if not header.cells[at].strip()]
        required = [at for name, at in header.places.items() if getattr(self.layout.named.get(name), "required", 0)]
        self._telling = min(required, default=0)
        self._warned: set[str] = set()
        self._short_lines: list[int] = []
        self._last_line = 0

    def reader(self, column: Column) -> ColumnReader:
        if column not in self._readers:
            self._readers[column] = ColumnReader(column, self.layout.default(column), self.conventions)
        return self._readers[column]

    def rows(self, split: int | None = None) -> Iterator[Rows]:
        """With `split`, rows may come packed: that many cells, and then the rest of the line."""
        packing = (
            Packing(cells=split, width=self._width) if split and split < self._width and not self._unnamed else None
        )
        for rows in self.sheet.below(self.header.line, packing):
            self.notes.count_rows(self.sheet.file, len(rows.cells))
            even = self._even(rows)
            if even.cells:
                for at in self._unnamed:
                    if "".join(map(itemgetter(at), even.cells)).strip():
                        message = f"Column {at + 1} has no header, so it was not read."
                        self.warn_once(message, self.header.line, message)
                yield even
            self._last_line = rows.lines[-1] if rows.lines else self._last_line
        if self.sheet.cut_short and self._short_lines == [self._last_line]:
            message = "The file ends in the middle of this row. Was it cut short while being copied?"
            raise FileError(message, self._last_line)

    def _texts(self, kinds: tuple[Kind, ...]) -> set[str]:
        named = self.layout.named
        places = [
            at for name, at in self.header.places.items() if (named[name].kind if name in named else "day") in kinds
        ]
        texts: set[str] = set()
        with suppress(FileError):  # reading proper will come to it
            for rows in self.sheet.below(self.header.line, None):
                texts.update(cells[at] for cells in rows.cells for at in places if at < len(cells))
        return texts

    def warn_once(self, topic: str, line: int, message: str, column: str | None = None) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            self.notes.warn(self.sheet.file, line, column, message)

    def _even(self, rows: Rows) -> Rows:
        """The rows that hold data, each at least as wide as the header."""
        widths = {self._width} if rows.packed else set(map(len, rows.cells))
        if widths == {self._width}:
            # One well-filled column shows that no row is blank, or the header again.
            telling = set(map(bare, set(map(itemgetter(self._telling), rows.cells))))
            if "" not in telling and bare(self.header.cells[self._telling]) not in telling:
                return rows
        split = [unpacked(cells, self.sheet.separator) for cells in rows.cells] if rows.packed else rows.cells
        keep = [self._fit(line, cells, widths) for line, cells in zip(rows.lines, split, strict=True)]
        return Rows(lines=list(compress(rows.lines, keep)), cells=list(compress(split, keep)), done=rows.done)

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
            self.warn_once("long", line, count + hint)
        if len(cells) < width:
            if not sheet.ragged:
                self._short_lines.append(line)
                self.warn_once("short", line, f"{count} In every such row, the last cells were taken as blank.")
            cells.extend(repeat("", width - len(cells)))
        return True
