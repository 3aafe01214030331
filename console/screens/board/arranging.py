"""Which resources the Board shows, and in what order."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from console.state.board_lines import Cell, CellStatus, Line
from models.hours import hour_ending
from models.schedules import schedule_label
from models.table import Column, Table

_ORDINARY = 7
_WORDS = {"capped": " capped", "escaped": " failed", "alarm": "no usable schedule"}


class Moment(NamedTuple):
    current: int | None  # the position of the hour in progress
    changed: Collection[str]  # the resources that the last run changed, or that have changed since

    def soon(self, line: Line, status: CellStatus) -> bool:
        """In this hour or the next."""
        if status not in line.states or self.current is None or not line.committed:
            return False
        return any(cell and cell.status == status for cell in line.cells[self.current : self.current + 2])

    def urgency(self, line: Line) -> int:
        """The lower, the sooner a dispatcher should look."""
        states = line.states
        if "waiting" in states:
            return 0
        if "alarm" in states:
            return 1
        if not line.committed:
            return 6 if "capped" in states or "escaped" in states else _ORDINARY + 1
        if self.soon(line, "escaped"):
            return 2
        if self.current is not None and (self.current in line.capped_hours) != (self.current + 1 in line.capped_hours):
            return 3 if self.current + 1 in line.capped_hours else 4  # capping that is about to begin comes first
        if self.soon(line, "capped"):
            return 4
        return 5 if "capped" in states or "escaped" in states else _ORDINARY


def _first_waiting(line: Line) -> int:
    waiting = (at for at, cell in enumerate(line.cells) if cell and cell.state == "waiting")
    return next(waiting) if "waiting" in line.states else 0


SHOWS: dict[str, Callable[[Line, Moment], object]] = {
    "All resources": lambda line, moment: True,
    "Needs attention": lambda line, moment: moment.urgency(line) < _ORDINARY,
    "Capped now or next": lambda line, moment: moment.soon(line, "capped"),
    "Capped in any hour": lambda line, moment: "capped" in line.states,
    "Failed, still on price": lambda line, moment: "escaped" in line.states,
    "Waiting for approval": lambda line, moment: "waiting" in line.states,
    "With refused offers": lambda line, moment: line.refused,
    "Recently changed": lambda line, moment: line.resource.resource in moment.changed,
    "Committed": lambda line, moment: line.committed,
    "Dual fuel": lambda line, moment: line.resource.dual_fuel,
}

ORDERS: dict[str, Callable[[Line, Moment], Any]] = {
    "Exceptions first": lambda line, moment: (
        moment.urgency(line),
        _first_waiting(line),
        line.resource.resource not in moment.changed,
    ),
    "By name": lambda line, moment: 0,
    "By owner": lambda line, moment: (line.resource.owner or "").casefold(),
    "By zone": lambda line, moment: (line.resource.zone or "").casefold(),
    "By capped hours": lambda line, moment: -len(line.capped_hours),
}


class Choice(NamedTuple):
    words: list[str]
    zone: str | None
    owner: str | None
    show: str
    order: str
    only: frozenset[str] | None

    def arrange(self, lines: list[Line], moment: Moment) -> list[Line]:
        """`lines` are in order of name, which breaks ties."""
        if self.only is not None:
            lines = [line for line in lines if line.resource.resource in self.only]
        for word in self.words:
            lines = [line for line in lines if word in line.searched]
        if self.zone:
            lines = [line for line in lines if line.resource.zone == self.zone]
        if self.owner:
            lines = [line for line in lines if line.resource.owner == self.owner]
        shows, order = SHOWS[self.show], ORDERS[self.order]
        return sorted((line for line in lines if shows(line, moment)), key=lambda line: order(line, moment))


def as_table(lines: list[Line], hours: range) -> Table:
    """For a spreadsheet, with words in place of marks."""
    columns = [Column("resource", "Resource"), Column("owner", "Owner"), Column("zone", "Zone")]
    columns.append(Column("committed", "Committed", "flag"))
    columns += [Column(f"he{hour_ending(hour)}", f"HE {hour_ending(hour)}") for hour in hours]
    texts: dict[Cell | None, str] = {
        cell: ("" if cell.schedule is None else schedule_label(cell.schedule))
        + _WORDS.get(cell.status, "")
        + (" waiting" if cell.state == "waiting" else "")
        for cell in {cell for line in lines for cell in line.cells}
        if cell
    }
    rows = [
        (line.resource.resource, line.resource.owner, line.resource.zone, line.committed, *map(texts.get, line.cells))
        for line in lines
    ]
    return Table(columns, rows)
