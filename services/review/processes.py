"""Taking a range's steps in several processes. None outlives the work, whether it ends, fails or is cancelled."""

import copyreg
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from types import MappingProxyType
from typing import Any, NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.logs import log_failure
from services.processes import Child, die_with_parent, greet, hear_any
from services.review.steps import Handed, Step, Work


def _read_only(mapping: dict[Any, Any]) -> MappingProxyType[Any, Any]:
    return MappingProxyType(mapping)


copyreg.pickle(MappingProxyType, lambda mapping: (_read_only, (dict(mapping),)))  # results hold `Scheduled` offers


class _Asked(NamedTuple):
    step: Step
    handed: Handed


class _HandedOn(NamedTuple):
    handed: Handed


class _Done(NamedTuple):
    result: Any


class _Failed(NamedTuple):
    said: str


def _serve(pipe: Any) -> None:
    die_with_parent()
    greet(pipe)
    try:
        work: Work = pipe.recv()
        while asked := pipe.recv():
            result = work.take(asked.step, asked.handed, lambda handed: pipe.send(_HandedOn(handed)), silent)
            pipe.send(_Done(result))
    except (EOFError, ConnectionError):  # the parent has gone
        raise
    except Exception as error:
        pipe.send(_Failed(str(error) if isinstance(error, OfferdeskError) else log_failure(error)))


def in_processes(work: Work, steps: Sequence[Step], count: int, progress: Progress) -> Iterator[Any]:
    """Each step's result, in order."""
    with ExitStack() as ending:
        children = []
        for _ in range(count):
            children.append(Child("the range of days", _serve))
            ending.callback(children[-1].end)  # they only read
        for child in children:
            child.await_greeting(lambda: progress(0.0, steps[0].doing))
            child.send(work)
        yield from _dealt(work, steps, children, progress)


def _dealt(work: Work, steps: Sequence[Step], children: list[Child], progress: Progress) -> Iterator[Any]:
    busy: dict[Child, int] = {}  # the index of the step that each has in hand
    results: dict[int, Any] = {}
    handed: Handed = []
    begun = handed_on = given = 0
    while given < len(steps):
        idle = next((child for child in children if child not in busy), None)
        # No step runs far ahead of one that is slow, or its results would pile up.
        room = begun < min(len(steps), given + 2 * len(children))
        if idle and room and (handed_on == begun or not steps[begun].follows):
            idle.send(_Asked(step=steps[begun], handed=work.begin(steps[begun], handed)))
            busy[idle], begun = begun, begun + 1
            continue
        progress((given + len(results)) / len(steps), steps[given].doing)
        for child, message in hear_any(children).items():
            if isinstance(message, _Failed):
                raise OfferdeskError(message.said)
            if isinstance(message, _Done):
                results[busy.pop(child)] = message.result
            else:
                handed_on += 1
                if busy[child] == begun - 1:
                    handed = message.handed
                work.hold(steps[busy[child]], message.handed)
        while given in results:
            yield results.pop(given)
            given += 1
