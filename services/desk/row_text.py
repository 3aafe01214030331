"""A stored row as the text of its file's cells, and such text as a row again, by way of the one reader."""

import csv
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from models.errors import BadInputError, UnreadableError
from services.intake.case_writer import cells_of
from services.store import Store


class RowRead(NamedTuple):
    row: Any
    warnings: list[str]


def read_row(store: Store, name: str, cells: Mapping[str, str]) -> RowRead:
    """As if from a file with these columns alone."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.csv")
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([cells.keys(), cells.values()])
        try:
            reading = store.read([path])
        except UnreadableError as error:
            said = (f"{fault.column}: {fault.message}" if fault.column else fault.message for fault in error.faults)
            raise BadInputError("\n".join(said)) from None
    rows = getattr(reading.facts, name)
    if len(rows) != 1:
        raise BadInputError("Those values do not make one row.")
    return RowRead(row=rows[0], warnings=[warning.message for warning in reading.warnings])


def read_cells(store: Store, name: str, old: Any, cells: Mapping[str, str]) -> Any:
    """The row `old` with some cells changed. It keeps its file and line, and whatever no file says."""
    before = cells_of(name, old)
    if unknown := cells.keys() - before.keys():
        raise BadInputError(f"The {name} table has no column {min(unknown)!r}.")
    unwritten = ("file", "line", "id", "offer_id", "masked")
    row = read_row(store, name, before | dict(cells)).row
    return row._replace(**{field: getattr(old, field) for field in unwritten if field in old._fields})


def differing_cells(name: str, old: Any, new: Any) -> dict[str, tuple[str, str]]:
    """By column: the old text and the new."""
    before, after = cells_of(name, old), cells_of(name, new)
    return {column: (text, after[column]) for column, text in before.items() if text != after[column]}


def row_title(name: str, row: Any) -> str:
    """What the row is about: "HAZELHURST CT1, DA, from 2026-12-21 03:00"."""
    cells = cells_of(name, row)
    naming = ("constraint", "resource", "configuration", "pnode", "market", "zone", "day", "ref")
    parts = [cells[column] for column in naming if cells.get(column) and (name, column) != ("resources", "zone")]
    parts += [cells["kind"]] if name in ("commitments", "conditions") else []
    parts += [f"schedule {cells['schedule']}"] if name == "offers" else []
    return ", ".join(parts + ([f"from {cells['from']}"] if cells.get("from") else []))


def row_place(name: str, row: Any) -> str:
    where = f" ({row.file}, line {row.line})" if row.file else ""
    return f"{name}, {row_title(name, row)}{where}"
