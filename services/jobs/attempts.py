"""Doing a piece of work under a claim: once among all workstations, and again later if it fails."""

import zlib
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from models.errors import CancelledError, OfferdeskError
from models.hours import MINUTE, Instant
from models.runs import Claim, JobName, Slot
from services.jobs.training_clock import pace
from services.logs import log_failure, scrub
from services.store import Store
from services.store.runs import LEASE_SECONDS

_FIRST_RETRY_SECONDS = 15
_LONGEST_RETRY_SECONDS = 5 * MINUTE
_ERRORS_SAID = 3
NO_DAY = date(2000, 1, 1)


class Failure(NamedTuple):
    job: JobName | None  # None: no job can run here
    day: date | None
    error: str
    attempts: int = 1
    retry_at: Instant | None = None


def explain(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'}: {error.strerror or error}."
    return scrub(str(error)) if isinstance(error, OfferdeskError) else log_failure(error)


def raise_together(errors: Sequence[str]) -> None:
    """Of files that each failed alone."""
    if errors := list(dict.fromkeys(errors)):  # a folder's error comes again for each day
        more = f" And {len(errors) - _ERRORS_SAID} more." if len(errors) > _ERRORS_SAID else ""
        raise OfferdeskError(" ".join(errors[:_ERRORS_SAID]) + more)


def lock_of(job: JobName, day: date = NO_DAY) -> Slot:
    """A slot that is only ever claimed and given up, to keep other workstations out meanwhile."""
    return Slot(job=job, day=day, due=0)


def own_slot(job: JobName, store: Store) -> Slot:
    """For work on folders, which may fail on one workstation and not on the next."""
    return lock_of(job)._replace(sequence=zlib.crc32(store.workstation.encode(errors="replace")) >> 1 | 1)


def is_running(claim: Claim, now: Instant) -> bool:
    # A failure stays on the claim through the next try, which is claimed no earlier than its retry time.
    return now < claim.expires_at and (claim.failed_at is None or claim.failed_at < claim.claimed_at)


class Attempts:
    """Not for sharing between threads."""

    def __init__(self, store: Store, on_failure: Callable[[Failure], None]) -> None:
        self._store, self._on_failure = store, on_failure
        self._unsaid: dict[Slot, str | None] = {}
        self._put_off: set[Slot] = set()

    def claims(self) -> dict[Slot, Claim]:
        """Those of ours that an outage kept us from giving up go first, rather than be left to expire."""
        for slot, error in list(self._unsaid.items()):
            self._give_up(slot, error, self._store.clock())
        return {claim.slot: claim for claim in self._store.runs.claims()}

    def run(self, slot: Slot, work: Callable[[], object]) -> bool:
        """Whether it was done here and now. Only an error that the store cannot record is raised."""
        claim = self._claim(slot)
        if claim is None:
            return False
        try:
            work()
        except CancelledError:
            # Once a try has gone wrong, only its claim says that the work is still owed.
            self._give_up(slot, None if claim.attempts == 1 else claim.error or "It was stopped.", self._store.clock())
            raise
        except Exception as error:
            wait = min(_FIRST_RETRY_SECONDS << min(claim.attempts - 1, 16), _LONGEST_RETRY_SECONDS)
            said, retry_at = explain(error), self._store.clock() + wait
            self._give_up(slot, said, retry_at)
            day = None if slot.day == NO_DAY else slot.day
            self._on_failure(Failure(job=slot.job, day=day, error=said, attempts=claim.attempts, retry_at=retry_at))
            return False
        self._give_up(slot)
        return True

    def run_on_folder(self, job: JobName, work: Callable[[], object]) -> bool:
        """One workstation at a time, since they may share the folder. A failure is this workstation's alone."""
        own = own_slot(job, self._store)
        if not self._is_free(own) or self._claim(lock_of(job)) is None:
            return False
        try:
            return self.run(own, work)
        finally:
            self._give_up(lock_of(job))

    def hurry(self, job: JobName) -> None:
        """Bring forward the next try of whatever failed here."""
        now = self._store.clock()
        for slot, claim in self.claims().items():
            if slot.job == job and claim.error and not is_running(claim, now):
                self._store.runs.fail(slot, claim.error, now)

    def has_news(self, now: Instant) -> bool:
        """Whether work that we could not do has come free since: its holder let go, or its retry is due."""
        claims = self.claims() if self._put_off else {}
        free = {slot for slot in self._put_off if slot not in claims or claims[slot].expires_at <= now}
        self._put_off -= free
        return bool(free)

    def why_not(self, slot: Slot) -> str:
        claim = self.claims().get(slot)
        if claim and claim.error and not is_running(claim, self._store.clock()):
            return claim.error
        return "It is being done elsewhere. Try again in a moment."

    def _is_free(self, slot: Slot) -> bool:
        """Only a read, so that waiting out a back-off does not hold up the store's writers."""
        claim = self.claims().get(slot)
        if claim and claim.claimed_at <= self._store.clock() < claim.expires_at:
            self._put_off.add(slot)
            return False
        return True

    def _claim(self, slot: Slot) -> Claim | None:
        claim = self._store.runs.claim(slot, LEASE_SECONDS * pace(self._store.clock)) if self._is_free(slot) else None
        if claim is None:
            self._put_off.add(slot)
        return claim

    def _give_up(self, slot: Slot, error: str | None = None, retry_at: Instant = 0) -> None:
        self._unsaid[slot] = error
        if error is None:
            self._store.runs.release(slot)
        else:
            self._store.runs.fail(slot, error, retry_at)
            self._put_off.add(slot)
        del self._unsaid[slot]
