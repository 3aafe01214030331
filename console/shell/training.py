"""The sample's clock controls."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from console.shell.frame import Frame
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.text import button, set_tip
from console.widgets.theme import set_state
from models.hours import day_of
from services.jobs import TrainingClock
from services.sample import SAMPLE_DAY

_SPEEDS = (1, 10, 60, 300)
_HINT = "This is a training clock. Choose 60× speed, at the bottom right, to see updates arrive and jobs fire."
_HINT_MS = 60_000


class TrainingControls(QWidget):
    def __init__(self, frame: Frame, session: Session, clock: TrainingClock, restart: Callable[[], object]) -> None:
        super().__init__()
        self.clock = clock
        self.pause_button = button("", self.toggle, "Pause or resume the training clock (Ctrl+P)")
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed of the training clock")
        for speed in _SPEEDS:
            self.speed.addItem("Real speed" if speed == 1 else f"{speed}× speed", speed)
        set_tip(self.speed, "At 60× an hour passes in a minute: watch updates arrive and jobs fire (Ctrl+Shift+F).")
        self.speed.currentIndexChanged.connect(self._set_speed)
        self.restart_button = button("The training day is over: restart…", restart)
        self.setLayout(row(self.restart_button, self.pause_button, self.speed))
        frame.menus.separate("View")
        frame.menus.add("View", "&Pause or resume the training clock", self.toggle, "Ctrl+P")
        frame.menus.add("View", "The training clock's &next speed", self._next_speed, "Ctrl+Shift+F")
        session.minute_passed.connect(self._check_end)
        frame.window.statusBar().showMessage(_HINT, _HINT_MS)
        self.speed.currentIndexChanged.connect(frame.window.statusBar().clearMessage)
        self._show()
        self._check_end()

    def toggle(self) -> None:
        (self.clock.resume if self.clock.paused else self.clock.pause)()
        self._show()

    def resume(self) -> None:
        self.clock.resume()
        self._show()

    def _set_speed(self) -> None:
        self.clock.set_speed(self.speed.currentData())
        self.resume()

    def _next_speed(self) -> None:
        self.speed.setCurrentIndex((self.speed.currentIndex() + 1) % len(_SPEEDS))

    def _show(self) -> None:
        self.pause_button.setText("Paused: resume" if self.clock.paused else "Pause clock")
        set_state(self.pause_button, "info" if self.clock.paused else None)

    def _check_end(self) -> None:
        self.restart_button.setVisible(day_of(self.clock()) > SAMPLE_DAY)
