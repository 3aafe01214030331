"""The Board's lines: what each cell says, worked out off the window's thread and only for resources that changed."""

from collections import Counter, defaultdict
from functools import cache
from typing import Literal, NamedTuple

from models.decisions import Choice, Judgement, Status
from models.facts import OfferRow, Resource
from models.hours import HOUR, NEVER, Instant
from models.schedules import schedule_label
from services.rules import Offers, OperatingDay, largest_offer, requested_hours

CellStatus = Literal["normal", "capped", "escaped", "alarm"]
"""`alarm` is committed with no usable schedule."""
CellState = CellStatus | Literal["waiting"]
MARKS: dict[CellState, str] = {"capped": "▾", "escaped": "!", "waiting": "?", "alarm": "×"}


class Cell(NamedTuple):
    schedule: int | None
    status: CellStatus
    solid: bool  # committed; if not, it shows the day-ahead choice
    state: CellState  # its status, unless a request for the hour is waiting
    text: str


class Line(NamedTuple):
    name: str
    resource: Resource
    cells: tuple[Cell | None, ...]
    mw: tuple[float | None, ...]  # the economic maximum behind each cell
    most_mw: float
    states: frozenset[CellState]  # of its cells
    committed: bool
    capped_hours: tuple[int, ...]  # as positions in the day, while committed
    refused: int
    searched: str


class Lines(NamedTuple):
    by_name: dict[str, Line]
    capped: list[int]
    """How many committed resources are capped in each hour."""
    waiting: list[Judgement]
    """Fuel-switch requests with hours still to come."""
    refused: int

    def newly_capped(self, position: int) -> int:
        """How many are capped in an hour that were not in the hour before."""
        return sum(
            position in line.capped_hours and position - 1 not in line.capped_hours for line in self.by_name.values()
        )


@cache
def cell_of(schedule: int | None, status: CellStatus, solid: bool = True, waiting: bool = False) -> Cell:
    text = ("" if schedule is None else schedule_label(schedule)) + MARKS.get(status, "")
    cell = Cell(schedule=schedule, status=status, solid=solid, state=status, text=text)
    return cell._replace(state="waiting", text=text + MARKS["waiting"]) if waiting else cell


def status_of(decision: Status | Choice) -> CellStatus:
    if decision.schedule is None:
        return "alarm"
    return "capped" if decision.capped else "escaped" if decision.escaped else "normal"


def _hourly_mw(view: OperatingDay, name: str, choices: dict[int, Choice], at: Instant) -> tuple[float | None, ...]:
    """Under each position's choice, on the offers at a time. Hours that repeat the one before are read once."""
    mw: list[float | None] = [None] * len(view.hours)
    turning = set(view.offers(name, at).turning_points())
    for position, choice in choices.items():
        if position not in turning and choices.get(position - 1) is choice:
            mw[position] = mw[position - 1]
        elif scheduled := view.scheduled(choice, view.hours[position], at):
            mw[position] = largest_offer(scheduled).eco_max
    return tuple(mw)


def _line(view: OperatingDay, resource: Resource, basis: object, waiting: frozenset[int], refused: int) -> Line:
    name, start = resource.resource, view.hours.start
    cells: list[Cell | None] = [None] * len(view.hours)
    statuses = view.statuses(name)
    if isinstance(basis, Choice):
        chosen = cell_of(basis.schedule, status_of(basis), solid=False)
        cells = [chosen if offer else None for offer in view.offers(name, basis.at).hourly(basis.schedule)]
        mw = _hourly_mw(view, name, {position: basis for position, cell in enumerate(cells) if cell}, basis.at)
    else:
        choices = {(status.hour - start) // HOUR: status.choice for status in statuses if status.choice}
        mw = _hourly_mw(view, name, choices, NEVER)
    for status in statuses:
        cells[(status.hour - start) // HOUR] = cell_of(status.schedule, status_of(status))
    for position in waiting:
        cell = cells[position] or cell_of(None, "normal", solid=False)
        cells[position] = cell_of(cell.schedule, cell.status, cell.solid, waiting=True)
    states = frozenset(state for cell in set(cells) if cell for state in (cell.status, cell.state))
    capped = tuple((status.hour - start) // HOUR for status in statuses if status.capped)
    about = (name, resource.owner, resource.parent, resource.zone, resource.technology, resource.kind.replace("_", " "))
    searched = " ".join(filter(None, about)).casefold()
    return Line(
        name=name,
        resource=resource,
        cells=tuple(cells),
        mw=mw,
        most_mw=max(filter(None, mw), default=0.0),
        states=states,
        committed=bool(statuses),
        capped_hours=capped,
        refused=refused,
        searched=searched,
    )


class _Made(NamedTuple):
    basis: object
    offers: Offers
    waiting: frozenset[int]
    line: Line


class LineMaker:
    """For the successive views of one day. A line that has not changed is the identical object."""

    def __init__(self) -> None:
        self._made: dict[str, _Made] = {}
        self._lines = Lines(by_name={}, capped=[], waiting=[], refused=0)

    def lines(self, view: OperatingDay, now: Instant) -> Lines:
        refused = Counter(each.row.resource for each in view.exceptions if each.outcome == "refused")
        requests, hours_waiting = [], defaultdict[str, frozenset[int]](frozenset)
        for each in view.exceptions:
            row = each.row if each.outcome == "needs_approval" else None
            if isinstance(row, OfferRow) and (hours := requested_hours(view.hours, row, now)):
                requests.append(each)
                hours_waiting[row.resource] |= set(hours)
        made, none = {}, frozenset[int]()
        for name, resource in view.resources.items():
            basis, offers = view.statuses(name) or view.selection(name), view.offers(name)
            waiting, count, old = hours_waiting.get(name, none), refused.get(name, 0), self._made.get(name)
            if (
                old
                and old.basis is basis
                and old.offers is offers
                and old.waiting == waiting
                and old.line.refused == count
                and old.line.resource is resource
            ):
                made[name] = old
            else:
                line = _line(view, resource, basis, waiting, count)
                line = old.line if old and old.line == line else line
                made[name] = _Made(basis=basis, offers=offers, waiting=waiting, line=line)
        self._made = made
        by_name, capped = {name: each.line for name, each in made.items()}, self._lines.capped
        if by_name == self._lines.by_name and capped:
            by_name = self._lines.by_name
        else:
            counts = Counter(position for line in by_name.values() for position in line.capped_hours)
            capped = [counts[position] for position in range(len(view.hours))]
        self._lines = Lines(by_name=by_name, capped=capped, waiting=requests, refused=refused.total())
        return self._lines
