"""One kept run: what it changed, what it published, and whether it can be reproduced."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from console.state.session import Session
from console.state.tasks import Latest, explain
from console.widgets.boxes import column, row
from console.widgets.cells import spoken_day
from console.widgets.note import Note
from console.widgets.progress import TaskBar
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button
from models.hours import spoken
from models.runs import Run
from models.table import Table
from services.jobs import changes, differences, published, published_tests, why_it_differs
from services.jobs.timetable import job_title
from services.store import Store

_TABS = (
    ("Changed", changes, "Nothing changed since the run before."),
    ("Published", published, "It published no schedule."),
    ("TPS scores", published_tests, "It ran no TPS test."),
)
_DIFFERENCES_SHOWN = 5
_UNSELECTED = "Select a run to see what it published."


def _verify(store: Store, run: Run) -> str | None:
    if not (found := differences(store, run)):
        return None
    more = len(found) - _DIFFERENCES_SHOWN
    rest = [f"`offerdesk jobs verify {run.id}` lists {more:,} more."] if more > 0 else []
    return " ".join([why_it_differs(store, run), *found[:_DIFFERENCES_SHOWN], *rest])


class RunPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._run: Run | None = None
        self._latest = Latest(self)
        self.title = ShortLabel(role="heading")
        self.source = ShortLabel(role="muted")
        self.check_button = button("Re&produce", self._reproduce)
        self.bar = TaskBar()
        self.note = Note()
        self.tabs = QTabWidget()
        self.tables = [TableView(f"run {title.lower()}", _UNSELECTED, hidden=("hour",)) for title, *_ in _TABS]
        for table, (title, *_) in zip(self.tables, _TABS, strict=True):
            table.activated.connect(self._to_board)
            table.selected.connect(self._explain)
            self.tabs.addTab(table, title)
        self.setLayout(
            column(
                row((column(self.title, self.source, spacing=0), 1), self.check_button),
                self.bar,
                (self.tabs, 1),
                self.note,
            )
        )
        self.show_run(None)

    def show_run(self, run: Run | None) -> None:
        self._run, store = run, self._session.store
        self._latest.cancel()
        self._fill([Table((), ())] * len(_TABS), "Reading the run…" if run else _UNSELECTED)
        self.note.say("")
        hint = "Work it out again from the facts, rules and settings that it saw"
        allow(self.check_button, None if run else "Select a run first.", hint)
        if run is None:
            self.title.setText("")
            self.source.setText("")
            return
        who = f"by {run.operator}" if run.manual else "by the scheduler"
        by = f"under {run.rules['title']}, {who} on {run.workstation}"
        self.title.setText(f"Run {run.id}: {job_title(run.job)}, for {spoken_day(run.day)}")
        self.source.setText(f"As of {spoken(run.as_of)}, {by}")
        self._latest.run(
            lambda _: [read(store, run) for _, read, _ in _TABS],
            self._read,
            lambda error: self._fill([Table((), ())] * len(_TABS), explain(error)),
        )

    def _read(self, tables: list[Table]) -> None:
        self._fill(tables)
        if self._run and self._run.job == "inbox":
            self.tabs.setCurrentIndex(1)

    def _fill(self, tables: list[Table], empty: str | None = None) -> None:
        for at, (view, table, (title, _, nothing)) in enumerate(zip(self.tables, tables, _TABS, strict=True)):
            view.set_table(table)
            view.set_empty(empty or nothing)
            self.tabs.setTabText(at, title if empty else f"{title} ({len(table.rows):,})")

    def _record(self, values: Row | None) -> dict[str, object]:
        return dict(zip(self.tables[self.tabs.currentIndex()].model.names, values or (), strict=False))

    def _explain(self, values: Row | None) -> None:
        self.note.say(str(self._record(values).get("why") or ""))

    def _to_board(self, values: Row) -> None:
        record = self._record(values)
        if self._run and (resource := record.get("resource")):
            hour = record.get("hour")
            self._session.set_day(self._run.day)
            self._session.show_resource(str(resource), hour if isinstance(hour, int) else None)

    def _reproduce(self) -> None:
        run, store = self._run, self._session.store
        if run and not self.bar.running:
            self.bar.run(f"Working run {run.id} out again", lambda _: _verify(store, run), partial(self._verified, run))

    def _verified(self, run: Run, differs: str | None) -> None:
        if differs:
            self.note.say(differs, "alarm")
        else:
            self.note.say(f"Run {run.id} reproduces exactly from the facts, rules and settings that it saw.")
