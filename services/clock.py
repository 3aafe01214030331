"""The time, as something to hand in, so that tests and the training clock can set it."""

import time
from collections.abc import Callable

from models.hours import Instant

Clock = Callable[[], Instant]


def system_clock() -> Instant:
    return int(time.time())
