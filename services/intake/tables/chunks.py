"""Some hundreds of a sheet's rows, turned into columns of values and then into records."""

from collections.abc import Iterable, Sequence
from itertools import compress, repeat
from operator import itemgetter
from typing import Any

from services.intake.containers.sheets import unpacked
from services.intake.faults import quoted
from services.intake.layouts.columns import Column
from services.intake.tables.grid import Grid
from services.intake.values.cells import bare
from services.intake.values.numbers import is_ambiguous


class Chunk:
    def __init__(self, grid: Grid, lines: Sequence[int], rows: list[list[str]], packed: bool = False) -> None:
        self.grid, self.lines, self.rows, self.packed = grid, lines, rows, packed
        self.layout, self.places = grid.layout, grid.header.places
        self.faulty: dict[int, set[str]] = {}  # the columns at fault in each row
        self._columns: dict[str, Sequence[str]] = {}

    def fault(self, at: int, column: str, message: str) -> None:
        self.faulty.setdefault(at, set()).add(column)
        self.grid.notes.fault(self.grid.sheet.file, self.lines[at], column, message)

    def warn_once(self, at: int, column: str, topic: str, message: str) -> None:
        self.grid.warn_once(f"{topic} in {column}", self.lines[at], message, column)

    def only(self, wanted: list[bool]) -> "Chunk":
        return Chunk(self.grid, list(compress(self.lines, wanted)), list(compress(self.rows, wanted)), self.packed)

    def cells(self, name: str) -> Sequence[str]:
        """A column's texts, or none if the sheet lacks it."""
        if name not in self._columns:
            self._columns[name] = list(map(itemgetter(self.places[name]), self.rows)) if name in self.places else ()
        return self._columns[name]

    def has(self, name: str) -> bool:
        """Is there such a column, with anything in it?"""
        return any(self.cells(name))

    def read(self, column: Column) -> list[Any]:
        if not column.required and not self.has(column.name):
            return [self.layout.default(column)] * len(self.lines)
        values, wrong = self.grid.reader(column).read(self.cells(column.name))
        for at, message in wrong:
            self.fault(at, column.name, message)
        if self.grid.conventions.guessed and column.kind == "number":
            self._warn_of_guess(column.name, values)
        return values

    def _warn_of_guess(self, name: str, values: list[Any]) -> None:
        for at, text in enumerate(map(bare, self.cells(name))):
            if values[at] is not None and is_ambiguous(text):
                said = (
                    f"{quoted(text)} was read as {values[at]:g}, and the column's other such numbers likewise. "
                    "No other cell shows the file's decimal mark. If thousands were meant, leave out their separator."
                )
                self.warn_once(at, name, "guess", said)
                return

    def values(self, name: str) -> list[Any]:
        return self.read(self.layout.named[name])

    def records(self, fields: dict[str, Iterable[Any]]) -> list[Any]:
        """The rows without faults."""
        records = build(self.layout.record, {**fields, "file": repeat(self.grid.sheet.file), "line": self.lines})
        return [row for at, row in enumerate(records) if at not in self.faulty] if self.faulty else records


class Distinct(Chunk):
    """One row of a chunk for each of some keys. A fault in it is a fault in every row with that key."""

    def __init__(self, whole: Chunk, keys: list[str], rows: dict[str, list[str]]) -> None:
        separator = whole.grid.sheet.separator
        chosen = [unpacked(cells, separator) for cells in rows.values()] if whole.packed else list(rows.values())
        super().__init__(whole.grid, range(len(rows)), chosen)
        self._whole, self._keys, self._chosen = whole, keys, list(rows)
        columns = list(zip(*self.rows, strict=False))
        self._columns = {name: columns[at] for name, at in self.places.items()}

    def fault(self, at: int, column: str, message: str) -> None:
        self.faulty.setdefault(at, set()).add(column)
        for position, key in enumerate(self._keys):
            if key == self._chosen[at]:
                self._whole.fault(position, column, message)

    def warn_once(self, at: int, column: str, topic: str, message: str) -> None:
        self._whole.warn_once(self._keys.index(self._chosen[at]), column, topic, message)


def build(record: Any, fields: dict[str, Iterable[Any]]) -> list[Any]:
    """Named tuples from columns, without a Python call for each. Absent fields take their defaults."""
    columns = (fields[name] if name in fields else repeat(record._field_defaults[name]) for name in record._fields)
    return list(map(tuple.__new__, repeat(record), zip(*columns, strict=False)))
