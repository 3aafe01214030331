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

    def run(self) -> None:
        try:
            self._value = self._callers_context.run(self._work)
        except BaseException as error:
            self._errors.append(error)

    def result(self, meanwhile: Callable[[], object]) -> T:
        self.join(_LOOK_SECONDS)
        while self.is_alive():
            meanwhile()
            self.join(_LOOK_SECONDS)
        if self._errors:
            raise self._errors.pop()  # kept here, it would keep all that a file too large for memory had taken
        return self._value


class Shares:
    """Each call is made on a thread of its own, which is left behind if the folder does not answer.

    Until that call returns, every other on the folder fails at once. So the jobs go on, threads do not pile up, and
    no write is overtaken by an earlier one.
    """

    def __init__(self) -> None:
        self._left_behind: dict[Path, threading.Thread] = {}

    def ask(self, folder: Path, work: Callable[[], T]) -> T:
        """For work that takes moments. It raises TimeoutError if the folder does not answer."""
        waited = 0.0  # counted, not timed: a computer that slept meanwhile was not kept waiting

        def bear_silence() -> None:
            nonlocal waited
            waited += _LOOK_SECONDS
            if waited >= SILENT_FOLDER_SECONDS:
                raise _silence(folder)
            if waited >= _UNSAID_SECONDS:
                still_waiting(f"Waiting for the folder {folder} to answer.")

        call = self._begin(folder, work)
        try:
            return call.result(bear_silence)
        finally:
            if call.is_alive():
                self._left_behind[folder] = call

    def read(self, folder: Path, work: Callable[[], T], meanwhile: Callable[[], object]) -> T:
        """For work that changes nothing and may rightly take long. `meanwhile` should `ask` the folder something."""
        return self._begin(folder, work).result(meanwhile)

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
