"""A table as an Excel workbook."""

import io
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from models.errors import BadInputError
from models.hours import iso
from models.table import ColumnKind, Table
from services.exports.text import NUMERIC, listed, tidy

_MOST_ROWS = 1_048_575
_WIDEST = 80


def _value(value: Any, kind: ColumnKind) -> Any:
    if value is None or kind in ("flag", "day"):
        return value
    if kind in NUMERIC:
        return tidy(value)
    # Excel's dates have no offset, which would make the two HE 2 of autumn one hour.
    text = iso(value) if kind == "time" else listed(value) if kind == "list" else str(value)
    return ILLEGAL_CHARACTERS_RE.sub(" ", text)


def as_workbook(table: Table) -> bytes:
    if len(table.rows) > _MOST_ROWS:
        raise BadInputError(f"A worksheet holds {_MOST_ROWS:,} rows, and this has {len(table.rows):,}. Use CSV.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Offerdesk")
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    kinds = [column.kind for column in table.columns]
    rows = [list(map(_value, row, kinds)) for row in table.rows]
    for at, column in enumerate(table.columns):
        width = max(len(str(value or "")) for value in (column.name, *(row[at] for row in rows[:500])))
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(width + 4, _WIDEST)

    def cell(value: Any, kind: ColumnKind | Literal["heading"]) -> Any:
        is_text = isinstance(value, str)
        if value is None or not (kind in ("money", "heading") or (is_text and value.startswith(("=", "#")))):
            return value
        written = WriteOnlyCell(sheet, value)
        if is_text:
            written.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error
        if kind == "money":
            written.number_format = "#,##0.00"
        elif kind == "heading":
            written.font = Font(bold=True)
        return written

    sheet.append([cell(column.name, "heading") for column in table.columns])
    for row in rows:
        sheet.append(list(map(cell, row, kinds)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
