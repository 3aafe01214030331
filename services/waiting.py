"""Saying what a thread is waiting for, to whoever can show it and call the wait off."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[str], object]
"""It is given a sentence several times a second while a wait lasts, and may raise CancelledError."""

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
