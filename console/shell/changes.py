"""What the last run changed, and what has changed on the Board since it."""

from typing import NamedTuple

from PySide6.QtWidgets import QDialog, QWidget

from console.state.board_lines import Cell, Line, LineMaker
from console.state.feed import Day
from console.state.session import Session
from console.widgets.boxes import column, row
from console.widgets.table import TableView
from console.widgets.text import button, label
from models.facts import Facts
from models.hours import Instant, hour_ending, spoken, spoken_hours
from models.runs import Run
from models.schedules import schedule_name
from models.table import Column, Table
from services.jobs import JOBS, changes
from services.store import Store

_COLUMNS = (
    Column("resource", "Resource"),
    Column("hour", "Hour beginning", "time"),
    Column("hours", "Hours"),
    Column("when", "When"),
    Column("change", "Change"),
    Column("was", "Was"),
    Column("now", "Now"),
)


class _Row(NamedTuple):
    resource: str
    hour: Instant | None
    hours: str
    when: str
    change: str
    was: str | None
    now: str | None


class Changes(NamedTuple):
    run: Run
    in_run: list[_Row]
    since: list[_Row]

    @property
    def resources(self) -> frozenset[str]:
        return frozenset(each.resource for each in self.in_run + self.since)


def _said(cell: Cell | None) -> str:
    if cell is None or not cell.solid:
        return "not committed"
    if cell.schedule is None:
        return "no usable schedule"
    return schedule_name(cell.schedule) + {"capped": ", capped", "escaped": ", failed TPS"}.get(cell.status, "")


def _differences(hours: range, before: dict[str, Line], after: dict[str, Line]) -> list[_Row]:
    rows: list[_Row] = []
    for name, line in after.items():
        old = before[name].cells if name in before else (None,) * len(hours)
        if old != line.cells:
            moves: dict[tuple[str, str], list[Instant]] = {}
            for hour, was, now in zip(hours, map(_said, old), map(_said, line.cells), strict=True):
                if was != now:
                    moves.setdefault((was, now), []).append(hour)
            rows += [
                _Row(
                    resource=name,
                    hour=min(moved),
                    hours=spoken_hours(moved),
                    when="Since the run",
                    change="Changed",
                    was=was,
                    now=now,
                )
                for (was, now), moved in moves.items()
            ]
    return rows


class ChangeFinder:
    """For one worker at a time. It keeps what it has read of the last run."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._run: Run | None = None
        self._in_run: list[_Row] = []
        self._lines_then: dict[str, Line] | None = None

    def find(self, shown: Day, as_of: Instant | None) -> Changes | None:
        view = shown.view
        runs = [
            run
            for run in self._store.runs.find(view.day)
            if run.job != "inbox" and (as_of is None or run.finished_at <= as_of)
        ]
        run = max(runs, key=lambda run: (run.as_of, run.id), default=None)
        if run is None or run.rules["name"] != view.rules.name:
            return None
        if run != self._run or self._lines_then is None:
            self._in_run = [
                _Row(
                    resource=name,
                    hour=hour,
                    hours="day-ahead" if hour is None else f"HE {hour_ending(hour)}",
                    when="In the run",
                    change=change,
                    was=was,
                    now=now,
                )
                for name, hour, _, change, was, now, _ in changes(self._store, run).rows
            ]
            same_past = run.as_of >= (view.carried.known_by or run.as_of)
            then = view.advance(Facts(), run.as_of) if same_past else self._store.reproduce(run)
            self._run, self._lines_then = run, LineMaker().lines(then, run.as_of).by_name
        return Changes(
            run=run, in_run=self._in_run, since=_differences(view.hours, self._lines_then, shown.lines.by_name)
        )


class ChangeList(QDialog):
    def __init__(self, parent: QWidget, session: Session, found: Changes) -> None:
        super().__init__(parent)
        self.setWindowTitle("What changed")
        self._session, run = session, found.run
        title = JOBS[run.job].title if run.job in JOBS else run.job
        about = label(f"The last run: {title}, as of {spoken(run.as_of)}. {run.summary}", wrap=True)
        self.table = TableView("changes", "The run changed nothing, and nothing has changed since.", hidden=("hour",))
        self.table.set_table(Table(_COLUMNS, found.since + found.in_run))
        self.table.activated.connect(self._go)
        hint = label("Enter shows a row on the Board, where these resources have a dot.", "muted")
        self.setLayout(column(about, (self.table, 1), row(hint, None, button("Close", self.reject)), margin=12))
        self.resize(960, 520)
        self.table.select()
        self.table.setFocus()
        self.finished.connect(self.deleteLater)

    def _go(self, values: _Row) -> None:
        self._session.show_resource(values.resource, values.hour)
        self.accept()
