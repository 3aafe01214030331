"""A second process with the same store open, on the same clock. It never outlives this one."""

import threading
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
from services.waiting import still_waiting, watched, when_free

P = ParamSpec("P")
T = TypeVar("T")
SILENT_PROCESS_SECONDS = 25.0
"""A process that says nothing for so long in a call has been stopped, or hangs. It is ended, which loses nothing."""
_UNSAID_SECONDS = 3.0
_LOOK_SECONDS = 0.05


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


_STARTING = _Progressed(share=0, step="Starting")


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
    """The other process's end. Only its main thread talks, so a parent that has stopped listening holds up no write."""

    def __init__(self, pipe: Any, kind: type[Worker], db: str, author: Author, pace: _Pace | None) -> None:
        self._pipe, self._kind, self._db, self._author = pipe, kind, db, author
        self._training = pace.set(TrainingClock(pace.now)) if pace else None
        self._worker: Worker | None = None
        self._working: threading.Thread | None = None
        self._news: _Progressed | _Returned | _Failed = _STARTING
        self._cancelled = self._stopped = False

    def serve(self) -> None:
        with suppress(EOFError, OSError):  # the parent has gone
            while not self._stopped:
                self._obey(self._pipe.recv())
        self._cancelled = True
        if self._working:
            self._working.join()
        if self._worker:
            self._worker.close()
            self._worker.store.close()

    def _obey(self, message: _Call | _Pace | _Stop) -> None:
        match message:
            case _Call():
                self._attend(message)
            case _Pace() if self._training:
                message.set(self._training)
            case _Stop():
                self._cancelled = True
                self._stopped |= message.for_good

    def _attend(self, call: _Call) -> None:
        """The news is sent again and again, which also shows that this process is alive."""
        self._cancelled, self._news = False, _STARTING
        self._working = threading.Thread(target=self._work, args=(call,))
        self._working.start()
        while True:
            self._working.join(_LOOK_SECONDS)
            self._pipe.send(news := self._news)
            if not isinstance(news, _Progressed):
                return
            while self._pipe.poll():
                self._obey(self._pipe.recv())

    def _work(self, call: _Call) -> None:
        try:
            with watched(lambda why: self._progress(None, why)):
                self._worker = self._worker or self._kind(self._open(), self._progress)
                self._news = _Returned(call.method(self._worker, *call.arguments, **call.keywords))
        except Exception as caught:
            error = caught if isinstance(caught, OfferdeskError) else OfferdeskError(log_failure(caught))
            self._news = _Failed(kind=type(error), arguments=error.args, attributes=vars(error))

    def _open(self) -> Store:
        return Store.open(self._db, create=False, clock=self._training or system_clock, **self._author._asdict())

    def _progress(self, share: float | None, step: str) -> None:
        if self._cancelled:
            raise CancelledError
        self._news = _Progressed(share=share, step=step)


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
        self.silence: str | None = None
        """What to say while it does not answer."""

    def call(
        self,
        progress: Progress | None,
        method: Callable[Concatenate[W, P], T],
        *arguments: P.args,
        **keywords: P.kwargs,
    ) -> T:
        """Call a method of the worker, and wait. Work that finishes although `progress` cancels it is returned."""
        with when_free(self._calling, f"Waiting for the process for {self._name}."):
            progress = progress or silent
            progress(0, "Starting")
            child = self._start()
            try:
                child.await_greeting(lambda: progress(0, "Starting"))
                self._keep_time()
                self._send(_Call(method=method, arguments=arguments, keywords=keywords))
                value: T = self._wait(child, progress)
            except ProcessEndedError:
                self._child = self.silence = None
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
        last, silent_for = _STARTING, 0.0  # counted, not timed: both processes may have been suspended
        cancelled = False
        while True:
            heard = child.hear(_LOOK_SECONDS)
            message, silent_for = (heard, 0.0) if heard else (last, silent_for + _LOOK_SECONDS)
            self._bear_silence(child, silent_for)
            if isinstance(message, _Returned):
                return message.value
            if isinstance(message, _Failed):
                raise message.error()
            last = message
            self._keep_time()
            try:
                if self.silence or last.share is None:
                    still_waiting(self.silence or last.step)
                else:
                    progress(last.share, last.step)
            except CancelledError:
                if not cancelled:  # only once, or a process that does not listen would have its pipe filled
                    self._send(_Stop(for_good=False))
                cancelled = True

    def _bear_silence(self, child: Child, seconds: float) -> None:
        self.silence = f"Waiting for the process for {self._name} to answer." if seconds > _UNSAID_SECONDS else None
        if seconds > SILENT_PROCESS_SECONDS:
            child.end()
            raise ProcessEndedError(f"The process for {self._name} did not answer, and has been ended.")
