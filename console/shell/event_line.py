"""The most pressing event, on every screen, and the sound that goes with it."""

import time

from PySide6.QtWidgets import QApplication, QWidget

from console.forms.responses import acknowledge_events, mark_of, response_to, state_of, why_not_acknowledge, wording
from console.shell.attention import Item
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.text import allow, button
from models.hours import eastern
from models.roles import OPERATIONS
from models.shift import Event

ACKNOWLEDGE_KEY = "F4"
_REMINDER_SECONDS = 30


class EventLine(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sounds = True
        self._announced: set[str] = set()
        self._sounded_at = time.monotonic()
        self.text, self.more = Item(), Item()
        self.respond_button = button("", self._respond)
        self.acknowledge_button = button(f"Acknowledge ({ACKNOWLEDGE_KEY})", self.acknowledge)
        self.setLayout(row(self.text, self.respond_button, self.acknowledge_button, self.more, None, spacing=4))
        self.setMinimumHeight(self.acknowledge_button.sizeHint().height())
        session.events.changed.connect(self._sound_for_news)
        session.ticked.connect(self._remind)
        for changed in (session.events.changed, session.minute_passed, session.status_changed):
            changed.connect(self._show)
        self._show()

    @property
    def _first(self) -> list[Event]:
        return self._session.events.open[:1]

    def why_not_acknowledge(self) -> str | None:
        return why_not_acknowledge(self._session, self._first)

    def acknowledge(self) -> None:
        acknowledge_events(self, self._session, self._first)

    def _respond(self) -> None:
        for event in self._first:
            response_to(self, self._session, event).call()

    def _open_events(self) -> None:
        self._session.open_screen("events")

    def _show(self) -> None:
        session, watch = self._session, self._session.events
        first = None if session.stale or watch.fault else next(iter(self._first), None)
        self.respond_button.setVisible(first is not None)
        self.acknowledge_button.setVisible(first is not None and first.unacknowledged)
        others = len(watch.open) - 1 if first else 0
        self.more.say(f"{others:,} more" if others else "", None, self._open_events, "All that is open")
        if session.stale and session.loaded:
            since = f"STALE: this is how things stood at {eastern(session.heard_at):%H:%M:%S}."
            self.text.say(f"{since} {session.stale} Offerdesk keeps trying.", "stale")
        elif watch.fault:
            self.text.say(f"The events may be out of date. {watch.fault}", "stale")
        elif first:
            self.text.say(f"{mark_of(first)} {wording(session, first)}".strip(), state_of(first), self._open_events)
            self.respond_button.setText(response_to(self, session, first).verb)
            allow(
                self.acknowledge_button, self.why_not_acknowledge(), "On record, and it stops the sound at every desk"
            )
        else:
            self.text.say("Nothing needs you" if watch.loaded else "", None, self._open_events)

    def _sound_for_news(self) -> None:
        waiting = {event.key for event in self._session.events.open if event.unacknowledged}
        news, self._announced = waiting - self._announced, waiting
        if news:
            self._sound()

    def _remind(self) -> None:
        """Only those who can acknowledge are reminded."""
        due = self._announced and time.monotonic() - self._sounded_at > _REMINDER_SECONDS
        if due and not self._session.why_not_store(OPERATIONS):
            self._sound()

    def _sound(self) -> None:
        self._sounded_at = time.monotonic()
        QApplication.alert(self.window())  # the taskbar flashes, and the keyboard stays where it is
        if self.sounds:
            QApplication.beep()
