"""The Board's lines: what each cell says, worked out off the window's thread and only for resources that changed."""

from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

from models.decisions import Choice, Judgement, Status
from models.facts import OfferRow, Resource
from models.hours import HOUR, Instant
from models.schedules import schedule_label
from services.rules import OperatingDay, requested_hours

MARKS = {"capped": "▼", "escaped": "!", "waiting": "?", "alarm": "×"}


class Cell(NamedTuple):
    schedule: int | None
    state: str  # normal, capped, escaped, or alarm where it is committed with no usable schedule
    committed: bool  # if not, it shows the day-ahead choice
    waiting: bool
    text: str


class Line(NamedTuple):
    resource: Resource
    cells: tuple[Cell | None, ...]
    states: frozenset[str]  # of its cells, with `waiting`
    committed: bool
    refused: int
    searched: str


class Lines(NamedTuple):
    by_name: dict[str, Line]
    waiting: list[Judgement]
    """Fuel-switch requests with hours still to come."""
    refused: int

    def count(self, hours: range, hour: Instant, state: str = "capped") -> set[str]:
        """The resources that are committed in an hour, and in a state."""
        if hour not in hours:
            return set()
        at = hours.index(hour)
        return {
            name
            for name, line in self.by_name.items()
            if state in line.states and line.committed and (cell := line.cells[at]) and cell.state == state
        }


@cache
def _cell(schedule: int | None, state: str, committed: bool, waiting: bool) -> Cell:
    text = "" if schedule is None else schedule_label(schedule)
    return Cell(
        schedule, state, committed, waiting, text + MARKS.get(state, "") + (MARKS["waiting"] if waiting else "")
    )


def state_of(decision: Status | Choice) -> str:
    if decision.schedule is None:
        return "alarm"
    return "capped" if decision.capped else "escaped" if decision.escaped else "normal"


def _line(view: OperatingDay, resource: Resource, basis: object, waiting: frozenset[int], refused: int) -> Line:
    name, start = resource.resource, view.hours.start
    cells: list[Cell | None] = [None] * len(view.hours)
    if isinstance(basis, Choice):
        cell = _cell(basis.schedule, state_of(basis), False, False)
        cells = [cell if offer else None for offer in view.offers(name, basis.at).hourly(basis.schedule)]
    statuses = view.statuses(name)
    for status in statuses:
        cells[(status.hour - start) // HOUR] = _cell(status.schedule, state_of(status), True, False)
    for at in waiting:
        cells[at] = _cell(*(cells[at] or _cell(None, "normal", False, False))[:3], True)
    states = frozenset({cell.state for cell in set(cells) if cell} | ({"waiting"} if waiting else set()))
    about = (name, resource.owner, resource.parent, resource.zone, resource.technology, resource.kind.replace("_", " "))
    return Line(resource, tuple(cells), states, bool(statuses), refused, " ".join(filter(None, about)).casefold())


class LineMaker:
    """For the successive views of one day. A line that has not changed is the identical object."""

    def __init__(self) -> None:
        self._made: dict[str, tuple[object, frozenset[int], Line]] = {}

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
            basis = view.statuses(name) or view.selection(name)
            waiting, count, old = hours_waiting.get(name, none), refused.get(name, 0), self._made.get(name)
            if old and old[0] is basis and old[1] == waiting and old[2].refused == count and old[2][0] is resource:
                made[name] = old
            else:
                line = _line(view, resource, basis, waiting, count)
                made[name] = (basis, waiting, old[2] if old and old[2] == line else line)
        self._made = made
        return Lines({name: each[2] for name, each in made.items()}, requests, refused.total())
