"""Turning results into kept runs."""

from collections.abc import Callable, Sequence
from datetime import date

from models.hours import Instant
from models.progress import Progress
from models.runs import Run, Slot
from services.jobs.followed_days import FollowedDays
from services.jobs.ledger import Ledger
from services.jobs.results import Part, Results, pack, refresh_summary, summary
from services.jobs.timetable import REFRESH, Turn, is_late
from services.store import Store


class Publisher:
    """What the timed jobs, the refresh and "Run now" share. Not for sharing between threads."""

    def __init__(self, store: Store, on_run: Callable[[Run], None], progress: Progress) -> None:
        self.store, self.ledger, self.days = store, Ledger(store), FollowedDays(store, progress)
        self._on_run = on_run

    def present(self, day: date, now: Instant) -> Instant:
        """The time that a new result is as of: now, unless a clock that was fast has dated a fact or a run later.

        Going back would drop such a fact, and leave such a run outranking every newer one until its time came.
        """
        facts = (entry.recorded_at for entry in self.store.entries(since=now + 1) if entry.bears_on(day))
        return max([now, *facts, *(held.run.as_of for held in self.ledger.standing(day).values())])

    def take_turn(self, turn: Turn, manual: Slot | None = None) -> Run | None:
        """As of its due time or, in a `manual` slot, of now. None where there is nothing to decide."""
        started, late = self.store.clock(), not manual and is_late(turn.slot.due, self.store.clock)
        results = self.days.results(turn.slot.day, self.present(turn.slot.day, started) if manual else turn.slot.due)
        if not results.has_work(turn.subjects[0]):
            return None
        parts = [results.part(subject) for subject in turn.subjects]
        return self.publish(manual or turn.slot, parts, results, started, late=late, manual=bool(manual))

    def publish(
        self,
        slot: Slot,
        parts: Sequence[Part],
        results: Results,
        started: Instant,
        *,
        late: bool = False,
        manual: bool = False,
    ) -> Run | None:
        day = results.day
        assert day.as_of is not None
        run = self.store.runs.publish(
            slot,
            pack(parts),
            as_of=day.as_of,
            started_at=started,
            rules=day.rules,
            settings=day.settings,
            last_entry=results.last_entry,
            summary=refresh_summary(parts) if slot.job == REFRESH.name else " ".join(map(summary, parts)),
            late=late,
            manual=manual,
        )
        if run:
            self._on_run(run)
        return run
