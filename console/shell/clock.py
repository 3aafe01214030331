"""The time on show, and whether it is live."""

from datetime import timedelta
from typing import NamedTuple

from PySide6.QtWidgets import QSizePolicy, QWidget

from console.shell.attention import Item
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.cells import spoken_day
from console.widgets.text import label, set_tip
from console.widgets.theme import State
from models.hours import day_of, eastern, spoken


class _Mode(NamedTuple):
    word: str
    state: State
    hint: str


def _mode(session: Session) -> _Mode:
    today, back = day_of(session.now()), "Click, or press Ctrl+L, to go back to live."
    if session.stale:
        return _Mode(word="STALE", state="stale", hint=session.stale)
    if session.loading:
        return _Mode(word="Loading…", state="info", hint="")
    if session.as_of is not None:
        return _Mode(word=f"PAST: {spoken(session.as_of)}", state="info", hint=f"As it was known then. {back}")
    if session.day == today:
        return _Mode(word="Live", state="normal", hint="The display follows the store, second by second.")
    ahead = "TOMORROW" if session.day == today + timedelta(days=1) else "FUTURE DAY"
    word = "PAST DAY" if session.day < today else ahead
    return _Mode(word=word, state="info", hint=f"Today is {spoken_day(today)}. {back}")


class Clock(QWidget):
    """The large figures are always the time that the screens show. Where that is not now, now stands beside them."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.time, self.mode, self.present = label(role="title"), Item(), label(role="muted")
        self.mode.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.sample = label("SAMPLE", "chip", state="info")
        set_tip(self.sample, "An invented fleet in a store of its own, on a training clock. Nothing here is real.")
        self.setLayout(row(self.time, self.mode, self.present, self.sample, spacing=10))
        self.sample.setVisible(session.is_sample)
        for changed in (session.changed, session.status_changed):
            changed.connect(self._show_mode)
        session.ticked.connect(self._show_time)
        self._show_mode()

    def _show_mode(self) -> None:
        mode = _mode(self._session)
        self.mode.say(mode.word, mode.state, self.mode.leads_to, mode.hint)
        self._show_time()

    def _show_time(self) -> None:
        session, now = self._session, self._session.now()
        as_of = session.as_of if session.loaded else None
        other_day = session.loaded and as_of is None and session.day != day_of(now)
        self.time.setText(f"{eastern(now):%H:%M:%S %Z}" if as_of is None else f"{eastern(as_of):%H:%M %Z}")
        self.time.setVisible(not other_day)
        self.present.setText(f"now {eastern(now):%H:%M}")
        self.present.setVisible(other_day or as_of is not None)
