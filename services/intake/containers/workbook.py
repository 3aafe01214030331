"""Excel workbooks: each sheet becomes a grid of text, which is then read like any other."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape

from services.intake import bounds
from services.intake.containers.sheets import Packing, Rows, Sheet, head_of, in_chunks
from services.intake.containers.sources import is_prose, printable
from services.intake.faults import FileError, Notes, megabytes
from services.intake.layouts.names import tables_named_in
from services.intake.values.cells import UNSAVED_FORMULA

_EXCEL_ROWS = 1 << 20
_EXCEL_DIGITS = 15
_DAY_ZERO = {1900: date(1899, 12, 31), 1904: date(1904, 1, 1)}  # of Excel's two calendars
_STRICT = b"purl.oclc.org/ooxml/spreadsheetml"
_BLOCK = 1 << 22
_OVERLAP = 1 << 14  # longer than Excel's longest formula
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}):([A-Z]{1,3}[0-9]{1,7})"')
_UNSAVED = re.compile(rb'<c r="([A-Z]{1,3}[0-9]{1,7})"([^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')


@contextmanager
def _excel_errors(line: int | None = None) -> Iterator[None]:
    """openpyxl lets through whatever its zip, XML and style code raise."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        if "Forbidden" in type(error.__cause__ or error).__name__:
            raise FileError("The workbook declares XML entities, which are refused.") from None
        raise FileError("The workbook is damaged. Open it in Excel and save it again.", line) from None


def _duration(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 0 else str(length)


def _number(value: float, shown: str) -> str:
    """A number that a spreadsheet may have rounded keeps the form that shows it, so that it cannot pass for an id."""
    if abs(value) >= 10**_EXCEL_DIGITS:
        return f"{value:.{_EXCEL_DIGITS - 1}E}"
    if (places := re.fullmatch(r"0\.?(0*)E\+00", shown)) and abs(value) >= 1e5:
        scientific = f"{value:.{len(places[1])}E}"
        if float(scientific) == value:
            return scientific
    text = repr(value).removesuffix(".0")
    return text if shown.strip("0") or not text.isdigit() else text.zfill(len(shown))  # 7, shown as 007


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return str(unescape(value or ""))  # Excel writes a carriage return as _x000D_
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min  # noqa: DTZ901
    elif isinstance(value, datetime) and value.year in _DAY_ZERO:  # 24:00 and beyond, in a cell formatted as a time
        value -= datetime.combine(_DAY_ZERO[value.year], time())
    if isinstance(value, timedelta):
        return _duration(value)
    if isinstance(value, datetime):  # Excel's fractions of a day land just short of the second
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(value)


class _Cells:
    """A worksheet's rows. openpyxl shows merged cells and unsaved formulas as blanks, so we look for them."""

    def __init__(self, worksheet: Any) -> None:
        self._worksheet = worksheet
        self._merged: dict[int, dict[int, int]] = {}  # first row, column: last row
        self._unsaved: dict[int, set[int]] = {}
        self._rows = 0
        self._line = 0
        worksheet.reset_dimensions()  # some programs write wrong ones, and rows beyond them would be lost
        with _excel_errors(), worksheet._get_source() as source:
            text = b""
            while block := source.read(_BLOCK):
                self._rows += block.count(b"row>")
                text = text[-_OVERLAP:] + block
                self._note_blanks(text)

    def _note_blanks(self, text: bytes) -> None:
        for first, last in _MERGED.findall(text):
            (top, column), (bottom, _) = coordinate_to_tuple(first.decode()), coordinate_to_tuple(last.decode())
            self._merged.setdefault(top, {})[column - 1] = bottom
        for place, attributes in _UNSAVED.findall(text) if b"<f" in text else ():
            if b't="str"' not in attributes:  # which is a result of ""
                row, column = coordinate_to_tuple(place.decode())
                self._unsaved.setdefault(row, set()).add(column - 1)

    def rows(self, after: int = 0) -> Iterator[tuple[int, list[str]]]:
        carried: dict[int, tuple[int, str]] = {}
        rows = islice(self._worksheet.iter_rows(), _EXCEL_ROWS)
        with _excel_errors():
            for line, row in enumerate(rows, 1):
                if not row:  # a million of them, where someone has formatted the sheet's last row
                    continue
                self._line = line
                cells = [_text(cell) for cell in row[: bounds.COLUMNS + 1]]
                shown = {column: text for column, (last, text) in carried.items() if line <= last and any(cells)}
                for column, text in {**shown, **dict.fromkeys(self._unsaved.get(line, ()), UNSAVED_FORMULA)}.items():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
                for column, last in self._merged.get(line, {}).items():
                    if line > after and column < len(cells):
                        carried[column] = last, cells[column]
                if line > after and any(cells):
                    yield line, cells

    def below(self, header: int, _: Packing | None) -> Iterator[Rows]:
        return in_chunks(self.rows(header), lambda: min(self._line / (self._rows + 1), 1.0))


def _sheet(worksheet: Any, file: str, names: tuple[str, ...]) -> Sheet | None:
    cells = _Cells(worksheet)
    head = head_of(cells.rows())
    from_1904 = worksheet.parent.epoch.year == 1904
    return (
        Sheet(file=file, names=names, head=head, below=cells.below, ragged=True, from_1904=from_1904) if head else None
    )


def check_parts(archive: ZipFile) -> None:
    for part in archive.infolist():
        if part.file_size > bounds.WORKBOOK_PART_BYTES and not part.filename.startswith("xl/worksheets/"):
            limit = megabytes(bounds.WORKBOOK_PART_BYTES)
            raise FileError(f"The workbook's texts or styles unpack to more than {limit}, which is the limit.")
    with _excel_errors():
        is_strict = "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml")
    if is_strict:
        raise FileError("This workbook was saved as Strict Open XML, which is not read. Save it as an Excel Workbook.")


def workbook_sheets(data: bytes, file: str, stem: str, notes: Notes) -> Iterator[tuple[str, "partial[Sheet | None]"]]:
    """Each sheet's name for faults, and how to open it. An empty one opens as None."""
    with _excel_errors(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that we do not use
        worksheets = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        ).worksheets
    for worksheet in worksheets:
        title = printable(worksheet.title)
        if is_prose(title) and not tables_named_in(title):
            continue
        place = f"{file}[{title}]"
        if worksheet.sheet_state != "visible" and tables_named_in(title):
            notes.warn(place, None, None, "The sheet is hidden in Excel, but it was read.")
        unnamed = len(worksheets) == 1 or re.fullmatch(r"sheet ?\d*", title.casefold())
        yield place, partial(_sheet, worksheet, place, (title, stem) if unnamed else (title,))
