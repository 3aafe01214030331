"""From the text in a column to values. Each distinct text is read once."""

import re
import unicodedata
from collections.abc import Sequence
from math import inf
from operator import itemgetter
from typing import Any

from services.intake import bounds
from services.intake.faults import CellError, quoted
from services.intake.layouts.columns import Column, squeezed
from services.intake.values.conventions import Conventions
from services.intake.values.numbers import plain_numbers, read_number
from services.intake.values.times import read_day, read_time

UNSAVED_FORMULA = "#UNSAVED!"
NESTED_VALUE = "#NESTED!"
_NO_VALUE = {
    UNSAVED_FORMULA: "The cell's formula has no saved result. Open the workbook in Excel and save it again.",
    NESTED_VALUE: "A list or an object stands where one value is wanted.",
}
"""What the workbook and JSON readers put in a cell that has no text, and why it cannot be read."""

_EXCEL_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"))
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "1,0", "1.00"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "0,0", "0.00"), False),
}
_SYNONYMS = {
    "dayahead": "da",
    "realtime": "rt",
    "passed": "pass",
    "failed": "fail",
    "approved": "approve",
    "denied": "deny",
    "synchronizedreserve": "syncreserve",
}
_SCIENTIFIC = re.compile(r"([1-9])(?:[.,]([0-9]+))?[eE]\+([0-9]{2,3})")
_PLAIN_NAME = re.compile(rf"(?![0-9.,]+[eE]\+)[0-9A-Za-z][ -~]{{0,{bounds.NAME_LENGTH - 1}}}(?<! )")
_INVISIBLE = {0xA0: " ", 0x202F: " ", **dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060))}


def bare(text: str) -> str:
    """A cell without padding, invisible marks, or the wrapping that keeps a spreadsheet from reading it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1].strip()
    return text[1:] if text.startswith("'") and re.match(r"'+[-=+@]", text) else text


def _whole_id(text: str, digits: str, length: int) -> str:
    """An id that was saved as 2.155501234E+09 still has every digit. One saved as 2.16E+09 could be any of millions."""
    if len(digits) < length:
        raise CellError(
            f"A spreadsheet has rounded this id to {quoted(text)}, and its digits are lost. "
            "Use the file as it was downloaded, or open it with this column as text."
        )
    return text if digits[length:].strip("0") else digits[:length]


def _read_text(text: str, column: Column) -> str:
    longest = bounds.NAME_LENGTH if column.kind == "name" else bounds.TEXT_LENGTH
    if len(text) > longest:
        raise CellError(f"{quoted(text)} is longer than {longest:,} characters.")
    if not text.isprintable():
        text = re.sub(r"\r\n?", "\n", text)
        if column.kind == "name" and "\n" in text:
            raise CellError(f"{quoted(text)} has a line break in it. Is a quotation mark out of place?")
        if re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
            raise CellError(f"{quoted(text)} has a control character in it.")
    if column.kind == "name" and (number := _SCIENTIFIC.fullmatch(text)):
        return _whole_id(text, digits=number[1] + (number[2] or ""), length=int(number[3]) + 1)
    if column.serial:
        return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)
    return text.upper() if text.upper() in column.words else text


def _read_keyword(text: str, words: tuple[str, ...]) -> str:
    wanted = squeezed(text)
    for word in words:
        if squeezed(word) == _SYNONYMS.get(wanted, wanted):
            return word
    raise CellError(f"{quoted(text)} is not {', '.join(words[:-1])} or {words[-1]}.")


def _read_amount(text: str, column: Column, conventions: Conventions) -> float:
    value = read_number(text, conventions.decimal_mark if conventions.decimal_commas else None, column.unit)
    if not column.low <= value <= column.high:
        allowed = f"{column.low:g} or more" if column.high == inf else f"from {column.low:g} to {column.high:g}"
        raise CellError(f"{quoted(text)} is not possible here: it must be {allowed}.")
    if column.kind == "number":
        return value
    if not value.is_integer() or abs(value) > bounds.LARGEST_WHOLE:
        raise CellError(f"{quoted(text)} is not a {'schedule' if 'schedule' in column.name else 'whole'} number.")
    return int(value)


def read_cell(text: str, column: Column, conventions: Conventions) -> Any:
    """The value of a cell that is bare and not blank."""
    if text in _EXCEL_ERRORS:
        raise CellError(f"The cell holds the spreadsheet error {text}.")
    if text in _NO_VALUE:
        raise CellError(_NO_VALUE[text])
    match column.kind:
        case "number" | "whole":
            return _read_amount(text, column, conventions)
        case "time" | "utc":
            return read_time(conventions.from_1900(text), conventions.date_order, utc=column.kind == "utc")
        case "day":
            return read_day(conventions.from_1900(text), conventions.date_order)
        case "keyword":
            return _read_keyword(text, column.words)
        case "flag":
            if text.lower() not in _FLAGS:
                raise CellError(f"{quoted(text)} is not yes or no.")
            return _FLAGS[text.lower()]
        case _:
            return _read_text(text, column)


class ColumnReader:
    """Reads one column of one file, chunk after chunk."""

    def __init__(self, column: Column, default: Any, conventions: Conventions) -> None:
        self._column = column
        self._default = default
        self._conventions = conventions
        self._values: dict[str, Any] = {}
        self._wrong: dict[str, str] = {}

    def read(self, cells: Sequence[str]) -> tuple[list[Any], list[tuple[int, str]]]:
        """The values, with None for a cell that cannot be read; and those cells' positions, with the reason."""
        known = self._values
        look_up = itemgetter(*cells, cells[0])  # twice as quick as map; the extra key keeps it a tuple for one row
        try:
            values = list(look_up(known))
        except KeyError:
            if len(known) > bounds.CACHED_VALUES:
                known.clear()
            self._learn(set(cells).difference(known))
            values = list(look_up(known))
        values.pop()
        if not self._wrong:
            return values, []
        return values, [(at, self._wrong[text]) for at, text in enumerate(cells) if text in self._wrong]

    def _learn(self, texts: set[str]) -> None:
        filled = list(filter(None, texts))
        if plain := self._all_plain(filled):
            self._values.update(zip(filled, plain, strict=True))
            texts &= {""}
        for text in texts:
            try:
                self._values[text] = self._read(bare(text))
            except CellError as error:
                self._values[text] = None
                self._wrong[text] = str(error)

    def _all_plain(self, texts: list[str]) -> Sequence[Any] | None:
        """The values of many cells at once, where none needs a closer look."""
        column = self._column
        if column.kind == "number" and not self._conventions.decimal_commas:
            numbers = plain_numbers(texts)
            return numbers if numbers and column.low <= min(numbers) and max(numbers) <= column.high else None
        if column.kind == "name" and not (column.words or column.serial):
            return texts if all(map(_PLAIN_NAME.fullmatch, texts)) else None
        return None

    def _read(self, text: str) -> Any:
        if text:
            return read_cell(text, self._column, self._conventions)
        if self._column.required:
            raise CellError("The cell is blank, but a value is required.")
        return self._default
