"""Finding a sheet's header, the table that it holds, and which column is which."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from services.intake import bounds
from services.intake.containers.sheets import Row, Sheet
from services.intake.faults import FileError, NotATableError, Notes, quoted, suggestion
from services.intake.layouts import data_miner
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Column, Layout, squeezed
from services.intake.layouts.names import (
    feed_with,
    header_names,
    is_from_data_miner,
    known_headers,
    split_header,
    tables_named_in,
)

_UNITS = {
    "h": ("h", "hr", "hrs", "hour", "hours"),
    "$/h": ("$/h", "$/hr", "$/hour", "$"),
    "$/MWh": ("$/mwh", "$"),
    "$": ("$", "$/start"),
}
_EASTERN = ("ept", "et", "eastern")
# Passed over, such a column would turn hourly rows into daily ones.
_UNCLEAR_HOURS = ("hour", "hours", "hr", "hb", "hourbeginning", "fromhour", "starthour", "start", "begin", "fromtime")


class Header(NamedTuple):
    layout: Layout
    line: int
    cells: list[str]
    places: dict[str, int]  # of the columns that are read


def _missing(layout: Layout, present: Iterable[str]) -> list[str]:
    given = set(present)
    for stand_in, columns in (("he", ("from", "to")), ("from_he", ("from",)), ("to_he", ("to",))):
        if stand_in in given:
            given.update(columns)
    missing = [names[0] for names in layout.one_of if given.isdisjoint(names)]
    given.update(*layout.one_of)
    return missing + [column.name for column in layout.columns if column.required and column.name not in given]


def _best_fits(names: set[str], layouts: Iterable[Layout]) -> list[Layout]:
    """Of the tables whose required columns are all there, those that know the most of the header."""
    known = {layout: [layout.spellings[name] for name in names if name in layout.spellings] for layout in layouts}
    fits = {layout: len(columns) for layout, columns in known.items() if not _missing(layout, columns)}
    return [layout for layout, count in fits.items() if count == max(fits.values())]


def _layout_of(sheet: Sheet, names: set[str], notes: Notes) -> Layout | None:
    if feed := feed_with(names):
        return feed
    named = next(filter(None, map(tables_named_in, sheet.names)), [])
    exactly = len(named) == 1 and squeezed(named[0].name) in map(squeezed, sheet.names)
    if is_from_data_miner(names) and not _best_fits(names, named or TABLES.values()):
        read = ", ".join(data_miner.NAMES)
        raise (FileError if exactly else NotATableError)(
            f"This is a Data Miner feed that is not read. Those that are read: {read}."
        )
    if exactly:
        return named[0]
    if len(fits := _best_fits(names, named)) == 1:
        if re.search(r"(?<![a-z])(copy|old|backup|bak)(?![a-z])", sheet.names[0].casefold()):
            notes.warn(sheet.file, None, None, f"It is named like a spare copy, but was read as {fits[0].name}.")
        return fits[0]
    fits = _best_fits(names, TABLES.values())
    # Most of the header must be the table's own, or any report with a resource column would pass for the fleet.
    if len(fits) == 1 and len(names & fits[0].spellings.keys()) >= max(2, 0.75 * len(names)):
        message = f"No table is named {quoted(sheet.names[0])}. It was read as {quoted(fits[0].name)}, by its header."
        notes.warn(sheet.file, None, None, message)
        return fits[0]
    return next((layout for layout in named if len(names & layout.spellings.keys()) > 1), None)


def _unit_fits(remark: str, column: Column | None) -> bool:
    """A header's "(minutes)" or "(UTC)" changes what its cells mean, so only the column's own unit may stand there."""
    said = remark.casefold().replace(" ", "")
    if not said or said in ("required", "optional") or column is None:
        return True
    if column.kind in ("time", "utc"):
        return said in (_EASTERN if column.kind == "time" else ("utc",))
    return column.kind != "number" or said in _UNITS.get(column.unit, (column.unit.casefold(),))


def _place_columns(sheet: Sheet, layout: Layout, line: int, cells: list[str], notes: Notes) -> dict[str, int] | None:
    places: dict[str, int] = {}
    unknown: list[str] = []
    faults = len(notes.faults)
    for at, cell in enumerate(cells):
        spelling, remark = split_header(cell)
        name = layout.spellings.get(spelling)
        if name is None:
            unknown.append(cell.strip())
        elif name in places:
            notes.fault(sheet.file, line, name, f"Columns {places[name] + 1} and {at + 1} are both headed {name}.")
        else:
            places[name] = at
            if not _unit_fits(remark, column := layout.named.get(name)) and column:
                unit = "Eastern time, unless a cell has an offset" if column.kind == "time" else column.unit
                notes.fault(
                    sheet.file, line, name, f"The header says {quoted(remark)}, but the unit is {unit or 'none'}."
                )
    for name in _missing(layout, places):
        near = suggestion(name, unknown).replace("Did you mean", "Is it the one headed")
        notes.fault(sheet.file, line, name, f"The {layout.name} table needs this column, and it is missing.{near}")
    absent = [name for name in layout.named if name not in places]
    for cell in filter(None, unknown):
        shown = quoted(cell)[1:-1]
        if "from" in absent and squeezed(cell) in _UNCLEAR_HOURS and places.keys().isdisjoint(("he", "from_he")):
            notes.fault(sheet.file, line, shown, "Hours are read from columns named from and to, or hour_ending.")
        elif layout.name == "offers" and re.fullmatch(r"(mw|price|bid)(2[1-9]|[3-9][0-9])", squeezed(cell)):
            places[squeezed(cell)] = [text.strip() for text in cells].index(cell)
        else:
            near = suggestion(cell, absent) or suggestion(cell, layout.named)
            notes.warn(
                sheet.file, line, shown, f"The {layout.name} table has no such column, so it was not read.{near}"
            )
    return places if len(notes.faults) == faults else None


def find_header(sheet: Sheet, notes: Notes) -> Header | None:
    """None if the header has faults, which are noted."""
    line, cells = max(sheet.head, key=lambda row: known_headers(row.cells), default=Row(line=0, cells=[]))
    layout = _layout_of(sheet, header_names(cells), notes)
    if layout is None:
        near = suggestion(sheet.names[0], TABLES)
        raise NotATableError(f"No table is named {quoted(sheet.names[0])}, and no header shows which it is.{near}")
    if not cells:
        raise FileError(f"It is empty. The {layout.name} table needs at least its header.")
    if not known_headers(cells):
        wanted = ", ".join(_missing(layout, ()))
        raise FileError(f"No header was found. The {layout.name} table needs a row that names: {wanted}.", line)
    if any(cell.strip() for cell in cells[bounds.COLUMNS :]):
        raise FileError(f"The header has more than {bounds.COLUMNS} columns.", line)
    places = _place_columns(sheet, layout, line, cells, notes)
    return None if places is None else Header(layout=layout, line=line, cells=cells, places=places)
