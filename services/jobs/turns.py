"""Running the timed jobs' turns: those that fall due, those that were missed, and those that failed."""

from collections.abc import Callable
from functools import cache, partial

from models.hours import Instant
from models.runs import Slot
from services.jobs.attempts import Attempts, is_running
from services.jobs.clocks import TOLERANCE_SECONDS
from services.jobs.followed_days import is_fed
from services.jobs.publisher import Publisher
from services.jobs.timetable import Turn, turns_due
from services.store import Store

SINCE = "jobs.since"
"""The store's note of when jobs first ran on it."""
THROUGH = "jobs.through"
"""Its note of a time by which every turn due had been published, found empty, or left with a claim to try again."""


def is_owed(store: Store, turn: Turn, now: Instant) -> bool:
    """It can still be acted on, or the store had the day's offers when it fell due. Otherwise it is history."""
    since = store.followed_since(turn.slot.day)
    return since is not None and (now < turn.current_until or since <= turn.slot.due)


class Turns:
    def __init__(self, publisher: Publisher, attempts: Attempts, between: Callable[[], object]) -> None:
        self._publisher, self._store, self._attempts, self._between = publisher, publisher.store, attempts, between
        self._empty: dict[Slot, Instant | None] = {}

    def catch_up(self, now: Instant) -> bool:
        """In order. False if it had to wait for another workstation."""
        store, runs = self._store, self._store.runs
        through = runs.recall(THROUGH)
        if through is None:
            runs.remember(SINCE, now, replace=False)
            through = runs.remember(THROUGH, now, replace=False)
        turns, claims = turns_due(now), self._attempts.claims()
        fed, slots = cache(partial(is_fed, store)), cache(self._publisher.ledger.slots)
        self._empty = {turn.slot: self._empty[turn.slot] for turn in turns if turn.slot in self._empty}
        for turn in turns:
            slot = turn.slot
            if slot not in claims:
                if (slot.due <= through and now >= turn.current_until) or not fed(slot.day) or slot in slots(slot.day):
                    continue
                if not is_owed(store, turn, now) or self._is_empty(slot):
                    continue
            if self._attempts.run(slot, partial(self._take, turn)):
                self._between()
            # Wait for it, to keep the order; but not for a turn that has brought a workstation down before.
            elif (claim := self._attempts.claims().get(slot)) and claim.attempts == 1 and is_running(claim, now):
                return False
        set_back = through > now + TOLERANCE_SECONDS
        if set_back or turns[-1].slot.due > through:
            runs.remember(THROUGH, now)
        return True

    def _is_empty(self, slot: Slot) -> bool:
        """What was known at a past time changes only when the day's first offers arrive."""
        return slot in self._empty and self._empty[slot] == self._store.followed_since(slot.day)

    def _take(self, turn: Turn) -> None:
        since = self._store.followed_since(turn.slot.day)
        if self._publisher.take_turn(turn) is None:
            self._empty[turn.slot] = since
