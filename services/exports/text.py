"""A table as JSON, CSV or aligned text."""

import csv
import io
import json
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from json.encoder import encode_basestring_ascii
from typing import Any

from models.hours import iso
from models.table import Column, Table

NUMERIC = ("count", "number", "money")
_DECIMALS = 6


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. Our own reader takes the apostrophe off again."""
    return f"'{text}" if text.lstrip("' \t\r\n")[:1] in ("=", "+", "-", "@") else text


def tidy(number: float) -> float:
    """Without floating-point noise, a minus on zero, or a point on a whole number."""
    number = round(number, _DECIMALS)
    return int(number) if number % 1 == 0 else number


def listed(numbers: Sequence[float]) -> str:
    return "|".join(str(tidy(number)) for number in numbers)


def _columns(table: Table, writer: Callable[[Column], Callable[[Any], str]], nothing: str) -> list[list[str]]:
    """Column by column, writing each distinct value once: reasons are long, and repeat hour after hour."""
    written = []
    for column, values in zip(table.columns, zip(*table.rows, strict=True), strict=False):
        if column.kind == "list":
            values = tuple(None if value is None else tuple(value) for value in values)
        write = writer(column)
        texts = {value: nothing if value is None else write(value) for value in set(values)}
        written.append([texts[value] for value in values])
    return written


def _json_writer(column: Column) -> Callable[[Any], str]:
    if column.kind in NUMERIC:
        return lambda number: json.dumps(tidy(number))
    writers: dict[str, Callable[[Any], str]] = {
        "flag": lambda flag: "true" if flag else "false",
        "list": lambda numbers: json.dumps([tidy(number) for number in numbers]),
        "time": lambda instant: f'"{iso(instant)}"',
    }
    return writers.get(column.kind, lambda text: encode_basestring_ascii(str(text)))


def as_json(table: Table) -> str:
    """One array, with an object on each line."""
    keys = (encode_basestring_ascii(column.name).replace("%", "%%") for column in table.columns)
    line = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    rows = ",\n".join([line % row for row in zip(*_columns(table, _json_writer, "null"), strict=True)])
    return f"[\n{rows}\n]\n" if rows else "[]\n"


def _plain_writer(column: Column) -> Callable[[Any], str]:
    if column.kind in NUMERIC:
        return lambda number: str(tidy(number))
    writers: dict[str, Callable[[Any], str]] = {
        "flag": lambda flag: "yes" if flag else "no",
        "list": listed,
        "time": iso,
        "day": date.isoformat,
    }
    return writers.get(column.kind, str)


def _csv_writer(column: Column) -> Callable[[Any], str]:
    return (lambda text: inert(str(text))) if column.kind == "text" else _plain_writer(column)


def as_csv(table: Table) -> str:
    text = io.StringIO()
    sheet = csv.writer(text, lineterminator="\n")
    sheet.writerow(inert(column.name) for column in table.columns)
    # A bare carriage return would not be quoted, and would start a new row in a spreadsheet.
    one_end = cache(lambda cell: cell.replace("\r\n", "\n").replace("\r", "\n"))
    sheet.writerows(zip(*(map(one_end, cells) for cells in _columns(table, _csv_writer, "")), strict=True))
    return text.getvalue()


def _terminal_writer(column: Column) -> Callable[[Any], str]:
    if column.kind == "money":
        return lambda dollars: f"{round(dollars, 2) + 0:,.2f}"
    if column.kind in NUMERIC:
        return lambda number: f"{tidy(round(number, 3)):,}"
    if column.kind == "text":
        # Control characters in a name would otherwise reach the terminal.
        return lambda text: "".join(letter if letter.isprintable() else " " for letter in str(text))
    return _plain_writer(column)


def as_text(table: Table) -> str:
    cells = _columns(table, _terminal_writer, "") or [[] for _ in table.columns]
    padded = []
    for column, texts in zip(table.columns, cells, strict=True):
        width = max(map(len, (column.name, *texts)))
        rule = "-" * (len(column.name) if column is table.columns[-1] else width)
        align = str.rjust if column.kind in NUMERIC else str.ljust
        padded.append([align(text, width) for text in (column.name, rule, *texts)])
    lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return "\n".join(lines if table.rows else [*lines, "(no rows)"]) + "\n"
