"""Opening a store in a window, running its jobs, and changing to another store."""

import ctypes
import signal
import sys

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QWidget

from console.messages import tell
from console.shell.about import ErrorDialog
from console.shell.memory import Memory
from console.shell.stores import StoreChoice
from console.shell.window import ConsoleWindow
from console.state.session import Session
from console.state.tasks import explain, stop_all
from console.widgets.boxes import column
from console.widgets.progress import TaskBar
from console.widgets.text import label
from console.widgets.theme import THEMES, theme
from models.errors import BadInputError, CancelledError
from models.progress import Progress
from services.background.jobs import JobsProcess
from services.collector import skip_final_collection
from services.jobs import TrainingClock
from services.sample import training_start
from services.sample.store import open_sample_store, training_resumes
from services.store import Store

_SWITCH_SECONDS = 0.001
_BRIEF_MS = 400


def share_the_interpreter() -> None:
    """A busy worker keeps the interpreter for 5 ms each time that Qt hands it back, which a repaint does often."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    if sys.platform == "win32":
        # Its waits last whole ticks of 15.6 ms, unless the process asks for shorter ones.
        ctypes.windll.winmm.timeBeginPeriod(round(_SWITCH_SECONDS * 1000))


def _open(choice: StoreChoice, progress: Progress) -> tuple[Store, bool]:
    """The store, and whether it holds the sample."""
    if choice.how not in ("sample", "restart"):
        store = Store.open(choice.db, create=choice.how != "existing")
        return store, store.is_sample()
    clock = TrainingClock(training_start(), paused=True)
    store = open_sample_store(clock, progress, reset=choice.how == "restart")
    clock.set(training_resumes(store))
    return store, True


class Opening(QWidget):
    """Stands in for the window while a store takes time to open."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Offerdesk")
        self.progress = TaskBar()
        self.setLayout(column(label("Offerdesk", "title"), self.progress, margin=20, spacing=14))
        self.setMinimumWidth(560)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.progress.cancel()


class Console(QObject):
    """One window at a time. `status` is the exit status."""

    def __init__(self, db: str | None) -> None:
        super().__init__()
        self._db, self._memory = db, Memory()
        self.window: ConsoleWindow | None = None
        self.runner: JobsProcess | None = None
        self.status = 0
        self._showing: StoreChoice | None = None
        self._switching = False
        theme().use(self._memory.get("theme", THEMES[0]))
        self._opening = Opening()
        self._delay = QTimer(self, singleShot=True, interval=_BRIEF_MS)
        self._delay.timeout.connect(self._opening.show)

    def open(self, choice: StoreChoice, message: str = "") -> None:
        choice = choice._replace(db=self._db) if choice.how == "own" else choice
        if self.window:
            self._switching = True
            self.window.close()
            self._switching = False
        self._delay.start()
        self._opening.progress.run(
            "Opening the sample day" if choice.how in ("sample", "restart") else "Opening the store",
            lambda progress: _open(choice, progress),
            lambda opened: self._opened(*opened, choice, message),
            self._failed,
        )

    def quit(self) -> None:
        if self.window:
            self.window.close()
        QApplication.exit()

    def _opened(self, store: Store, is_sample: bool, choice: StoreChoice, message: str) -> None:
        self._showing = StoreChoice(how="sample") if choice.how == "restart" else choice
        window = self.window = ConsoleWindow(Session(store, is_sample), self._memory)
        window.session.runner = JobsProcess(store)
        window.closing.connect(self._closed)
        window.store_wanted.connect(self.open, Qt.ConnectionType.QueuedConnection)
        window.session.changed.connect(self._start_jobs, Qt.ConnectionType.QueuedConnection)
        if window.is_new_here:
            window.setWindowState(Qt.WindowState.WindowMaximized)
        window.show()
        window.activateWindow()
        self._delay.stop()
        self._opening.hide()
        if message:
            tell(window, "That store did not open", message)

    def _start_jobs(self) -> None:
        """Once the first screen is filled, so that catching up does not hold it back."""
        if self.window and self.window.session.loaded and self.runner is None:
            self.runner = self.window.session.runner
            if self.runner:
                self.runner.start()
            if self.window.training:
                self.window.training.resume()

    def _closed(self) -> None:
        window, runner, self.window, self.runner = self.window, self.runner, None, None
        assert window
        if runner:
            runner.stop()
        window.session.store.close()
        window.deleteLater()
        if not self._switching:
            QApplication.exit()

    def _failed(self, error: Exception) -> None:
        self._delay.stop()
        self._opening.hide()
        cancelled = isinstance(error, CancelledError)
        if before := self._showing:
            self._showing = None
            self.open(before, "" if cancelled else explain(error))
            return
        if not cancelled:
            self.status, said = 2 if isinstance(error, BadInputError) else 1, explain(error)
            print(said, file=sys.stderr)
            # Started from a menu, it has no terminal on which to say so.
            if QApplication.platformName() != "offscreen" and not (sys.stderr and sys.stderr.isatty()):
                tell(None, "Offerdesk cannot open the store", said).exec()
        QApplication.exit()


def run(db: str | None, sample: bool) -> int:
    app = QApplication.instance() or QApplication(["offerdesk"])
    QApplication.setApplicationName("Offerdesk")
    QApplication.setDesktopFileName("offerdesk")
    QApplication.setQuitOnLastWindowClosed(False)
    share_the_interpreter()
    ErrorDialog().install()
    console = Console(db)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, console.quit))
    # Python looks at signals only while it is running.
    heartbeat = QTimer(console, interval=_BRIEF_MS)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    console.open(StoreChoice(how="sample" if sample else "own"))
    app.exec()
    console.quit()
    stop_all()
    skip_final_collection()
    return console.status
