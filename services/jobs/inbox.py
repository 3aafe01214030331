"""Importing what is dropped in the inbox, and filing it as done or rejected."""

import itertools
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from models.audit import Entry
from models.errors import BadInputError, OfferdeskError, UnreadableError
from models.hours import Instant, day_of, eastern, spoken
from models.progress import Progress, part
from models.roles import OPERATIONS
from models.runs import Run, Slot
from models.settings import settings_on
from models.wording import first_few
from services.exports.files import remove_drafts, spoken_error, write_atomically
from services.intake.containers.sources import printable
from services.jobs.arrivals import DONE, REJECTED, Arrival, Arrivals, Outcome
from services.jobs.attempts import Attempts, explain, own_slot, raise_together
from services.jobs.folders import folders_of, make_inside, make_private
from services.jobs.results import counted
from services.jobs.shares import Shares, note_answer
from services.jobs.timetable import INBOX
from services.rules import why_judgement
from services.store import Imported, NotAllowedError, Store
from services.store.database.address import require_own_folder

_TOO_LARGE = "It is too large for the memory of this computer. Split it, and drop it again."
_NOTE_DRAFT = ".offerdesk-note"
_KEPT_LINES = 20  # of a reason, in the run; the file beside it has all of them


class Filed(NamedTuple):
    file: str
    outcome: Outcome
    folder: str
    reason: str


class _StillChangingError(OfferdeskError):
    """A file was written to, or removed, while it was being read."""


def _report(imported: Imported, earlier: Entry | None) -> str:
    refusals = [f"{each.row.file}, line {each.row.line}: {why_judgement(each)}" for each in imported.judged]
    refused = f", of which {counted(len(imported.refused), 'row')} refused" if imported.refused else ""
    warnings = [f"Warning: {warning}" for warning in imported.warnings]
    said = f"Imported {imported.summary}{refused}."
    if earlier:  # by a try that could not file it, or from a copy that was dropped before
        said = f"It was stored at {spoken(earlier.recorded_at)}, as audit entry {earlier.id}: {earlier.summary}"
    return "\n".join([said, *refusals, *warnings])


def _why_held_back(folder: Arrival) -> str:
    name, unfinished = printable(folder.path.name), printable(first_few(folder.unfinished))
    return f"The folder {name} is not imported, since it holds the unfinished {unfinished}. Rename or remove that."


def _place_for(arrival: Arrival, folder: Path) -> Path:
    """Another login's folder cannot be moved, unless its umask allowed that. But it can be renamed, and so hidden."""
    if arrival.is_folder and not os.access(arrival.path, os.W_OK):
        return arrival.path.with_name(f".{folder.parent.name}-{folder.name}")
    return folder / arrival.path.name


def _summary(filed: Sequence[Filed]) -> str:
    said = []
    for outcome, verb in ((REJECTED, "Rejected"), (DONE, "Imported")):
        if names := [each.file for each in filed if each.outcome == outcome]:
            said.append(f"{verb} {first_few(names)}.")
    return " ".join(said)


