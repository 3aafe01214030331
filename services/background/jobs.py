"""The console's jobs. If their process dies, another takes its place."""

import threading
from typing import NamedTuple

from models.errors import CancelledError, OfferdeskError
from models.hours import Instant
from models.progress import Progress
from models.runs import JobName
from services.background.process import StoreProcess, Worker
from services.jobs import Ran, Runner
from services.store import Store

_LOOK_SECONDS = 0.1
_RETRY_SECONDS = 5
_STOP_SECONDS = 20


class _Standing(NamedTuple):
    trouble: str | None
    waiting: str | None
    caught_up_to: Instant | None


class _Jobs(Worker):
    def __init__(self, store: Store, progress: Progress) -> None:
        super().__init__(store, progress)
        self._runner = Runner(store)
        self._runner.start()

    def standing(self) -> _Standing:
        runner = self._runner
        return _Standing(trouble=runner.trouble, waiting=runner.waiting, caught_up_to=runner.caught_up_to)

    def run_now(self, job: JobName) -> Ran:
        return self._runner.run_now(job)

    def close(self) -> None:
        self._runner.stop()


class JobsProcess:
    """It stands for a Runner."""

    def __init__(self, store: Store) -> None:
        self._process = StoreProcess(store, _Jobs, "the jobs")
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="jobs", daemon=True)
        self.trouble: str | None = None
        self._waiting: str | None = None
        self.caught_up_to: Instant | None = None

    @property
    def waiting(self) -> str | None:
        return self._process.silence or self._waiting

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._process.close(_STOP_SECONDS)
        if self._thread.ident is not None:
            self._thread.join()

    def run_now(self, job: JobName) -> Ran:
        return self._process.call(None, _Jobs.run_now, job)

    def _watch(self) -> None:
        while not self._stopping.wait(_LOOK_SECONDS):
            try:
                self.trouble, self._waiting, self.caught_up_to = self._process.call(None, _Jobs.standing)
            except CancelledError:
                return
            except OfferdeskError as error:
                self.trouble = self._waiting = f"{error} Offerdesk keeps trying."
                self._stopping.wait(_RETRY_SECONDS)
