"""Runs a search in a process of its own, which can be stopped at any moment and never outlives its parent.

A frozen program must call `multiprocessing.freeze_support()` before it reads its arguments.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from math import inf
from multiprocessing.process import BaseProcess
from time import monotonic, process_time
from typing import Any, NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.clearing.effort import Effort, Standing, relative_gap
from services.clearing.problem import Problem
from services.pipes import ready_pipes

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 1.0  # past the time limit, for HiGHS to stop by itself
_LOAD_SECONDS = 120
_SIGKILL = 9  # which Windows has no name for


class Solved(NamedTuple):
    standing: Standing
    seconds: float
    cpu_seconds: float


class _Message(NamedTuple):
    """From the solver's process. Its first and its last have no standing: it has loaded, and it has finished."""

    standing: Standing | None = None
    cpu_seconds: float = 0.0
    error: Exception | None = None


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the parent too, which ends this process.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent has gone
        try:
            from services.clearing.search import search
        except (ImportError, OSError) as error:
            failure = OfferdeskError(f"The solver cannot be loaded, so install Offerdesk again. The cause: {error}")
            pipe.send(_Message(error=failure))
        else:
            pipe.send(_Message())
            _search(search, pipe)


def _search(search: Callable[[Problem, Effort, Callable[[Standing], None]], object], pipe: Any) -> None:
    began, sent = process_time(), None

    def report(standing: Standing) -> None:
        nonlocal sent
        news = standing._replace(solution=None) if standing.solution is sent else standing
        pipe.send(_Message(standing=news, cpu_seconds=process_time() - began))
        sent = standing.solution

    ending: Exception | None = None
    try:
        problem, effort = pipe.recv()
        search(problem, effort, report)
    except OfferdeskError as error:
        ending = error
    except MemoryError:
        ending = OfferdeskError("The solver ran out of memory.")
    except Exception:
        ending = RuntimeError(f"The solver's process failed:\n{traceback.format_exc()}")
    pipe.send(_Message(cpu_seconds=process_time() - began, error=ending))


def _told(standing: Standing) -> str:
    if standing.cost == inf:
        return standing.step
    gap = relative_gap(standing.cost, standing.bound)
    return f"{standing.step}: ${standing.cost:,.0f}" + (f", gap {gap:.2%}" if gap < 1 else "")


def _how_it_ended(process: BaseProcess) -> str:
    process.join(_GRACE_SECONDS)
    match process.exitcode:
        case None:
            how = "It stopped answering."
        case code if code == -_SIGKILL:
            how = "It was killed, which the system does when memory runs out."
        case code if code < 0:
            how = f"It was ended by signal {-code}."
        case code if code > 255:  # Windows' statuses are known by their hexadecimal numbers
            how = f"Its exit status was 0x{code:08X}."
        case code:
            how = f"Its exit status was {code}."
    return f"The solver's process ended early. {how}"


class _Solver:
    """The parent's end of the solver's process. A process that has died is an OfferdeskError, whenever it died."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        # The problem follows later: were it an argument, a process that failed to start would leave us writing it.
        self._process = context.Process(target=_work, args=(theirs,), name="clearing", daemon=True)
        with theirs:
            try:
                self._process.start()
            except OSError as error:
                self._pipe.close()
                raise OfferdeskError(f"The solver's process cannot be started: {error.strerror}.") from error

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            raise OfferdeskError(_how_it_ended(self._process)) from None

    def begin(self, problem: Problem, effort: Effort, waiting: Callable[[], None]) -> None:
        deadline = monotonic() + _LOAD_SECONDS
        while self.hear() is None:
            if monotonic() > deadline:
                raise OfferdeskError(f"The solver did not load within {_LOAD_SECONDS} seconds.")
            waiting()
        with self._talking():
            self._pipe.send((problem, effort))

    def hear(self) -> _Message | None:
        """None if it has said nothing for a moment."""
        with self._talking():
            ready = ready_pipes([self._pipe], [self._process], _POLL_SECONDS)
            message: _Message | None = self._pipe.recv() if ready else None
        if message and message.error:
            raise message.error
        return message

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._pipe.close()


def solve(problem: Problem, effort: Effort, progress: Progress = silent) -> Solved:
    """The best found within the time limit. The share that `progress` hears is of that limit, and it may cancel."""
    standing, began, seconds, cpu_seconds = Standing("Starting the solver"), None, 0.0, 0.0
    with closing(_Solver()) as solver:
        solver.begin(problem, effort, waiting=lambda: progress(0.0, standing.step))
        while seconds < effort.time_limit + _GRACE_SECONDS:
            progress(min(seconds / effort.time_limit, 1.0), _told(standing))
            if message := solver.hear():
                began, cpu_seconds = began or monotonic(), message.cpu_seconds
            seconds = monotonic() - began if began else 0.0
            if message:
                if message.standing is None:
                    break
                standing = message.standing._replace(solution=message.standing.solution or standing.solution)
    return Solved(standing, seconds, cpu_seconds)
