"""Other processes of ours, which may die at any moment.

A frozen program must call `multiprocessing.freeze_support()` before it reads its arguments.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from time import monotonic
from typing import Any

from models.errors import OfferdeskError
from services.logs import start_logging

_LOOK_SECONDS = 0.05
_START_SECONDS = 120
_SIGKILL = 9  # which Windows has no name for


class ProcessEndedError(OfferdeskError):
    """It was killed, as when memory runs out, or it crashed."""


class Child:
    """The parent's end. `serve` is called in the other process, with its end of the pipe and the `arguments`.

    Wait for its greeting before sending it anything large. On Windows, a process that dies while starting leaves its
    pipe open, and a message that did not fit there would wait for ever.
    """

    def __init__(self, purpose: str, serve: Callable[..., None], *arguments: object) -> None:
        context = multiprocessing.get_context("spawn")
        self._name, self._greeted, self._began = f"The process for {purpose}", False, monotonic()
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_run, args=(serve, theirs, *arguments), name=purpose, daemon=True)
        with theirs:
            try:
                self._process.start()
            except OSError as error:
                self._pipe.close()
                raise ProcessEndedError(f"{self._name} cannot be started: {error.strerror}.") from error

    def await_greeting(self, waiting: Callable[[], object]) -> None:
        """`waiting` is called meanwhile, and may cancel."""
        while not self._greeted:
            if (greeting := self.hear()) is not None:
                if isinstance(greeting, OfferdeskError):
                    raise greeting
                self._greeted = True
            elif monotonic() - self._began > _START_SECONDS:
                self.end()
                raise ProcessEndedError(f"{self._name} did not load within {_START_SECONDS} seconds.")
            else:
                waiting()

    def send(self, message: object) -> None:
        try:
            self._pipe.send(message)
        except OSError:
            raise self._ended() from None

    def hear(self, seconds: float = _LOOK_SECONDS) -> Any:
        """Its next message, or None if it has said nothing for so long."""
        alive = self._process.is_alive()  # asked first, so that its last message is not missed
        with suppress(EOFError, OSError):
            if self._pipe.poll(seconds):
                return self._pipe.recv()
            if alive:
                return None
        raise self._ended()

    def end(self, seconds: float = 0) -> None:
        """Give it so long to end by itself, and then kill it."""
        self._process.join(seconds)
        self._process.kill()
        self._process.join()

    def _ended(self) -> ProcessEndedError:
        self._process.join(1)
        match self._process.exitcode:
            case None:
                self.end()
                how = "It stopped answering."
            case code if code == -_SIGKILL:
                how = "It was killed, which the system does when memory runs out."
            case code if code < 0:
                how = f"It was ended by signal {-code}."
            case code if code > 255:  # Windows' statuses are known by their hexadecimal numbers
                how = f"Its exit status was 0x{code:08X}."
            case code:
                how = f"Its exit status was {code}."
        return ProcessEndedError(f"{self._name} ended early. {how}")


def hear_any(children: Sequence[Child]) -> dict[Child, Any]:
    """The next message of each that has one within a moment."""
    wait([child._pipe for child in children], _LOOK_SECONDS)
    return {child: message for child in children if (message := child.hear(0)) is not None}


def greet(pipe: Any, failure: OfferdeskError | None = None) -> None:
    """A child's first message: that it is ready, or why it never will be."""
    pipe.send(failure or True)


def die_with_parent() -> None:
    """For a child that writes nothing, and may be too busy to notice that its pipe has closed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run(serve: Callable[..., None], pipe: Any, *arguments: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the parent too, which ends this process
    start_logging()
    with suppress(EOFError, ConnectionError):  # the parent has gone
        serve(pipe, *arguments)
