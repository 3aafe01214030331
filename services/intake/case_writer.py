"""Writing facts as a case that reads back the same."""

import csv
import re
from collections.abc import Callable, Sequence
from functools import cache
from math import isnan
from os import PathLike
from pathlib import Path
from typing import Any

from models.errors import OfferdeskError
from models.facts import Facts
from models.hours import eastern
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Column, Kind, Layout


def _time(instant: int) -> str:
    local = eastern(instant)
    text = local.isoformat(" ", "seconds" if local.second else "minutes")
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return text.replace(" ", "T") if repeated else text[: -len("-05:00")]


def _number(value: float) -> str:
    return "" if isnan(value) else repr(float(value)).removesuffix(".0")


def _text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. The reader takes the apostrophe off again."""
    return f"'{text}" if re.match(r"'*[-=+@]", text) else text


_WRITERS: dict[Kind, Callable[[Any], str]] = {
    "time": _time,
    "number": _number,
    "flag": lambda flag: "yes" if flag else "no",
    "name": _text,
    "text": _text,
}


def _values(layout: Layout, column: Column, rows: Sequence[Any]) -> list[Any]:
    if column.field in layout.record._fields:
        return [getattr(row, column.field) for row in rows]
    if point := re.fullmatch(r"(mw|price)(\d+)", column.name):
        half, at = point[1], int(point[2]) - 1
        curves = (getattr(row.offer, half) for row in rows)
        return [curve[at] if curve and at < len(curve) else None for curve in curves]
    return [getattr(row.offer, column.name) for row in rows]


def cells_of(name: str, row: Any) -> dict[str, str]:
    """One row of a table as its file would have it, by column."""
    layout = TABLES[name]
    values = ((column, *_values(layout, column, [row])) for column in layout.columns)
    return {column.name: "" if value is None else _WRITERS.get(column.kind, str)(value) for column, value in values}


def _write_table(layout: Layout, rows: Sequence[Any], path: Path) -> None:
    columns: dict[str, list[str]] = {}
    for column in layout.columns:
        values = _values(layout, column, rows)
        if column.required or values.count(layout.default(column)) < len(values):
            write = cache(_WRITERS.get(column.kind, str))
            columns[column.name] = ["" if value is None else write(value) for value in values]
    # The mark makes Excel read accented names rightly.
    plain = all("".join(cells).isascii() for cells in columns.values())
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*columns.values(), strict=True))


def write_case(facts: Facts, folder: str | PathLike[str]) -> list[Path]:
    """Write a CSV file for each table that has rows, and return their paths. Columns never used are left out."""
    written = []
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, rows in facts.tables().items():
            if rows:
                written.append(Path(folder) / f"{name}.csv")
                _write_table(TABLES[name], rows, written[-1])
    except OSError as error:
        raise OfferdeskError(f"Could not write {error.filename or folder}: {error.strerror}.") from None
    return written