class Inbox:
    """Not for sharing between threads."""

    def __init__(
        self, store: Store, attempts: Attempts, arrivals: Arrivals, on_run: Callable[[Run], None], progress: Progress
    ) -> None:
        self._store, self._attempts, self._arrivals = store, attempts, arrivals
        self._on_run, self._progress = on_run, progress
        self._filed: list[Filed] = []  # and not yet in a run
        self._tried: set[Arrival] = set()
        self._unmoved: dict[Arrival, str] = {}  # stored, and still in the inbox: what to say of each
        self._errors: list[str] = []
        self._shares = Shares()

    def look(self, manual: bool = False) -> bool:
        """False if it failed, or another workstation is at it."""
        folder = folders_of(self._store).inbox
        try:
            arrivals = set(self._complete(folder))
            work = bool(arrivals or self._filed or self._arrivals.abandoned)
        except (OSError, BadInputError):  # it comes again under the claim, where it is recorded
            arrivals, work = set(), True
        claim = self._attempts.claims().get(own_slot(INBOX.name, self._store))
        if claim and claim.error and arrivals - self._tried:  # a new file does not wait out another's back-off
            self._attempts.hurry(INBOX.name)
        self._tried = arrivals
        if work or claim:
            died = claim is not None and claim.attempts > 1 and not claim.error
            return self._attempts.run_on_folder(INBOX.name, lambda: self._empty(folder, manual, wary=died))
        return True

    def _complete(self, folder: Path) -> list[Arrival]:
        def look() -> list[Arrival]:
            require_own_folder(folder, self._store.path)  # the store may have been copied there since it was named
            self._unmoved = {each: said for each, said in self._unmoved.items() if each.unchanged}
            return self._arrivals.complete(make_private(folder))

        return self._shares.ask(folder, look)

    def _empty(self, folder: Path, manual: bool, wary: bool) -> None:
        """With `wary`, the largest goes last and alone: it may be what has had the process killed, try after try."""
        started, self._errors = self._store.clock(), []
        try:
            arrivals = self._complete(folder)
            self._errors += map(_why_held_back, self._arrivals.abandoned)
            for each in [each for each in arrivals if each in self._unmoved]:
                arrivals.remove(each)
                self._file([each], DONE, self._unmoved[each])
            if wary and arrivals:
                largest = max(arrivals, key=lambda each: each.size)
                self._take_in_order([each for each in arrivals if each != largest])
                arrivals = [largest]
            self._take_in_order(arrivals)
        finally:
            if self._filed:
                self._publish(started, manual)
        raise_together(self._errors)

    def _take_in_order(self, arrivals: list[Arrival]) -> None:
        """A folder is a case by itself. Loose files may need each other, so they are read as one."""
        for is_case, group in itertools.groupby(arrivals, lambda each: each.is_folder):
            together = list(group)
            for batch in [[each] for each in together] if is_case else [together]:
                self._take(batch)

    def _take(self, batch: list[Arrival]) -> None:
        """One bad file does not keep out the rest: those that are blamed are set aside and tried alone afterwards."""
        inbox = batch[0].path.parent

        def progress(share: float, step: str) -> None:
            note_answer()
            self._progress(share, step)
            if not self._shares.ask(inbox, lambda: all(each.unchanged for each in batch)):
                raise _StillChangingError

        try:
            reading = partial(self._store.read, [each.path for each in batch], part(progress, 0, 0.4))
            read = self._shares.read(inbox, reading, meanwhile=partial(progress, 0, "Reading"))
            imported = self._store.import_facts(
                read.facts, read.files, read.warnings, part(progress, 0.4, 1), judged=True
            )
        except _StillChangingError:
            return
        except Exception as error:
            if not self._is_the_files_fault(error):
                raise
            if len(batch) == 1:
                why = _TOO_LARGE if isinstance(error, MemoryError) else explain(error)
                self._file(batch, REJECTED, f"Nothing of it was stored.\n{why}")
                return
            named = [fault.file for fault in error.faults] if isinstance(error, UnreadableError) else []
            blamed = [each for each in batch if any(name.startswith(printable(each.path.name)) for name in named)]
            if blamed and len(blamed) < len(batch):
                self._take([each for each in batch if each not in blamed])
            for each in blamed or batch:
                self._take([each])
        else:
            earlier = None if imported.entry else self._store.entry_that_imported(read.files)
            said = _report(imported, earlier)
            self._unmoved |= dict.fromkeys(batch, said)
            self._file(batch, DONE, said)

    def _is_the_files_fault(self, error: Exception) -> bool:
        """Errors about the store itself name it. A file that trips up the reader must not block the inbox."""
        if isinstance(error, UnreadableError):
            return True
        if isinstance(error, OSError):
            return isinstance(error, PermissionError)
        if isinstance(error, BadInputError | NotAllowedError):
            return self._store.name not in str(error) and self._store.may(OPERATIONS)
        return not isinstance(error, OfferdeskError)

    def _file(self, batch: list[Arrival], outcome: Outcome, reason: str) -> None:
        self._shares.ask(batch[0].path.parent, partial(self._put_away, batch, outcome, reason))

    def _put_away(self, batch: list[Arrival], outcome: Outcome, reason: str) -> None:
        """In a new folder, so that names stay as they are and nothing earlier is overwritten."""
        batch = [each for each in batch if each.unchanged]  # one that changed since will be read again
        if not batch:
            return
        inbox = batch[0].path.parent
        top = make_inside(inbox / outcome)
        stamp = f"{eastern(self._store.clock()):%Y-%m-%d_%H%M%S}"
        names = (f"{stamp}-{number}" if number > 1 else stamp for number in itertools.count(1))
        folder = make_inside(next(top / name for name in names if not (top / name).exists()))
        note = "reason.txt" if outcome == REJECTED else "result.txt"
        while note in (each.path.name.casefold() for each in batch):
            note = f"_{note}"
        places, moved = {each: _place_for(each, folder) for each in batch}, False
        for hidden in (place for place in places.values() if place.parent == inbox):
            reason += f"\nThis login may not move the folder here, so it stays in the inbox as {hidden.name}."
        try:
            remove_drafts(inbox)  # they are made there, where the next try finds any that a kill leaves
            write_atomically(inbox / _NOTE_DRAFT, f"{reason}\n".encode(errors="replace"), inherit=True)
            (inbox / _NOTE_DRAFT).replace(folder / note)
            kept = "\n".join(reason.splitlines()[:_KEPT_LINES])
            for each, place in places.items():
                name = printable(each.path.name)
                moved |= self._move(each, place, Filed(name, outcome, folder=f"{outcome}/{folder.name}", reason=kept))
        finally:
            if not moved:  # or every retry would leave one behind
                (folder / note).unlink(missing_ok=True)
                folder.rmdir()

    def _move(self, arrival: Arrival, place: Path, filed: Filed) -> bool:
        try:
            arrival.path.rename(place)
        except OSError as error:
            fate = "is stored" if filed.outcome == DONE else "could not be imported"
            why = spoken_error(error, arrival.path)
            self._errors.append(f"{filed.file} {fate}, and cannot be moved to {filed.outcome}: {why}")
            return False
        self._unmoved.pop(arrival, None)
        self._filed.append(filed)
        return True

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
