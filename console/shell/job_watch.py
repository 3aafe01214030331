"""The attention strip's word on the jobs, whichever workstation runs them, and on what they changed."""

from PySide6.QtCore import QObject, QTimer

from console.shell.changes import ChangeFinder, ChangeList, Changes
from console.shell.frame import Frame
from console.state.session import Session
from console.state.tasks import Latest, explain
from console.widgets.cells import counted
from console.widgets.theme import State
from models.hours import eastern
from services.jobs import JobState, headline, job_states

_POLL_MS = 4000  # a failure writes no audit entry, so the session does not tell of it


class JobWatch(QObject):
    def __init__(self, frame: Frame, session: Session) -> None:
        super().__init__(frame.window)
        self._frame, self._session = frame, session
        self.changes: Changes | None = None
        self._finder = ChangeFinder(self._session.store)
        self._reading_states, self._reading_changes = Latest(self), Latest(self)
        # After the repaint that the change asks for, with which two more busy threads would compete.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._read_states)
        self._soon.timeout.connect(self._read_changes)
        self._session.changed.connect(self._soon.start)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._read_states)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._soon.stop()

    def why_no_changes(self) -> str | None:
        return None if self.changes else "No run has been kept for this day under the rule set on show."

    def show_changes(self) -> None:
        if self.changes:
            ChangeList(self._frame.window, self._session, self.changes).open()

    def _read_states(self) -> None:
        store = self._session.store
        if self._session.stale:
            self._say("Jobs: not known", "stale", "The store is not answering.")
        elif self._session.loaded:
            self._reading_states.run(lambda _: job_states(store), self._show_states, self._unread)

    def _show_states(self, states: list[JobState]) -> None:
        runner = self._session.runner
        troubled = [each for each in states if each.needs_attention]
        details = [f"{each.job.title}: {each.detail}" for each in troubled]
        details += [runner.trouble] if runner and runner.trouble else []
        starting = runner and runner.caught_up_to is None and not runner.trouble
        if starting and troubled and all(each.condition == "overdue" for each in troubled):
            self._say("Jobs catching up", "warning", "Running what fell due while no workstation was open.")
            return
        self._say(headline(states), "alarm" if troubled else None, "\n".join(details))

    def _unread(self, error: Exception) -> None:
        self._say("Jobs: not known", "stale", explain(error))

    def _say(self, text: str, state: State | None, hint: str) -> None:
        self._frame.attention.set_item("jobs", text, state, lambda: self._session.open_screen("jobs"), hint)

    def _read_changes(self) -> None:
        shown, as_of = self._session.snapshot.shown, self._session.as_of
        self._reading_changes.run(lambda _: self._finder.find(shown, as_of), self._show_changes, self._unread)

    def _show_changes(self, found: Changes | None) -> None:
        self.changes, text = found, ""
        if found:
            changed, since = (len({each.resource for each in rows}) for rows in (found.in_run, found.since))
            text = f"{eastern(found.run.as_of):%H:%M} run: {counted(changed, 'change')}"
            text += f", {since:,} since" if since else ""
        hint = "Resources that the last run changed, and that have changed since (Ctrl+G)"
        self._frame.attention.set_item("changes", text, None, self.show_changes, hint)
        self._frame.menus.check()
        self._session.mark_changed(found.resources if found else frozenset())
