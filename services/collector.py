"""All our tuning of Python's cycle collector.

Facts and decisions hold no cycles, yet the collector walks them all, many times over as they are made. On the sample
day, pausing it saves a quarter of the time to decide, and one walk stops every thread for a fifth of a second.
"""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

_WORTH_A_SWEEP = 3_000
_BULK = 30_000
_BRIEF_SECONDS = 0.008
_LOOK_SECONDS = 600
_GROWTH = 1.5

_lock = Lock()
_pauses = 0
_was_enabled = False


@contextmanager
def paused_collector() -> Iterator[None]:
    """For bulk work. Pauses may overlap, on any threads."""
    global _pauses, _was_enabled
    with _lock:
        if not _pauses:
            _was_enabled = gc.isenabled()
            gc.disable()
        _pauses += 1
    try:
        yield
    finally:
        with _lock:
            _pauses -= 1
            if not _pauses and _was_enabled:
                gc.enable()


def skip_final_collection() -> None:
    """Or the interpreter walks every record once more on its way out."""
    gc.freeze()


class Sweeper:
    """Until it is stopped, cycles are freed only by whoever calls `sweep`, which the window does on its own thread.

    Left alone the collector runs on whichever thread allocates, where freeing a Qt object can crash. Records are
    frozen out of its way, so that a sweep is brief.
    """

    def __init__(self) -> None:
        self._looked_at = time.monotonic()
        self._blocks = 0  # first counted once the day has loaded
        self._pause = ExitStack()
        self._pause.enter_context(paused_collector())
        gc.freeze()

    def stop(self) -> None:
        self._pause.close()
        if not _pauses:
            gc.unfreeze()

    def sweep(self, idle: bool) -> None:
        young = gc.get_count()[0]
        if young > _BULK:
            gc.freeze()
        elif young > _WORTH_A_SWEEP:
            # The survivors are judged by the time they take. Listing them would take hold of tuples that another
            # thread is still filling, which then fails.
            began = time.thread_time()
            gc.collect()
            if time.thread_time() - began > _BRIEF_SECONDS:
                gc.freeze()
        elif idle and time.monotonic() - self._looked_at > _LOOK_SECONDS:
            self._looked_at = time.monotonic()
            self._blocks = self._blocks or sys.getallocatedblocks()
            if sys.getallocatedblocks() > self._blocks * _GROWTH:
                self.sweep_thoroughly()

    def sweep_thoroughly(self) -> None:
        """Also free the cycles that were frozen along with the records. It is slow, so it waits for growth."""
        gc.unfreeze()
        gc.collect()
        gc.freeze()
        self._blocks = sys.getallocatedblocks()
