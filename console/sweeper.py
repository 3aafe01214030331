"""Python's cycle collector, run on the window's thread and in short steps.

Left alone it runs on whichever thread allocates, where freeing a Qt object can crash, and it stops every thread while
it walks a day's million records. Those records hold no cycles, so they are frozen out of its way.
"""

import gc
import time
from typing import ClassVar

from PySide6.QtCore import QObject, QTimer

from console.tasks import busy

_TICK_MS = 200
_WORTH_A_SWEEP = 3_000
_BULK = 30_000
_THOROUGH_SECONDS = 600


class Sweeper(QObject):
    _running: ClassVar[set["Sweeper"]] = set()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thorough_at = time.monotonic()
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
        """Also free the few cycles that were frozen along with the records."""
        self._thorough_at = time.monotonic()
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    def _sweep(self) -> None:
        young = gc.get_count()[0]
        if young > _BULK:
            gc.freeze()
        elif young > _WORTH_A_SWEEP:
            gc.collect()
            if len(gc.get_objects()) > _BULK:
                gc.freeze()
        elif time.monotonic() - self._thorough_at > _THOROUGH_SECONDS and not busy():
            self.sweep_thoroughly()
