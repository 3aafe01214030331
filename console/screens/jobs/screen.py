"""What ran and what is due, on whichever workstation."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox

from console.forms.fields import choice
from console.messages import confirm
from console.screens.base import MARGIN, BaseScreen
from console.screens.jobs.run_panel import RunPanel
from console.screens.jobs.tables import NEWEST, RUN_HIDDEN, Overview, overview
from console.state.session import Session
from console.state.tasks import Latest, explain
from console.widgets.boxes import column, row, split
from console.widgets.note import Note
from console.widgets.progress import TaskBar
from console.widgets.sheets import say
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State
from models.roles import OPERATIONS
from services.jobs import JOBS, Job, JobState, Ran, Runner, headline
from services.jobs.states import Condition

_POLL_MS = 2000  # a failure or a run in hand writes no audit entry, so the session does not tell of it
_STATES: dict[Condition, State] = {
    "failing": "alarm",
    "overdue": "alarm",
    "wrong clock": "alarm",
    "rejected": "warning",
    "ran late": "warning",
    "idle": "muted",
}
_KEPT = "It is kept as a new run, and its files replace those that the clearing engine has. Earlier runs stay."
_CONSEQUENCES = {
    "inbox": "Every complete file in the inbox is imported now, and filed as done or rejected.",
    "handoff": "Any hand-off file that is missing or out of date is written again, from the run that stands.",
    "refresh": f"Whatever new facts have changed is published again. {_KEPT}",
}


def _job_state(row: Row, name: str) -> State | None:
    return _STATES.get(row.state) if name == "state" else None


def _run_state(row: Row, name: str) -> State | None:
    return "warning" if name == "note" and row.note == "late" else None


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._reading = Latest(self)
        self._shown: Overview | None = None
        self._busy: str | None = None
        self._awaited: int | None = None
        self.heading = label(role="title")
        self.trouble = ShortLabel(role="muted")
        self.run_button = button("&Run now…", self.ask_to_run)
        self.states = TableView("jobs", "Reading the jobs…", state_of=_job_state, tools=False)
        self.problem, self.outcome, self.bar = Note(), Note(), TaskBar()
        self.inbox, self.handoff = ShortLabel(role="muted"), ShortLabel(role="muted")
        folders = row(
            button("&Inbox", lambda: self._open(self.inbox), "Open the folder"),
            (self.inbox, 1),
            button("Hand-&off files", lambda: self._open(self.handoff), "Open the folder"),
            (self.handoff, 1),
        )
        self.runs = TableView("runs", "Reading the runs…", state_of=_run_state, hidden=RUN_HIDDEN)
        self.period = choice({"newest": f"The newest {NEWEST} runs", "day": "Runs for the day on show"})
        self.period.setAccessibleName("Which runs")
        self.runs.tools.addWidget(self.period)
        self.panel = RunPanel(session)
        top = row(self.heading, (self.trouble, 1), self.run_button, spacing=12)
        kept = split("runs", (self.runs, 1), (self.panel, 1))
        self.setLayout(
            column(top, self.states, self.problem, self.bar, self.outcome, folders, (kept, 1), margin=MARGIN)
        )
        self.setFocusProxy(self.states)
        self.states.selected.connect(self._job_selected)
        self.states.activated.connect(self.run_button.click)
        self.runs.selected.connect(self.panel.show_run)
        self.period.currentIndexChanged.connect(self.refresh)
        session.status_changed.connect(self._allow)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self._allow()

    def refresh(self) -> None:
        session = self.session
        store, day, as_of = session.store, session.day if self.period.currentData() == "day" else None, session.as_of
        if not session.stale:
            self._reading.run(lambda _: overview(store, day, as_of), self._show, self._unread)
        self._allow()

    def ask_to_run(self) -> None:
        job: Job = self.states.current().job
        what = _CONSEQUENCES.get(job.name, f"{job.purpose}: it is worked out from what is known now. {_KEPT}")
        if not any(box.isVisible() for box in self.findChildren(QMessageBox)):
            confirm(self, f"Run now: {job.title}", what, "Run now", partial(self.run_now, job))

    def run_now(self, job: Job) -> None:
        if not self._why_not():
            self._busy = job.title
            self.outcome.say(None)
            runner = self.session.runner or Runner(self.session.store)
            self.bar.run(f"{job.title} is running…", lambda _: runner.run_now(job.name), self._ran, self._failed)
            self._allow()

    def _poll(self) -> None:
        if self.isVisible() and self.session.loaded:
            self.refresh()

    def _show(self, found: Overview) -> None:
        before, self._shown = self._shown, found
        runner = self.session.runner
        waiting, trouble = (runner.waiting, runner.trouble) if runner else (None, None)
        self.heading.setText(headline(found.states, held_up=bool(waiting)))
        past = "The runs are those published by the time on show. The jobs' states are live."
        self.trouble.setText(waiting or trouble or ("" if self.session.as_of is None else past))
        self.inbox.setText(str(found.folders.inbox))
        self.handoff.setText(str(found.folders.handoff))
        if not before or (found.states, found.states_table) != (before.states, before.states_table):
            self.states.set_table(found.states_table, found.states)
            self.states.fit_height(len(JOBS))
        if self.states.current() is None and not self.states.select(lambda each: each.needs_attention):
            self.states.select(lambda each: each.job.name == "hourly")
        if not before or found.runs != before.runs:
            self.runs.set_table(found.runs_table, found.runs)
        self.runs.set_empty("No run has been kept. Jobs run by themselves once a day has offers, or choose Run now.")
        if self._awaited and self.runs.select(lambda run: run.id == self._awaited):
            self._awaited = None
        elif self.runs.current() is None and self.runs.model.order:
            self.runs.select()

    def _unread(self, error: Exception) -> None:
        self.trouble.setText(f"This may be out of date. {explain(error)}")

    def _job_selected(self, state: JobState | None) -> None:
        if state and state.needs_attention:
            self.problem.say(f"{state.job.title}: {state.detail}", _STATES[state.condition])
        else:
            self.problem.say(None)
        self._allow()

    def _ran(self, ran: Ran) -> None:
        self.outcome.say(f"{self._busy}: {ran.message}")
        self._busy, self._awaited = None, ran.run.id if ran.run else None
        self.session.refresh()
        self.refresh()

    def _failed(self, error: Exception) -> None:
        self.outcome.say(f"{self._busy} did not finish. {explain(error)}", "alarm")
        self._busy = None
        self.refresh()

    def _why_not(self) -> str | None:
        why_not = self.session.why_not(OPERATIONS) or (self._busy and f"{self._busy} is running.")
        return why_not or (None if self.states.current() else "Select a job first.")

    def _allow(self) -> None:
        allow(self.run_button, self._why_not(), "Run the selected job, as of now")

    def _open(self, folder: ShortLabel) -> None:
        if not Path(folder.text()).is_dir():
            say(self, f"{folder.text()} is not there yet. The jobs make it when they first need it.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(folder.text())):
            say(self, f"No file manager could open {folder.text()}.")
