"""A table as text, CSV, JSON or a workbook. Text stays text and numbers stay numbers in each."""

from pathlib import Path

from models.errors import BadInputError
from models.table import Table
from services.exports.files import write_atomically
from services.exports.text import as_csv, as_json, as_text, inert

__all__ = ["FORMATS", "as_csv", "as_json", "as_text", "inert", "render", "save", "write_atomically"]

FORMATS = ("table", "csv", "json", "xlsx")


def render(table: Table, form: str) -> str:
    """In any format but xlsx, which is not text."""
    return {"table": as_text, "csv": as_csv, "json": as_json}[form](table)


def save(table: Table, path: Path, form: str | None = None) -> None:
    """Write a file whole or not at all. Without `form`, the file's ending decides."""
    form = form or path.suffix.lower().removeprefix(".")
    if form not in FORMATS:
        raise BadInputError(f"{path}: end the name in .csv, .json or .xlsx.")
    if form == "xlsx":
        from services.exports.workbook import as_workbook

        write_atomically(path, as_workbook(table))
    else:
        text = render(table, form)
        # The mark makes Excel read a CSV file as UTF-8.
        write_atomically(path, text.encode("utf-8-sig" if form == "csv" and not text.isascii() else "utf-8"))
