"""Reading files into facts: all of them, or none."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from models.errors import Fault, UnreadableError
from models.facts import Facts
from models.progress import Progress, silent
from services.collector import paused_collector
from services.intake import bounds
from services.intake.checks.duplicates import settle_duplicates, settle_masked
from services.intake.checks.unknown_names import check_names
from services.intake.containers.delimited import delimited_sheet
from services.intake.containers.encodings import encoding_of
from services.intake.containers.file_kinds import form_of
from services.intake.containers.messages import message_in, message_in_xml, web_page_in
from services.intake.containers.sheets import Sheet
from services.intake.containers.sources import Source, is_workbook, open_zip, printable, sources_at, sources_in
from services.intake.faults import FileError, NotATableError, Notes
from services.intake.feeds.data_miner import DataMiner
from services.intake.feeds.gateway import read_gateway
from services.intake.feeds.gridstatus import gridstatus_prices
from services.intake.feeds.postings import Postings, are_postings
from services.intake.feeds.unit_updates import spread_unit_updates
from services.intake.layouts import data_miner, gridstatus
from services.intake.layouts.case_tables import REQUIRED_TABLES, TABLES
from services.intake.layouts.columns import Layout, squeezed
from services.intake.layouts.names import names_data, tables_named_in
from services.intake.row_limit import check_row_limit
from services.intake.stored import NOTHING_STORED, Stored
from services.intake.tables.chunks import Chunk
from services.intake.tables.grid import Grid
from services.intake.tables.headers import find_header
from services.intake.tables.offer_terms import OfferReader
from services.intake.tables.records import case_records

Tick = Callable[[float, str], None]
"""Called with the share done of one file, and the name of what is being read."""

_READING_SHARE = 0.97  # the rest is for the checks across tables


class FileRead(NamedTuple):
    name: str
    size: int
    sha256: str


@dataclass
class Reading:
    facts: Facts
    warnings: list[Fault]
    files: list[FileRead]  # a zip or a workbook is one file
    tables: frozenset[str]  # those that were there, even if with no rows


def _part(tick: Tick, start: float, length: float) -> Tick:
    return lambda share, file: tick(start + length * share, file)


def _in_place_of_data(source: Source, said: str) -> Exception:
    """Someone's memo beside the tables is worth a warning. A message under a table's name is a failed download."""
    is_memo = source.file.casefold().endswith(".txt") and squeezed(source.stem) not in map(squeezed, TABLES)
    return FileError(said) if names_data(source.stem) and not is_memo else NotATableError(said)


class _Reader:
    def __init__(self, effective: date | None) -> None:
        self._effective = effective
        self.notes, self.facts = Notes(), Facts()
        self.files: list[FileRead] = []
        self.tables: set[str] = set()
        self.has_xml = False
        self.data_miner, self.postings = DataMiner(self.facts, self.notes), Postings(self.notes)
        self.file = ""  # the one in hand
        self._first_with: dict[str, str] = {}  # by SHA-256

    @contextmanager
    def _noting(self, file: str, must_be_a_table: bool = False) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            self.notes.fault(file, error.line, None, str(error))
        except NotATableError as error:
            (self.notes.fault if must_be_a_table else self.notes.warn)(file, None, None, str(error))

    def read_all(self, sources: list[Source], tick: Tick, depth: int = 0) -> None:
        total, done = sum(source.size for source in sources) or 1, 0
        for source in sources:
            self.file = source.file
            tick(done / total, source.file)
            with self._noting(source.file, source.asked_for):
                self._read(source, _part(tick, done / total, source.size / total), depth)
            done += source.size

    def _read(self, source: Source, tick: Tick, depth: int) -> None:
        file, data = source.file, source.load()
        if not depth:
            self.files.append(read := FileRead(name=file, size=len(data), sha256=hashlib.sha256(data).hexdigest()))
            # It is still read: after a file that changes a value, it would change it back.
            if (first := self._first_with.setdefault(read.sha256, file)) != file and data:
                self.notes.warn(file, None, None, f"It is a copy of {first}. Any submissions in it count again.")
        form = form_of(file, data)
        if form == "empty":
            raise (FileError if tables_named_in(source.stem) else NotATableError)("The file is empty.")
        if form == "zip":
            self._read_packed(source, data, tick, depth)
        elif said := web_page_in(data):
            raise FileError(said)
        elif said := message_in(data):
            raise _in_place_of_data(source, said)
        elif form == "xml":
            self._read_xml(source, data, lambda share: tick(share, file))
        elif form == "json":
            from services.intake.containers.json_rows import json_sheet

            text = data.decode(encoding_of(data, file, self.notes))
            del data
            sheet = json_sheet(text, file, source.stem, self.notes, lambda share: tick(share / 4, file))
            self._read_sheet(sheet, _part(tick, 1 / 4, 3 / 4))
        else:
            encoding = encoding_of(data, file, self.notes)
            self._read_sheet(delimited_sheet(data, encoding, file, source.stem), tick)

    def _read_xml(self, source: Source, data: bytes, progress: Callable[[float], None]) -> None:
        if are_postings(data):
            self.tables.add("conditions")
            self.postings.read(data, source.file, progress)
            return
        try:
            read_gateway(data, source.file, self.facts, self.notes, progress)
        except NotATableError:
            if said := message_in_xml(data):
                raise _in_place_of_data(source, said) from None
            raise
        self.has_xml = True

    def _read_packed(self, source: Source, data: bytes, tick: Tick, depth: int) -> None:
        archive = open_zip(data, source.file, self.notes)
        names = archive.namelist()
        if "mimetype" in names or "xl/workbook.bin" in names:
            raise FileError("This kind of spreadsheet cannot be read. Save it as .xlsx or .csv.")
        if is_workbook(archive):
            from services.intake.containers.workbook import check_parts, workbook_sheets

            check_parts(archive)
            sheets = list(workbook_sheets(data, source.file, source.stem, self.notes))
            for at, (place, open_sheet) in enumerate(sheets):
                tick(at / len(sheets), place)
                with self._noting(place):
                    if sheet := open_sheet():
                        self._read_sheet(sheet, _part(tick, at / len(sheets), 1 / len(sheets)))
        elif depth == bounds.ZIP_DEPTH:
            raise FileError(f"Zips are nested more than {bounds.ZIP_DEPTH} deep, which is the limit.")
        else:
            self.read_all(sources_in(archive, source.file, self.notes), tick, depth + 1)

    def _read_sheet(self, sheet: Sheet, tick: Tick) -> None:
        header = find_header(sheet, self.notes)
        if header is None:
            return
        table, grid = header.layout.name, Grid(sheet, header, self.notes)
        terms = OfferReader(grid)
        feeds: dict[Layout, Callable[[Chunk], list[Any]]] = {
            data_miner.OFFERS: partial(self.data_miner.offers, terms=terms),
            data_miner.PRICES: self.data_miner.prices,
            data_miner.METERED_LOAD: self.data_miner.load,
            data_miner.DEMAND_BIDS: self.data_miner.load,
            gridstatus.PRICES: gridstatus_prices,
        }
        records: Callable[[Chunk], list[Any]] = feeds.get(header.layout) or partial(
            case_records, terms=terms, effective=self._effective
        )
        self.tables.add(table)
        for rows in grid.rows(terms.split if table == "offers" else None):
            getattr(self.facts, table).extend(records(Chunk(grid, rows.lines, rows.cells, rows.packed)))
            tick(rows.done, sheet.file)


def _sources(paths: list[Path], notes: Notes) -> list[Source]:
    """Files go by their bare names, unless two have the same."""

    def found(notes: Notes, with_folder: bool) -> list[Source]:
        """A file that is named twice, however its folder is spelt, is read once."""
        every = (source for path in paths for source in sources_at(path, notes, with_folder))
        return list({(each.path.parent.resolve(), each.path.name): each for each in every if each.path}.values())

    names = [source.file for source in found(Notes(), False)]
    sources = found(notes, len(set(names)) < len(names))
    if len(sources) > bounds.FILES:
        notes.stop(printable(str(paths[0])), f"More than {bounds.FILES:,} files cannot be read at once.")
    return sources


def _read(given: list[Path], reader: _Reader, progress: Progress, stored: Stored) -> Reading:
    facts, notes = reader.facts, reader.notes
    sources = _sources(given, notes)
    check_row_limit(sources)
    reader.read_all(sources, lambda share, file: progress(share * _READING_SHARE, f"Reading {file}"))
    progress(_READING_SHARE, "Checking the tables against each other")
    reader.postings.add_to(facts)
    if not notes.faults:
        reader.data_miner.check_totals()
        if reader.has_xml:
            spread_unit_updates(facts, notes, stored)
    tables = frozenset((*reader.tables, *facts.counts()))
    settle_masked(facts, stored)
    settle_duplicates(facts, notes)
    notes.raise_faults()
    if not tables and not reader.has_xml:
        nothing = [Fault(printable(str(path)), None, None, "No table was found here.") for path in given]
        raise UnreadableError([*nothing, *notes.warnings()])
    check_names(facts, stored, notes)
    progress(1.0, "Read")
    return Reading(facts=facts, warnings=notes.warnings(), files=reader.files, tables=tables)


def read_paths(
    paths: Iterable[str | PathLike[str]],
    progress: Progress = silent,
    stored: Stored = NOTHING_STORED,
    effective: date | None = None,
) -> Reading:
    """Read files, folders, zips and workbooks, or raise UnreadableError with every fault.

    With `effective`, the undated rows of `resources` and `limits` are changes from that day.
    """
    given = list(dict.fromkeys(map(Path, paths)))
    reader = _Reader(effective)
    with suppress(MemoryError), paused_collector():
        return _read(given, reader, progress, stored)
    file = reader.file or printable(str(given[0]))
    del reader  # and with it the rows that filled the memory
    raise UnreadableError([Fault(file, None, None, "There is not enough memory to read it. Import it in parts.")])


def read_case(path: str | PathLike[str], progress: Progress = silent) -> Reading:
    """Read a whole case, which must have resources and offers."""
    reading = read_paths([path], progress)
    if missing := [table for table in REQUIRED_TABLES if table not in reading.tables]:
        there = f"It has: {', '.join(sorted(reading.tables))}."
        fault = partial(Fault, printable(str(path)), None, None)
        unread = [warning for warning in reading.warnings if warning.line is None]
        raise UnreadableError([*(fault(f"A case needs the {table} table. {there}") for table in missing), *unread])
    return reading
