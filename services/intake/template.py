"""A blank workbook with a sheet for each table, and each column explained."""

import io
from collections.abc import Iterable
from os import PathLike
from os.path import isdir
from pathlib import Path
from typing import Any

from models.errors import BadInputError, OfferdeskError
from services.intake.layouts.case_tables import REQUIRED_TABLES, TABLES
from services.intake.layouts.columns import Column, Layout

_FORMATS = {"name": "@", "text": "@", "day": "yyyy-mm-dd", "time": "yyyy-mm-dd hh:mm"}
_TAKES = {"name": "text", "text": "text", "whole": "a whole number", "day": "a date", "time": "a date and time"}
_WIDTHS = {"name": 18, "text": 40, "time": 18, "day": 12}
_INTRODUCTION = (
    "Fill in one sheet for each table. A case needs resources and offers; the others may stay empty or be deleted.",
    "Dark headers are required columns. Select a cell to see what its column takes.",
    "Times are Eastern. For the hour that repeats in autumn, add the offset: 2026-11-01T01:00-05:00.",
)


def _choices(column: Column) -> tuple[str, ...]:
    return {"flag": ("yes", "no"), "keyword": column.words}.get(column.kind, ())


def takes(layout: Layout, column: Column) -> str:
    """What may be written in a column, and what a blank stands for."""
    text = ", ".join(_choices(column)) or _TAKES.get(column.kind, "a number")
    unit = {"h": "hours", "share": ""}.get(column.unit, column.unit)
    default = {True: "yes", False: "no"}.get(blank := layout.default(column), blank)
    return text + (f", in {unit}" if unit else "") + (f" (blank: {default})" if default else "")


def _style_header(cells: Iterable[Any], strong: Iterable[bool]) -> None:
    from openpyxl.styles import Font, PatternFill

    for cell, dark in zip(cells, strong, strict=True):
        cell.font = Font(bold=True, color="FFFFFF" if dark else "000000")
        cell.fill = PatternFill("solid", fgColor="404040" if dark else "E4E4E4")


def _add_table(workbook: Any, layout: Layout) -> None:
    from openpyxl.worksheet.datavalidation import DataValidation

    sheet = workbook.create_sheet(layout.name)
    sheet.append(list(layout.named))
    sheet.freeze_panes = "A2"
    _style_header(sheet[1], (column.required for column in layout.columns))
    for cell, column in zip(sheet[1], layout.columns, strict=True):
        letter = cell.column_letter
        sheet.column_dimensions[letter].width = max(len(column.name) + 3, _WIDTHS.get(column.kind, 10))
        # As text, a name like 007 keeps its zeros.
        sheet.column_dimensions[letter].number_format = _FORMATS.get(column.kind, "General")
        rule = DataValidation(allow_blank=True, showInputMessage=True, promptTitle=column.name)
        rule.prompt = f"{column.help} Takes {takes(layout, column)}."
        if choices := _choices(column):
            rule.type, rule.formula1 = "list", f'"{",".join(choices)}"'
        rule.add(f"{letter}1:{letter}1048576")
        sheet.add_data_validation(rule)


def _explain(sheet: Any) -> None:
    from openpyxl.styles import Font

    sheet.title = "About"
    for sentence in (*_INTRODUCTION, None):
        sheet.append([sentence])
    sheet.append(["table", "column", "required", "meaning", "takes"])
    _style_header(sheet[sheet.max_row], [True] * 5)
    sheet.freeze_panes = f"A{sheet.max_row + 1}"
    for layout in TABLES.values():
        sheet.append([layout.name, None, "yes" if layout.name in REQUIRED_TABLES else None, layout.help])
        for cell in sheet[sheet.max_row]:
            cell.font = Font(bold=True)
        for column in layout.columns:
            sheet.append(
                [layout.name, column.name, "yes" if column.required else None, column.help, takes(layout, column)]
            )
    for letter, width in zip("ABCDE", (16, 20, 10, 80, 80), strict=True):
        sheet.column_dimensions[letter].width = width


def write_template(path: str | PathLike[str]) -> None:
    """Never over an existing file, which may be a template that someone has filled in."""
    from openpyxl import Workbook

    if Path(path).suffix.casefold() != ".xlsx":
        raise BadInputError(f"The template is an Excel workbook, so its name must end in .xlsx: {path}")
    workbook = Workbook()
    _explain(workbook.active)
    for layout in TABLES.values():
        _add_table(workbook, layout)
    content = io.BytesIO()
    workbook.save(content)
    try:
        with Path(path).open("xb") as file:
            file.write(content.getvalue())
    except OSError as error:
        if isinstance(error, FileExistsError) or isdir(path):  # noqa: PTH112 - Windows denies permission to a folder
            raise BadInputError(f"{path} already exists. Choose another name, or delete it first.") from None
        kind = BadInputError if isinstance(error, FileNotFoundError | NotADirectoryError) else OfferdeskError
        raise kind(f"Could not write {path}: {error.strerror}.") from None
