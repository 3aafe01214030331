"""The inbox and the hand-off folder may be on a file server, and a call to one that has stalled never returns."""

import contextvars
import errno
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from models.errors import OfferdeskError
from services.waiting import still_waiting

T = TypeVar("T")
SILENT_FOLDER_SECONDS = 20.0
_UNSAID_SECONDS = 2.0
_LOOK_SECONDS = 0.25


class _Call(threading.Thread, Generic[T]):
    """A daemon, since a pool's thread would be waited for at exit."""

    def __init__(self, work: Callable[[], T]) -> None:
        super().__init__(name="folder", daemon=True)
        self._work, self._callers_context = work, contextvars.copy_context()
        self._errors: list[BaseException] = []
        self.silent_for = 0.0  # counted, not timed: a computer that slept meanwhile was not kept waiting

    def run(self) -> None:
        try:
            self._value = self._callers_context.run(self._work)
        except BaseException as error:
            self._errors.append(error)

    def result(self, meanwhile: Callable[[], object]) -> T:
        self.join(_LOOK_SECONDS)
        while self.is_alive():
            self.silent_for += _LOOK_SECONDS
            meanwhile()
            self.join(_LOOK_SECONDS)
        if self._errors:
            raise self._errors.pop()  # kept here, it would keep all that a file too large for memory had taken
        return self._value


def note_answer() -> None:
    """Work on many files calls this after each, so that a slow folder is not taken for a silent one."""
    if isinstance(call := threading.current_thread(), _Call):
        call.silent_for = 0.0


class Shares:
    """Each call is made on a thread of its own, which is left behind if the folder does not answer.

    Until that call returns, every other on the folder fails at once. So the jobs go on, threads do not pile up, and
    no write is overtaken by an earlier one.
    """

    def __init__(self) -> None:
        self._left_behind: dict[Path, threading.Thread] = {}

    def ask(self, folder: Path, work: Callable[[], T]) -> T:
        """It raises TimeoutError if the folder does not answer."""
        call = self._begin(folder, work)

        def bear_silence() -> None:
            if call.silent_for >= SILENT_FOLDER_SECONDS:
                raise _silence(folder)
            if call.silent_for >= _UNSAID_SECONDS:
                still_waiting(f"Waiting for the folder {folder} to answer.")

        try:
            return call.result(bear_silence)
        finally:
            if call.is_alive():
                self._left_behind[folder] = call

    def read(self, folder: Path, work: Callable[[], T], meanwhile: Callable[[], object]) -> T:
        """A reader may rightly think for long, so it has no bound. `meanwhile` should `ask` the folder something."""
        call = self._begin(folder, work)

        def bear_silence() -> None:
            meanwhile()
            if call.silent_for >= SILENT_FOLDER_SECONDS:
                still_waiting(f"Waiting for a file in {folder} to be read.")

        return call.result(bear_silence)

    def require_answering(self, folder: Path) -> None:
        if (call := self._left_behind.get(folder)) and call.is_alive():
            raise _silence(folder)

    def _begin(self, folder: Path, work: Callable[[], T]) -> _Call[T]:
        self.require_answering(folder)
        call = _Call(work)
        try:
            call.start()
        except RuntimeError as error:
            raise OfferdeskError(f"This computer has no room for more work on {folder}: {error}.") from error
        return call


def _silence(folder: Path) -> TimeoutError:
    return TimeoutError(errno.ETIMEDOUT, "The folder does not answer. If it is shared, check its server", str(folder))
