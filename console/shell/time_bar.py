"""Going back to an earlier minute of the day on show, or of the day before, when its offers were made."""

from datetime import timedelta

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QSlider

from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.text import ShortLabel, button, label, set_tip
from models.errors import BadInputError
from models.hours import HOUR, MINUTE, Instant, eastern, hours_of, spoken


class TimeBar(QFrame):
    live_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("header")
        self.session = session
        self._start = 0
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(HOUR // MINUTE)
        self.slider.setAccessibleName("As known at")
        set_tip(self.slider, "Arrows move a minute, and Page Up and Page Down an hour. Or type a time.")
        self.slider.valueChanged.connect(lambda minutes: self._choose(self._start + minutes * MINUTE))
        self.time = QLineEdit(placeholderText="09:15")
        self.time.setAccessibleName("Time")
        self.time.setFixedWidth(190)
        set_tip(self.time, "Type a time of this day, or a date and a time, and press Enter.")
        self.time.returnPressed.connect(self._typed)
        self.first, self.last, self.fault = label(role="muted"), label(role="muted"), ShortLabel()
        parts = (label("As known at"), self.time, self.fault, self.first, (self.slider, 1), self.last)
        self.setLayout(row(*parts, button("Back to live", self.live_wanted.emit, "Ctrl+L"), margin=6, spacing=10))
        self.setFocusProxy(self.slider)
        session.changed.connect(self.follow)

    def follow(self) -> None:
        session = self.session
        if not session.loaded or session.loading or self.slider.isSliderDown():
            return
        hours = hours_of(session.day)
        self._start = hours_of(session.day - timedelta(days=1)).start
        end = max(min(session.now(), hours.stop), self._start)
        at = end if session.as_of is None else session.as_of
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, (end - self._start) // MINUTE)
            self.slider.setValue((at - self._start) // MINUTE)
        self.first.setText(spoken(self._start))
        self.last.setText(spoken(end - end % MINUTE))
        if not self.time.isModified():
            self._write(at)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A digit typed on the slider begins a time."""
        if event.text().isdecimal():
            self.time.setFocus()
            self.time.selectAll()
            self.time.insert(event.text())
        else:
            super().keyPressEvent(event)

    def _write(self, at: Instant) -> None:
        self.time.setText(f"{eastern(at):%Y-%m-%d %H:%M}")

    def _choose(self, at: Instant) -> None:
        self.fault.setText("")
        self._write(at)
        self.session.set_as_of(at if at + MINUTE <= self.session.now() else None)

    def _typed(self) -> None:
        from services.intake import parse_time

        text = self.time.text().strip()
        has_day = any(mark in text.partition(":")[0] for mark in "-/")
        try:
            at = parse_time(text if has_day else f"{self.session.day} {text}")
            if at > self.session.now():
                raise BadInputError("That time has not come yet.")
        except BadInputError as error:
            self.fault.setText(str(error))
        else:
            self._choose(at)
