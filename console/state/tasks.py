"""Work that must not hold the window.

    self.task = Task(self, lambda progress: compare(facts, progress), self.show_result)

The work runs on a thread of its own and touches no widget. `done` and `failed` are called on the window's thread, and
not at all once the owner has been destroyed. Where only the newest request matters, use `Latest`. For a progress bar
and a Cancel button, use console.widgets.progress.TaskBar.
"""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from console.messages import tell
from models.errors import CancelledError, OfferdeskError
from models.progress import Progress
from services.logs import log_failure, scrub
from services.waiting import watched

T = TypeVar("T")
_REPORT_SECONDS = 0.05
_running: set["Task"] = set()


class _Courier(QObject):
    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, call: Callable[[], object]) -> None:
        call()


@cache
def poster() -> Callable[[Callable[[], object]], None]:
    """Ask for this on the window's thread. Any thread can then hand it a function to be called on the window's."""
    courier = _Courier()
    return lambda call: courier.posted.emit(call)


def explain(error: BaseException) -> str:
    """An error in words for the operator. One that we did not foresee is logged, and the words say where."""
    return scrub(str(error)) if isinstance(error, OfferdeskError) else log_failure(error)


class Task:
    """Starts at once. Without `failed`, an error is shown in a message box and a cancellation is silent.

    `cancel()` makes the work's next call of `progress` raise CancelledError, and ends a wait for the store, which
    is reported as progress. Work that finishes all the same is reported as done, since what it stored is stored.
    """

    def __init__(
        self,
        owner: QObject,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        progressed: Progress | None = None,
    ) -> None:
        self._owner = owner
        self._done: Callable[[Any], object] | None = done
        self._failed = failed
        self._progressed = progressed
        self._post = poster()
        self._reported = 0.0
        self.cancelled = False
        self._thread = threading.Thread(target=self._run, args=(work,), name="task", daemon=True)
        _running.add(self)
        self._thread.start()

    @property
    def running(self) -> bool:
        """True until its result has been handed over."""
        return self in _running

    def cancel(self) -> None:
        self.cancelled = True

    def _progress(self, share: float, step: str) -> None:
        if self.cancelled:
            raise CancelledError
        if self._progressed and time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._post(lambda: self._progressed and isValid(self._owner) and self._progressed(share, step))

    def _run(self, work: Callable[[Progress], object]) -> None:
        try:
            with watched(lambda why: self._progress(0, why)):
                result = work(self._progress)
        except Exception as error:
            failure = error
            self._post(lambda: self._finish(self._failed or self._show, failure))
        else:
            self._post(lambda: self._finish(self._done, result))

    def _finish(self, call: Callable[[Any], object] | None, value: object) -> None:
        wanted = self.running and isValid(self._owner)
        _running.discard(self)
        self._done = self._failed = self._progressed = None
        if call and wanted:
            call(value)

    def _show(self, error: Exception) -> None:
        if not isinstance(error, CancelledError):
            tell(self._owner if isinstance(self._owner, QWidget) else None, "That did not work", explain(error))


class Latest:
    """Runs one piece of work at a time, and of those asked for meanwhile only the newest. For refreshing a view.

    A result is handed over even if newer work waits, so a view that is refreshed faster than it can be worked out
    still moves. `run(..., supersede=True)` cancels the work in hand and drops its result instead.
    """

    def __init__(self, owner: QObject) -> None:
        self._owner = owner
        self._task: Task | None = None
        self._next: tuple[Any, Any, Any] | None = None

    @property
    def running(self) -> bool:
        return self._task is not None

    def run(
        self,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object] | None = None,
        *,
        supersede: bool = False,
    ) -> None:
        self._next = (work, done, failed)
        if self._task is None:
            self._start()
        elif supersede:
            self._task.cancel()

    def cancel(self) -> None:
        self._next = None
        if self._task:
            self._task.cancel()

    def _start(self) -> None:
        if self._next:
            (work, done, failed), self._next = self._next, None
            self._task = Task(
                self._owner, work, lambda result: self._end(done, result), lambda error: self._end(failed, error)
            )

    def _end(self, call: Callable[[Any], object] | None, value: Any) -> None:
        task, self._task = self._task, None
        self._start()
        if task and not task.cancelled:
            (call or task._show)(value)


def busy() -> bool:
    """Whether any task has yet to hand over its result."""
    return bool(_running)


def stop_all(seconds: float = 10.0) -> None:
    """Cancel every task, drop its result and wait for its thread. For closing the window."""
    deadline = time.monotonic() + seconds
    tasks = list(_running)
    for task in tasks:
        task.cancel()
    for task in tasks:
        task._thread.join(max(deadline - time.monotonic(), 0))
    _running.clear()
