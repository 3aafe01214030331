"""Listening to other processes, which may die at any moment."""

from collections.abc import Sequence
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any


def ready_pipes(pipes: Sequence[Any], processes: Sequence[BaseProcess], seconds: float) -> list[Any]:
    """Those that can be read within `seconds`. It raises EOFError if a process has ended and none can."""
    alive = all(process.is_alive() for process in processes)  # asked first, so that its last message is not missed
    ready: list[Any] = wait(pipes, seconds)
    if not (alive or ready):  # on Windows, a process that dies while starting leaves its pipe open
        raise EOFError
    return ready
