"""Keeping the hand-off folder in step with the runs that stand.

Files are never written from a run just because it is new, but from whichever stands. So a late run cannot overwrite
a newer file, and after a crash the same comparison finds what is still to be written.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial
from pathlib import Path

from models.errors import CancelledError, OfferdeskError
from models.runs import Run
from services.exports.files import remove_drafts, write_atomically
from services.jobs.attempts import Attempts, explain, lock_of, own_slot, raise_together
from services.jobs.folders import folders_of, make_inside, make_private
from services.jobs.handoff_files import files_of, names_of
from services.jobs.ledger import Ledger
from services.jobs.results import unpack
from services.jobs.shares import Shares
from services.jobs.timetable import HANDOFF, Subject
from services.store import DamagedError, Store, StoreError

_RECEIPT = ".written"


def _mark(run: Run) -> list[int]:
    """More than the id, which a restored store gives out again."""
    return [run.id, run.last_entry, run.finished_at]


def _receipt(folder: Path) -> dict[str, list[int]]:
    try:
        return dict(json.loads((folder / _RECEIPT).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def _prepared(root: Path, day: date) -> Path:
    folder = make_inside(make_private(root) / day.isoformat())
    remove_drafts(folder)
    return folder


class HandOff:
    def __init__(self, store: Store, ledger: Ledger, attempts: Attempts) -> None:
        self._store, self._ledger, self._attempts = store, ledger, attempts
        self._shares = Shares()
        self.written = 0

    def write(self, days: Iterable[date], missing: bool = False) -> bool:
        """With `missing`, also the files that have been removed since they were written. False if any is left over."""
        root = folders_of(self._store).handoff
        behind = [day for day in days if self._behind(root, day, missing)]
        if not behind and own_slot(HANDOFF.name, self._store) not in self._attempts.claims():
            return True

        def work() -> None:
            errors = []
            for day in behind:
                try:
                    errors += self._write(root, day, missing)
                except (OSError, DamagedError) as error:
                    errors.append(explain(error))
            raise_together(errors)

        return self._attempts.run_on_folder(HANDOFF.name, work)

    def _behind(self, root: Path, day: date, missing: bool) -> dict[Subject, Run]:
        folder, standing = root / day.isoformat(), self._ledger.standing(day)
        receipt, there = dict[str, list[int]](), set[str]()
        if standing:
            with suppress(OSError):  # it comes again in writing, where it is recorded
                receipt = self._shares.ask(root, partial(_receipt, folder))
                if missing:
                    there = self._shares.ask(root, lambda: {path.name for path in folder.iterdir()})
        return {
            subject: held.run
            for subject, held in standing.items()
            if receipt.get(str(subject)) != _mark(held.run) or (missing and not there.issuperset(names_of(subject)))
        }

    def _require_lock(self, root: Path) -> None:
        """A workstation that was suspended, or a write that stalled, must not wake and put old files over newer ones.

        If it stands still after asking, the workstation that takes over removes its draft.
        """
        self._shares.require_answering(root)
        if not self._store.runs.holds(lock_of(HANDOFF.name)):
            raise CancelledError("Another workstation has taken over the hand-off files.")

    def _write(self, root: Path, day: date, missing: bool) -> list[str]:
        """Returns what went wrong. A file that a reader holds open keeps back no other."""
        ask, confirm = self._shares.ask, partial(self._require_lock, root)
        folder = ask(root, partial(_prepared, root, day))
        receipt, errors = ask(root, partial(_receipt, folder)), list[str]()
        parts = lru_cache(maxsize=1)(lambda number: unpack(self._store.runs.result(self._store.runs.get(number))))

        def wrote(name: str, content: bytes) -> bool:
            try:
                ask(root, partial(write_atomically, folder / name, content, inherit=True, confirm=confirm))
            except (CancelledError, StoreError):
                raise
            except OfferdeskError as error:
                errors.append(explain(error))
                return False
            return True

        # Read again under the lock: another workstation may have published and written since.
        behind = self._behind(root, day, missing)
        for subject in sorted(behind, key=lambda subject: behind[subject].id):
            run = behind[subject]
            outcomes = [wrote(name, content) for name, content in files_of(run, parts(run.id)[subject]).items()]
            self.written += sum(outcomes)
            if all(outcomes):
                receipt[str(subject)] = _mark(run)
            else:
                receipt.pop(str(subject), None)
        wrote(_RECEIPT, json.dumps(receipt).encode())
        return errors
