"""Python's cycle collector, run on the window's thread and in short steps.

Left alone it runs on whichever thread allocates, where freeing a Qt object can crash, and it stops every thread while
it walks a day's million records. Those records hold no cycles, so they are frozen out of its way.
"""

import gc
import sys
import time
from typing import ClassVar

from PySide6.QtCore import QObject, QTimer

from console.state.tasks import busy

_TICK_MS = 200
_WORTH_A_SWEEP = 3_000
_BULK = 30_000
_BRIEF_SECONDS = 0.008
_LOOK_SECONDS = 600
_GROWTH = 1.5


class Sweeper(QObject):
    _running: ClassVar[set["Sweeper"]] = set()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._looked_at = time.monotonic()
        self._blocks = 0  # first counted once the day has loaded
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._sweep)
        self._timer.start()
        self._running.add(self)
        gc.disable()
        gc.freeze()

    def stop(self) -> None:
        self._timer.stop()
        self._running.discard(self)
        if not self._running:
            gc.unfreeze()
            gc.enable()

    def sweep_thoroughly(self) -> None:
        """Also free the cycles that were frozen along with the records. It holds the window, so it waits for growth."""
        gc.unfreeze()
        gc.collect()
        gc.freeze()
        self._blocks = sys.getallocatedblocks()

    def _sweep(self) -> None:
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
        elif time.monotonic() - self._looked_at > _LOOK_SECONDS and not busy():
            self._looked_at = time.monotonic()
            self._blocks = self._blocks or sys.getallocatedblocks()
            if sys.getallocatedblocks() > self._blocks * _GROWTH:
                self.sweep_thoroughly()
