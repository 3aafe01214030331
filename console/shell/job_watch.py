"""The status bar's word on the jobs, whichever workstation runs them."""

from PySide6.QtCore import QObject, QTimer

from console.shell.attention import Item
from console.shell.frame import Frame
from console.state.session import Session
from console.state.tasks import Latest, explain
from console.widgets.theme import State
from services.jobs import JobState, headline, job_states

_POLL_MS = 4000  # a failure writes no audit entry, so the session does not tell of it


class JobWatch(QObject):
    def __init__(self, frame: Frame, session: Session) -> None:
        super().__init__(frame.window)
        self._session = session
        self.item = Item()
        frame.window.statusBar().addPermanentWidget(self.item)
        self._reading_states = Latest(self)
        # After the repaint that the change asks for, with which a busy thread would compete.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._read_states)
        self._session.changed.connect(self._soon.start)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._read_states)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._soon.stop()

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
        details += [said] if runner and (said := runner.waiting or runner.trouble) else []
        if runner and runner.waiting:
            self._say(headline(states, held_up=True), "alarm" if troubled else "info", "\n".join(details))
        elif self._session.catching_up and troubled and all(each.condition == "overdue" for each in troubled):
            self._say("Jobs catching up", "info", "Running what fell due while no workstation was open.")
        else:
            self._say(headline(states), "alarm" if troubled else None, "\n".join(details))

    def _unread(self, error: Exception) -> None:
        self._say("Jobs: not known", "stale", explain(error))

    def _say(self, text: str, state: State | None, hint: str) -> None:
        self.item.say(text, state, lambda: self._session.open_screen("jobs"), hint)
