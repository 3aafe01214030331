"""What has just gone on record, said over the screen that the operator was looking at."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QFrame, QMainWindow

from console.forms.void import open_void
from console.state.session import Session
from console.widgets.boxes import row
from console.widgets.text import button, keep_keyboard_from, label
from console.widgets.theme import set_state
from services.desk import Done
from services.store import can_be_voided

_SHOWN_MS = 12_000
_WIDTH, _ABOVE_FOOT = 760, 130


class Confirmation(QFrame):
    """It floats, so nothing moves as it comes and goes."""

    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.done: Done | None = None
        self.setProperty("role", "card")
        self.text = label(wrap=True)
        self.void_button = button("Entered in error…", self.void, "Take it back. Both stay on record.")
        dismiss = button("Dismiss", self.hide)
        keep_keyboard_from(self.void_button, dismiss)
        self.setLayout(row((self.text, 1), self.void_button, dismiss, margin=12, spacing=8))
        set_state(self, "info")
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self._expire)
        self.hide()

    def confirm(self, done: Done) -> None:
        self.done = done
        self.text.setText(done.summary)
        self.void_button.setVisible(self.why_not_void() is None)
        self._window.installEventFilter(self)
        self._place()
        self.show()
        self.raise_()
        self._timer.start()

    def why_not_void(self) -> str | None:
        if not (self.done and self.done.entry):
            return "Nothing has been entered yet."
        return None if can_be_voided(self.done.entry) else "That cannot be taken back."

    def void(self) -> None:
        if self.done and self.done.entry:
            self.hide()
            open_void(self._window, self._session, self.done.entry.id)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        width = min(_WIDTH, self._window.width() - 24)
        height = self.heightForWidth(width)
        self.setGeometry(
            (self._window.width() - width) // 2, self._window.height() - height - _ABOVE_FOOT, width, height
        )

    def _expire(self) -> None:
        if self.underMouse():
            self._timer.start()
        else:
            self.hide()
            self._window.removeEventFilter(self)
