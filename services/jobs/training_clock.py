"""A clock for the sample day."""

import math
import time
from collections.abc import Callable
from threading import Lock

from models.errors import BadInputError
from models.hours import Instant
from services.clock import Clock


class TrainingClock:
    """A Clock that can be paused, sped up and set, from any thread. Changing its pace never makes it jump."""

    def __init__(
        self, start: Instant, speed: float = 1, paused: bool = False, seconds: Callable[[], float] = time.monotonic
    ) -> None:
        self._seconds, self._lock = seconds, Lock()
        self._shown, self._read_at = float(start), seconds()
        self._speed, self._paused = 1.0, paused
        self.set_speed(speed)

    def __call__(self) -> Instant:
        with self._lock:
            return math.floor(self._wind())

    @property
    def speed(self) -> float:
        """Its seconds in a real second, when it is not paused."""
        return self._speed

    @property
    def paused(self) -> bool:
        return self._paused

    def pause(self) -> None:
        with self._lock:
            self._wind()
            self._paused = True

    def resume(self) -> None:
        with self._lock:
            self._wind()
            self._paused = False

    def set_speed(self, speed: float) -> None:
        if not 0 < speed < math.inf:
            raise BadInputError(f"A clock's speed must be above 0, not {speed}.")
        with self._lock:
            self._wind()
            self._speed = speed

    def set(self, instant: Instant) -> None:
        """Forward, the jobs catch up as after a sleep. Back, what has been published stays."""
        with self._lock:
            self._shown, self._read_at = float(instant), self._seconds()

    def _wind(self) -> float:
        before, self._read_at = self._read_at, self._seconds()
        if not self._paused:
            self._shown += (self._read_at - before) * self._speed
        return self._shown


def pace(clock: Clock) -> int:
    """What to multiply an allowance for real work by, to have it in this clock's seconds."""
    return math.ceil(clock.speed) if isinstance(clock, TrainingClock) else 1
