"""Runs a search in a process of its own, which can be stopped at any moment and never outlives its parent."""

import traceback
from collections.abc import Callable
from math import inf
from time import monotonic, process_time
from typing import Any, NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.clearing.effort import Effort, Standing, relative_gap
from services.clearing.problem import Problem
from services.processes import Child, die_with_parent, greet

_GRACE_SECONDS = 1.0  # past the time limit, for HiGHS to stop by itself


class Solved(NamedTuple):
    standing: Standing
    seconds: float
    cpu_seconds: float


class _Message(NamedTuple):
    """From the solver's process. Its last has no standing."""

    standing: Standing | None = None
    cpu_seconds: float = 0.0
    error: Exception | None = None


def _work(pipe: Any) -> None:
    die_with_parent()
    try:
        from services.clearing.search import search
    except (ImportError, OSError) as error:
        greet(pipe, OfferdeskError(f"The solver cannot be loaded, so install Offerdesk again. The cause: {error}"))
    else:
        greet(pipe)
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


def solve(problem: Problem, effort: Effort, progress: Progress = silent) -> Solved:
    """The best found within the time limit. The share that `progress` hears is of that limit, and it may cancel."""
    standing, began, seconds, cpu_seconds = Standing("Starting the solver"), None, 0.0, 0.0
    solver = Child("the solver", _work)
    try:
        solver.await_greeting(lambda: progress(0.0, standing.step))
        solver.send((problem, effort))
        while seconds < effort.time_limit + _GRACE_SECONDS:
            progress(min(seconds / effort.time_limit, 1.0), _told(standing))
            if message := solver.hear():
                began, cpu_seconds = began or monotonic(), message.cpu_seconds
            seconds = monotonic() - began if began else 0.0
            if message:
                if message.error:
                    raise message.error
                if message.standing is None:
                    break
                standing = message.standing._replace(solution=message.standing.solution or standing.solution)
    finally:
        solver.end()
    return Solved(standing, seconds, cpu_seconds)
