"""Saying what a thread is waiting for, to whoever can show it and call the wait off."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Lock

from models.errors import CancelledError

Watcher = Callable[[str], object]
"""It is given a sentence several times a second while a wait lasts, and may raise CancelledError."""

_SAME_WAIT_SECONDS = 2
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """For the waits of this thread alone."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def still_waiting(why: str) -> None:
    if watcher := _watcher.get():
        watcher(why)


def notify(news: str) -> None:
    """What came of a wait, for the same watcher. It is too late to cancel."""
    with suppress(CancelledError):
        still_waiting(news)


@contextmanager
def when_free(lock: "Lock", why: str) -> Iterator[None]:
    while not lock.acquire(timeout=0.5):
        still_waiting(why)
    try:
        yield
    finally:
        lock.release()


class OnceEach:
    """A watcher that passes each wait on once, when it has lasted `after` seconds."""

    def __init__(self, tell: Watcher, after: float = 0) -> None:
        self._tell, self._after = tell, after
        self._heard_at = self._began_at = -math.inf
        self._told: set[str] = set()
        self._why = ""

    @property
    def lasting(self) -> str | None:
        """The wait that has been passed on, until it ends."""
        return self._why if self._why in self._told and time.monotonic() - self._heard_at < _SAME_WAIT_SECONDS else None

    def __call__(self, why: str) -> None:
        now = time.monotonic()
        if now - self._heard_at > _SAME_WAIT_SECONDS:
            self._began_at, self._told = now, set()
        self._heard_at, self._why = now, why
        if why not in self._told and now - self._began_at >= self._after:
            self._told.add(why)
            self._tell(why)
