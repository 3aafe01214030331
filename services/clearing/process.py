"""Runs a search in a process of its own, which can be stopped at any moment and never outlives its parent.

A frozen program must call `multiprocessing.freeze_support()` before it reads its arguments.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from math import inf
from time import monotonic, process_time
from typing import Any, NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.clearing.effort import Effort, Standing, relative_gap
from services.clearing.problem import Problem

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 1.0  # past the time limit, for HiGHS to stop by itself


class Solved(NamedTuple):
    standing: Standing
    seconds: float
    cpu_seconds: float


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(problem: Problem, effort: Effort, pipe: Any) -> None:
    """Sends (what, CPU seconds): a Standing at each change, then None at the end, or the error."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the parent too, which ends this process.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    from services.clearing.search import search

    began, sent = process_time(), None

    def report(standing: Standing) -> None:
        nonlocal sent
        pipe.send((standing._replace(solution=None) if standing.solution is sent else standing, process_time() - began))
        sent = standing.solution

    ending: Exception | None = None
    try:
        search(problem, effort, report)
    except OfferdeskError as error:
        ending = error
    except MemoryError:
        ending = OfferdeskError("The solver ran out of memory.")
    except Exception:
        ending = RuntimeError(f"The solver's process failed:\n{traceback.format_exc()}")
    pipe.send((ending, process_time() - began))


def _told(standing: Standing) -> str:
    if standing.cost == inf:
        return standing.step
    gap = relative_gap(standing.cost, standing.bound)
    return f"{standing.step}: ${standing.cost:,.0f}" + (f", gap {gap:.2%}" if gap < 1 else "")


def solve(problem: Problem, effort: Effort, progress: Progress = silent) -> Solved:
    """The best found within the time limit. The share that `progress` hears is of that limit, and it may cancel."""
    context = multiprocessing.get_context("spawn")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(problem, effort, writer), name="clearing", daemon=True)
    standing, began, seconds, cpu_seconds = Standing("Starting the solver"), None, 0.0, 0.0
    with reader:
        with writer:
            process.start()
        try:
            while seconds < effort.time_limit + _GRACE_SECONDS:
                progress(min(seconds / effort.time_limit, 1.0), _told(standing))
                message = standing
                if reader.poll(_POLL_SECONDS):
                    try:
                        message, cpu_seconds = reader.recv()
                    except (EOFError, OSError):
                        raise OfferdeskError(
                            "The solver's process ended early. It may have run out of memory."
                        ) from None
                    began = began or monotonic()
                seconds = monotonic() - began if began else 0.0
                if message is None:
                    break
                if isinstance(message, Exception):
                    raise message
                standing = message._replace(solution=message.solution or standing.solution)
        finally:
            process.kill()
            process.join()
            process.close()
    return Solved(standing, seconds, cpu_seconds)
