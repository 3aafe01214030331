"""Taking a range's steps in several processes. None outlives the work, whether it ends, fails or is cancelled."""

import copyreg
import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import Any, NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.logs import log_failure, start_logging
from services.pipes import ready_pipes
from services.review.steps import Handed, Step, Work

_LOOK_SECONDS = 0.1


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
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the parent too, which ends this process
    start_logging()
    with suppress(EOFError, ConnectionError):  # the parent has gone
        try:
            work: Work = pipe.recv()
            while asked := pipe.recv():
                result = work.take(asked.step, asked.handed, lambda handed: pipe.send(_HandedOn(handed)), silent)
                pipe.send(_Done(result))
        except (EOFError, ConnectionError):
            raise
        except Exception as error:
            pipe.send(_Failed(str(error) if isinstance(error, OfferdeskError) else log_failure(error)))


def in_processes(work: Work, steps: Sequence[Step], count: int, progress: Progress) -> Iterator[Any]:
    """Each step's result, in order."""
    context, processes, pipes = multiprocessing.get_context("spawn"), [], []
    try:
        for _ in range(count):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            with theirs:
                process = context.Process(target=_serve, args=(theirs,), name="review", daemon=True)
                process.start()
            processes.append(process)
        yield from _dealt(work, steps, processes, pipes, progress)
    except (EOFError, ConnectionError):
        said = "A process that was working out the days ended early, as when memory runs out. Try again."
        raise OfferdeskError(said) from None
    finally:
        for process in processes:
            process.kill()  # they only read
        for process, pipe in zip(processes, pipes, strict=False):
            process.join()
            pipe.close()


def _dealt(
    work: Work, steps: Sequence[Step], processes: list[Any], pipes: list[Any], progress: Progress
) -> Iterator[Any]:
    for pipe in pipes:
        pipe.send(work)
    busy: dict[Any, int] = {}  # the index of the step that each has in hand
    results: dict[int, Any] = {}
    handed: Handed = []
    begun = handed_on = given = 0
    while given < len(steps):
        idle = next((pipe for pipe in pipes if pipe not in busy), None)
        # No step runs far ahead of one that is slow, or its results would pile up.
        room = begun < min(len(steps), given + 2 * len(pipes))
        if idle and room and (handed_on == begun or not steps[begun].follows):
            idle.send(_Asked(step=steps[begun], handed=work.begin(steps[begun], handed)))
            busy[idle], begun = begun, begun + 1
            continue
        progress((given + len(results)) / len(steps), steps[given].doing)
        for pipe in ready_pipes(list(busy), processes, _LOOK_SECONDS):
            message = pipe.recv()
            if isinstance(message, _Failed):
                raise OfferdeskError(message.said)
            if isinstance(message, _Done):
                results[busy.pop(pipe)] = message.result
            else:
                handed_on += 1
                if busy[pipe] == begun - 1:
                    handed = message.handed
                work.hold(steps[busy[pipe]], message.handed)
        while given in results:
            yield results.pop(given)
            given += 1
