"""Importing what is dropped in the inbox, and filing it as done or rejected."""

import itertools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from models.errors import BadInputError, OfferdeskError, UnreadableError
from models.hours import Instant, day_of, eastern
from models.progress import Progress
from models.roles import OPERATIONS
from models.runs import Run, Slot
from models.settings import settings_on
from services.exports import write_atomically
from services.intake.containers.sources import printable
from services.jobs.arrivals import DONE, REJECTED, Arrival, Arrivals, Outcome
from services.jobs.attempts import Attempts, explain, own_slot
from services.jobs.folders import folders_of, make_private
from services.jobs.handoff import PRIVATE
from services.jobs.results import counted
from services.jobs.timetable import INBOX
from services.rules import why_judgement
from services.store import Imported, NotAllowedError, Store
from services.store.database.address import require_own_folder

_KEPT_LINES = 20  # of a reason, in the run; the file beside it has all of them


class Filed(NamedTuple):
    file: str
    outcome: Outcome
    folder: str
    reason: str


class _StillChangingError(OfferdeskError):
    """A file was written to, or removed, while it was being read."""


def _report(imported: Imported) -> str:
    refusals = [f"{each.row.file}, line {each.row.line}: {why_judgement(each)}" for each in imported.judged]
    refused = f", of which {counted(len(imported.refused), 'row')} refused" if imported.refused else ""
    warnings = [f"Warning: {warning}" for warning in imported.warnings]
    return "\n".join([f"Imported {imported.summary}{refused}.", *refusals, *warnings])


def _summary(filed: Sequence[Filed]) -> str:
    said = []
    for outcome, verb in ((REJECTED, "Rejected"), (DONE, "Imported")):
        if names := [each.file for each in filed if each.outcome == outcome]:
            said.append(f"{verb} {', '.join(names[:3])}{f' and {len(names) - 3} more' if len(names) > 3 else ''}.")
    return " ".join(said)


class Inbox:
    """Not for sharing between threads."""

    def __init__(
        self, store: Store, attempts: Attempts, arrivals: Arrivals, on_run: Callable[[Run], None], progress: Progress
    ) -> None:
        self._store, self._attempts, self._arrivals = store, attempts, arrivals
        self._on_run, self._progress = on_run, progress
        self._filed: list[Filed] = []  # and not yet in a run

    def look(self, manual: bool = False) -> bool:
        """False if it failed, or another workstation is at it."""
        folder = folders_of(self._store).inbox
        try:
            work = bool(self._complete(folder) or self._filed)
        except (OSError, BadInputError):  # it comes again under the claim, where it is recorded
            work = True
        if work or own_slot(INBOX.name, self._store) in self._attempts.claims():
            return self._attempts.run_on_folder(INBOX.name, lambda: self._empty(folder, manual))
        return True

    def _complete(self, folder: Path) -> list[Arrival]:
        require_own_folder(folder, self._store.path)  # the store may have been copied there since it was named
        return self._arrivals.complete(make_private(folder))

    def _empty(self, folder: Path, manual: bool) -> None:
        started = self._store.clock()
        try:
            arrivals = self._complete(folder)
            # A folder is a case by itself. Loose files may need each other, so they are read as one.
            for is_case, group in itertools.groupby(arrivals, lambda each: each.path.is_dir()):
                together = list(group)
                for batch in [[each] for each in together] if is_case else [together]:
                    self._take(batch)
        finally:
            if self._filed:
                self._publish(started, manual)

    def _take(self, batch: list[Arrival]) -> None:
        """One bad file does not keep out the rest: those that are blamed are set aside and tried alone afterwards."""

        def progress(share: float, step: str) -> None:
            self._progress(share, step)
            if not all(each.unchanged for each in batch):
                raise _StillChangingError

        try:
            imported = self._store.import_paths([each.path for each in batch], progress, judged=True)
        except _StillChangingError:
            return
        except Exception as error:
            if not self._is_the_files_fault(error):
                raise
            if len(batch) == 1:
                self._file(batch, REJECTED, f"Nothing of it was stored.\n{explain(error)}")
                return
            named = [fault.file for fault in error.faults] if isinstance(error, UnreadableError) else []
            blamed = [each for each in batch if any(name.startswith(printable(each.path.name)) for name in named)]
            if blamed and len(blamed) < len(batch):
                self._take([each for each in batch if each not in blamed])
            for each in blamed or batch:
                self._take([each])
        else:
            self._file(batch, DONE, _report(imported))

    def _is_the_files_fault(self, error: Exception) -> bool:
        """Errors about the store itself name it. A file that trips up the reader must not block the inbox."""
        if isinstance(error, UnreadableError):
            return True
        if isinstance(error, BadInputError | NotAllowedError):
            return self._store.name not in str(error) and self._store.may(OPERATIONS)
        return not isinstance(error, OfferdeskError | OSError | MemoryError)

    def _file(self, batch: list[Arrival], outcome: Outcome, reason: str) -> None:
        """In a new folder, so that names stay as they are and nothing earlier is overwritten."""
        paths = [each.path for each in batch if each.unchanged]  # one that changed since will be read again
        if not paths:
            return
        top = make_private(paths[0].parent / outcome)
        stamp = f"{eastern(self._store.clock()):%Y-%m-%d_%H%M%S}"
        names = (f"{stamp}-{number}" if number > 1 else stamp for number in itertools.count(1))
        folder = next(top / name for name in names if not (top / name).exists())
        folder.mkdir(mode=0o700)
        note = "reason.txt" if outcome == REJECTED else "result.txt"
        while note in (path.name.casefold() for path in paths):
            note = f"_{note}"
        place, kept = f"{outcome}/{folder.name}", "\n".join(reason.splitlines()[:_KEPT_LINES])
        try:
            write_atomically(folder / note, f"{reason}\n".encode(errors="replace"), PRIVATE)
            for path in paths:
                path.rename(folder / path.name)
                self._filed.append(Filed(file=printable(path.name), outcome=outcome, folder=place, reason=kept))
        finally:
            if all(path.name == note for path in folder.iterdir()):  # or every retry would leave one behind
                (folder / note).unlink(missing_ok=True)
                folder.rmdir()

    def _publish(self, started: Instant, manual: bool) -> None:
        store, day = self._store, day_of(started)
        last = store.runs.find(job=INBOX.name, newest=1)
        run = store.runs.publish(
            Slot(job=INBOX.name, day=day, due=started, sequence=last[0].sequence + 1 if last else 1),
            {"files": self._filed},
            as_of=store.clock(),
            started_at=started,
            rules=store.rules(),
            settings=settings_on(day),
            last_entry=store.last_entry(),
            summary=_summary(self._filed),
            manual=manual,
        )
        if run:
            self._filed = []
            self._on_run(run)
