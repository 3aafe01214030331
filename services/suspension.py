"""Ctrl+Z waits for the write in hand, since nothing can take a SQLite file's lock from a suspended process."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from services.waiting import notify

_lock = threading.RLock()  # a signal's handler may interrupt the thread that has it
_writes = 0
_owed: list[int] = []  # the signal that has been put off
_continued_at = -math.inf
_TOGETHER_SECONDS = 0.1


@contextmanager
def suspension_put_off() -> Iterator[None]:
    """Around a write, on any thread."""
    global _writes
    with _lock:
        _writes += 1
    try:
        yield
    finally:
        with _lock:
            _writes -= 1
            if _owed and not _writes:
                os.kill(os.getpid(), _owed.pop())


def _go_on(*_: object) -> None:
    global _continued_at
    _continued_at = time.monotonic()
    _owed.clear()


def _suspend(number: int, _: object) -> None:
    if time.monotonic() - _continued_at < _TOGETHER_SECONDS:
        return  # Python takes signals that are pending together by their numbers, and so SIGCONT first
    with _lock:
        if _writes:
            _owed[:] = [number]
            notify("Offerdesk will be suspended when this write is done, since it holds the store.")
        else:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
            signal.signal(number, _suspend)  # it has been continued


@contextmanager
def suspended_only_between_writes() -> Iterator[None]:
    """Around all that a process does. Windows has no such key, and only the main thread can take signals."""
    is_main = threading.current_thread() is threading.main_thread()
    with ExitStack() as restoring:
        if sys.platform != "win32" and is_main and signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
            for number, handler in ((signal.SIGTSTP, _suspend), (signal.SIGCONT, _go_on)):
                restoring.callback(signal.signal, number, signal.signal(number, handler))
        yield
