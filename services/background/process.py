"""A second process with the same store open, on the same clock. It never outlives this one."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from models.errors import CancelledError, OfferdeskError
from models.hours import Instant
from models.progress import Progress, silent
from services.clock import Clock, system_clock
from services.jobs import TrainingClock
from services.logs import log_failure
from services.processes import Child, ProcessEndedError, greet
from services.store import Store
from services.store.audit.chain import Author
from services.suspension import suspended_only_between_writes
from services.waiting import still_waiting, watched

P = ParamSpec("P")
T = TypeVar("T")
_REPORT_SECONDS = 0.05


class Worker:
    """What lives in the other process. Its methods are called one at a time."""

    def __init__(self, store: Store, progress: Progress) -> None:
        self.store, self.progress = store, progress

    def close(self) -> None:
        """The process is ending."""


W = TypeVar("W", bound=Worker)


class _Pace(NamedTuple):
    """A clock that is not the computer's."""

    now: Instant
    speed: float
    paused: bool

    @classmethod
    def of(cls, clock: Clock) -> "_Pace":
        if isinstance(clock, TrainingClock):
            return cls(now=clock(), speed=clock.speed, paused=clock.paused)
        return cls(now=clock(), speed=1, paused=True)

    def set(self, clock: TrainingClock) -> TrainingClock:
        """Running, it is a second ahead, so that nothing that the window stores is in its future."""
        clock.set_speed(self.speed)
        (clock.pause if self.paused else clock.resume)()
        clock.set(self.now + (not self.paused))
        return clock


class _Call(NamedTuple):
    method: Callable[..., object]
    arguments: tuple[object, ...]
    keywords: dict[str, object]


class _Stop(NamedTuple):
    for_good: bool  # or only the call in hand


class _Progressed(NamedTuple):
    share: float | None  # None: it is waiting for the store
    step: str


class _Failed(NamedTuple):
    """An error in parts, since one with arguments of its own does not survive pickling."""

    kind: type[OfferdeskError]
    arguments: tuple[object, ...]
    attributes: dict[str, object]

    def error(self) -> OfferdeskError:
        error = self.kind.__new__(self.kind)
        error.args = self.arguments
        vars(error).update(self.attributes)
        return error


class _Returned(NamedTuple):
    value: Any


class _Server:
    """The other process's end."""

    def __init__(self, pipe: Any, kind: type[Worker], db: str, author: Author, pace: _Pace | None) -> None:
        self._pipe, self._kind, self._db, self._author = pipe, kind, db, author
        self._training = pace.set(TrainingClock(pace.now)) if pace else None
        self._worker: Worker | None = None
        self._cancelled, self._reported_at = False, 0.0

    def serve(self) -> None:
        calling: threading.Thread | None = None
        with suppress(EOFError, OSError):  # the parent has gone
            while (message := self._pipe.recv()) != _Stop(for_good=True):
                if isinstance(message, _Pace) and self._training:
                    message.set(self._training)
                elif isinstance(message, _Stop):
                    self._cancelled = True
                elif isinstance(message, _Call):
                    self._cancelled = False
                    calling = threading.Thread(target=self._answer, args=(message,))
                    calling.start()
        self._cancelled = True
        if calling:
            calling.join()
        if self._worker:
            self._worker.close()
            self._worker.store.close()

    def _answer(self, call: _Call) -> None:
        answer: _Returned | _Failed
        try:
            with watched(lambda why: self._progress(None, why)):
                self._worker = self._worker or self._kind(self._open(), self._progress)
                answer = _Returned(call.method(self._worker, *call.arguments, **call.keywords))
        except Exception as caught:
            error = caught if isinstance(caught, OfferdeskError) else OfferdeskError(log_failure(caught))
            answer = _Failed(kind=type(error), arguments=error.args, attributes=vars(error))
        with suppress(OSError):
            self._pipe.send(answer)

    def _open(self) -> Store:
        return Store.open(self._db, create=False, clock=self._training or system_clock, **self._author._asdict())

    def _progress(self, share: float | None, step: str) -> None:
        if self._cancelled:
            raise CancelledError
        if time.monotonic() - self._reported_at > _REPORT_SECONDS:
            self._reported_at = time.monotonic()
            with suppress(OSError):
                self._pipe.send(_Progressed(share=share, step=step))


def _serve(pipe: Any, kind: type[Worker], db: str, author: Author, pace: _Pace | None) -> None:
    greet(pipe)
    with suspended_only_between_writes():
        _Server(pipe, kind, db, author, pace).serve()


class StoreProcess(Generic[W]):
    """It starts at the first call. Any thread may use it."""

    def __init__(self, store: Store, kind: type[W], name: str) -> None:
        self._store, self._kind, self._name = store, kind, name
        self._calling, self._sending = threading.Lock(), threading.Lock()
        self._closed = False
        self._child: Child | None = None
        self._their_clock = TrainingClock(0)

    def call(
        self,
        progress: Progress | None,
        method: Callable[Concatenate[W, P], T],
        *arguments: P.args,
        **keywords: P.kwargs,
    ) -> T:
        """Call a method of the worker, and wait. Work that finishes although `progress` cancels it is returned."""
        with self._calling:
            progress = progress or silent
            progress(0, "Starting")
            child = self._start()
            try:
                child.await_greeting(lambda: progress(0, "Starting"))
                self._keep_time()
                self._send(_Call(method=method, arguments=arguments, keywords=keywords))
                value: T = self._wait(child, progress)
            except ProcessEndedError:
                self._child = None
                if self._closed:
                    raise CancelledError from None
                raise
        return value

    def _keep_time(self) -> None:
        """Pass on that a training clock has been paused, sped up or set."""
        ours, theirs = _Pace.of(self._store.clock), _Pace.of(self._their_clock)
        in_step = 0 <= theirs.now - ours.now <= (0 if ours.paused else 2)
        if self._store.clock is not system_clock and not (in_step and ours._replace(now=theirs.now) == theirs):
            ours.set(self._their_clock)
            self._send(ours)

    def close(self, seconds: float = 0) -> None:
        """Work in hand is cancelled. With `seconds`, wait so long for it to end, and then end it."""
        with self._sending:
            self._closed, child = True, self._child
        if child:
            with suppress(ProcessEndedError):
                self._send(_Stop(for_good=True))
            if seconds:
                child.end(seconds)

    def _start(self) -> Child:
        with self._sending:
            if self._closed:
                raise CancelledError
            if self._child is None:
                store = self._store
                pace = None if store.clock is system_clock else _Pace.of(store.clock)
                self._their_clock = TrainingClock(0)  # so it is told the time again, which passes while it starts
                db = store.database.address.reopened_by
                self._child = Child(self._name, _serve, self._kind, db, store.author, pace)
            return self._child

    def _send(self, message: _Call | _Pace | _Stop) -> None:
        with self._sending:
            if child := self._child:
                child.send(message)

    def _wait(self, child: Child, progress: Progress) -> Any:
        last = _Progressed(share=0, step="Starting")
        while True:
            message = child.hear() or last
            if isinstance(message, _Returned):
                return message.value
            if isinstance(message, _Failed):
                raise message.error()
            last = message
            self._keep_time()
            try:
                if last.share is None:
                    still_waiting(last.step)
                else:
                    progress(last.share, last.step)
            except CancelledError:
                self._send(_Stop(for_good=False))
