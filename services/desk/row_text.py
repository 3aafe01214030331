"""A stored row as the text of its file's cells, and such text as a row again, by way of the one reader."""

import csv
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from models.errors import BadInputError, UnreadableError
from services.intake.case_writer import cells_of
from services.store import Store


def read_cells(store: Store, name: str, old: Any, cells: Mapping[str, str]) -> Any:
    """The row `old` with some cells changed. It keeps its file and line, and whatever no file says."""
    before = cells_of(name, old)
    if unknown := cells.keys() - before.keys():
        raise BadInputError(f"The {name} table has no column {min(unknown)!r}.")
    written = before | dict(cells)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.csv")
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([written.keys(), written.values()])
        try:
            rows = getattr(store.read([path]).facts, name)
        except UnreadableError as error:
            said = (f"{fault.column}: {fault.message}" if fault.column else fault.message for fault in error.faults)
            raise BadInputError("\n".join(said)) from None
    if len(rows) != 1:
        raise BadInputError("Those values do not make one row. To do without the row, void it.")
    unwritten = ("file", "line", "id", "offer_id", "masked")
    return rows[0]._replace(**{field: getattr(old, field) for field in unwritten if field in old._fields})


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
