"""Which resources the Board shows, and in what order."""

from collections import Counter
from collections.abc import Callable, Collection
from enum import IntEnum, auto
from typing import Any, NamedTuple

from console.state.board_lines import Cell, CellStatus, Line
from console.widgets.hour_marks import Total
from models.hours import hour_ending
from models.schedules import schedule_label
from models.table import Column, Table

BREACHING = "Breaching a limit"
_WORDS = {"capped": " capped", "escaped": " failed", "alarm": "no usable schedule"}
_GW_FROM = 9999.5
"""Five digits do not fit over an hour."""


class Rank(IntEnum):
    """The order in which a dispatcher should look."""

    WAITING = auto()
    NO_OFFER = auto()
    CAPPED_NOW = auto()
    FAILED_ON_PRICE = auto()
    CAPPED_NEXT = auto()
    ANOTHER_HOUR = auto()
    DAY_AHEAD_ONLY = auto()
    COMMITTED = auto()
    IDLE = auto()


class Moment(NamedTuple):
    current: int | None  # the position of the hour in progress
    changed: Collection[str]  # the resources that have moved lately
    breaching: Collection[str]  # those with a schedule that is less flexible than its limits

    def within(self, line: Line, status: CellStatus, hours: int) -> bool:
        """In so many hours from the one in progress. On a day that is not in progress, in any."""
        if status not in line.states or not line.committed:
            return False
        cells = line.cells if self.current is None else line.cells[self.current : self.current + hours]
        return any(cell and cell.status == status for cell in cells)

    def needs_attention(self, line: Line) -> bool:
        """Someone may have to act. Capping is the rules at work, and needs no one."""
        return (
            "waiting" in line.states or self.within(line, "alarm", len(line.cells)) or self.within(line, "escaped", 2)
        )

    def capped_from_next(self, line: Line) -> bool:
        now = self.current
        return now is not None and now + 1 in line.capped_hours and now not in line.capped_hours

    def rank(self, line: Line) -> Rank:
        marked = "capped" in line.states or "escaped" in line.states or "alarm" in line.states
        if "waiting" in line.states:
            return Rank.WAITING
        if not line.committed:
            return Rank.DAY_AHEAD_ONLY if marked else Rank.IDLE
        if not marked:
            return Rank.COMMITTED
        if self.within(line, "alarm", len(line.cells)):
            return Rank.NO_OFFER
        if self.within(line, "capped", 1):
            return Rank.CAPPED_NOW
        if self.within(line, "escaped", 2):
            return Rank.FAILED_ON_PRICE
        return Rank.CAPPED_NEXT if self.within(line, "capped", 2) else Rank.ANOTHER_HOUR

    def mw(self, line: Line) -> float:
        now = None if self.current is None else line.mw[self.current]
        return line.most_mw if now is None else now

    def telling_hour(self, line: Line) -> int:
        """Where to look first: the hour in progress, unless the line has something to show only in another."""
        now = self.current or 0

        def interest(position: int) -> tuple[bool, bool, bool, int]:
            cell = line.cells[position]
            return cell is None, cell is None or cell.state == "normal", position < now, abs(position - now)

        return min(range(len(line.cells)), key=interest)


def _first_waiting(line: Line) -> int:
    waiting = (position for position, cell in enumerate(line.cells) if cell and cell.state == "waiting")
    return next(waiting) if "waiting" in line.states else 0


SHOWS: dict[str, Callable[[Line, Moment], object]] = {
    "All resources": lambda line, moment: True,
    "Needs attention": lambda line, moment: moment.needs_attention(line),
    "Capped now": lambda line, moment: moment.current in line.capped_hours,
    "Capped from next hour": lambda line, moment: moment.capped_from_next(line),
    "Capped now or next": lambda line, moment: moment.current is not None and moment.within(line, "capped", 2),
    "Capped in any hour": lambda line, moment: "capped" in line.states,
    "Failed, still on price": lambda line, moment: "escaped" in line.states,
    "Waiting for approval": lambda line, moment: "waiting" in line.states,
    "With refused offers": lambda line, moment: line.refused,
    BREACHING: lambda line, moment: line.name in moment.breaching,
    "Recently changed": lambda line, moment: line.name in moment.changed,
    "Committed": lambda line, moment: line.committed,
    "Dual fuel": lambda line, moment: line.resource.dual_fuel,
}

ORDERS: dict[str, Callable[[Line, Moment], Any]] = {
    "Capped now first": lambda line, moment: (moment.rank(line), _first_waiting(line), -moment.mw(line)),
    "By name": lambda line, moment: 0,
    "By MW": lambda line, moment: -moment.mw(line),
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
            lines = [line for line in lines if line.name in self.only]
        for word in self.words:
            lines = [line for line in lines if word in line.searched]
        if self.zone:
            lines = [line for line in lines if line.resource.zone == self.zone]
        if self.owner:
            lines = [line for line in lines if line.resource.owner == self.owner]
        shows, order = SHOWS[self.show], ORDERS[self.order]
        return sorted((line for line in lines if shows(line, moment)), key=lambda line: order(line, moment))


def held_still(shown: list[Line], arranged: list[Line], by_name: dict[str, Line]) -> list[Line]:
    """The rows on show, brought up to date where they stand, and after them any that have come to match."""
    kept = {line.name: by_name[line.name] for line in shown if line.name in by_name}
    return [*kept.values(), *(line for line in arranged if line.name not in kept)]


def capped_totals(lines: list[Line], hours: int) -> list[Total]:
    """How many of these are capped in each hour, and their MW."""
    counts, mw = Counter[int](), [0.0] * hours
    for line in lines:
        if line.capped_hours:
            counts.update(line.capped_hours)
            for position in line.capped_hours:
                mw[position] += line.mw[position] or 0.0
    counted = Total(caption="capped", texts=[f"{counts[position]:,}" for position in range(hours)])
    if max(mw) < _GW_FROM:
        return [counted, Total(caption="capped MW", texts=[f"{each:,.0f}" for each in mw])]
    return [counted, Total(caption="capped GW", texts=[f"{each / 1000:.1f}" for each in mw])]


def as_table(lines: list[Line], hours: range) -> Table:
    """For a spreadsheet, with words in place of marks."""
    endings = [hour_ending(hour) for hour in hours]
    columns = [Column("resource", "Resource"), Column("owner", "Owner"), Column("zone", "Zone")]
    columns.append(Column("committed", "Committed", "flag"))
    columns += [Column(f"he{ending}", f"HE {ending}") for ending in endings]
    columns += [Column(f"mw{ending}", f"HE {ending}", "number", "MW") for ending in endings]
    texts: dict[Cell | None, str] = {
        cell: ("" if cell.schedule is None else schedule_label(cell.schedule))
        + _WORDS.get(cell.status, "")
        + (" waiting" if cell.state == "waiting" else "")
        for cell in {cell for line in lines for cell in line.cells}
        if cell
    }
    rows = [
        (line.name, line.resource.owner, line.resource.zone, line.committed, *map(texts.get, line.cells), *line.mw)
        for line in lines
    ]
    return Table(columns, rows)
