"""An operator's seat at the desk: the turn that an action takes at the store, and the day that it acts on."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from threading import Lock
from typing import NamedTuple

from models.audit import Action, Entry
from models.decisions import Judgement
from models.errors import BadInputError, OfferdeskError
from models.facts import DESK, Approval, Commitment, Facts
from models.hours import Instant, day_of
from models.roles import Role
from models.wording import first_few
from services.day_changes import Change
from services.rules import OperatingDay, why_judgement
from services.store import Follower, Store
from services.store.audit.chain import Batch
from services.store.desk_rows import record

CLOCK_SLACK = 60
"""Seconds by which another workstation's clock may be ahead of this one's."""

_DAYS_FOLLOWED = 3
_REASON = " Reason: "


class RefusedError(BadInputError):
    """The market rules would refuse it, so nothing was stored."""

    def __init__(self, judgement: Judgement) -> None:
        super().__init__(f"{why_judgement(judgement)} Nothing was stored.")
        self.judgement = judgement


class AlreadyDecidedError(OfferdeskError):
    """Someone else was first. The message says who."""


class Done(NamedTuple):
    """What an action did or, in a dry run, would do."""

    entry: Entry | None  # None in a dry run
    summary: str
    warnings: Sequence[str] = ()  # of what is infeasible or far-reaching. The window then asks for a reason
    changes: Sequence[Change] = ()  # of a void or a correction: each resource's hours


class Turn(NamedTuple):
    """An action's hold on the store. A dry run has none, and stores nothing."""

    batch: Batch | None
    now: Instant

    @property
    def entry(self) -> int:
        """The number that its entry will have, which is the `line` of its rows."""
        return self.batch.id if self.batch else 0

    def record(
        self,
        facts: Facts,
        action: Action,
        summary: str,
        resource: str | None,
        warnings: Sequence[str] = (),
        gone: Facts | None = None,
    ) -> Done:
        what, _, reason = summary.partition(_REASON)  # the operator's own words stay last
        said = with_reason(" ".join([what, *(f"Warned: {warning}" for warning in warnings)]), reason)
        entry = record(self.batch, facts, action, said, resource, gone) if self.batch else None
        return Done(entry=entry, summary=summary, warnings=warnings)


class Seat:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._followers: OrderedDict[tuple[date, str], Follower] = OrderedDict()
        self._lock = Lock()

    @contextmanager
    def _turn(self, role: Role, doing: str, dry_run: bool, day: date | None = None) -> Iterator[Turn]:
        try:
            if dry_run:
                yield Turn(batch=None, now=self.store.clock())
                return
            if day:
                self._view_ahead(day, self.store.clock())  # the slow reading is done before anyone is kept waiting
            with self.store.writing(role, doing) as batch:
                yield Turn(batch=batch, now=batch.now)
        except BadInputError as error:
            if ahead := self._dated_ahead(day or day_of(self.store.clock()), refusal=str(error)):
                error.args = (f"{error} {ahead}",)
            raise

    def _dated_ahead(self, day: date, refusal: str) -> str | None:
        """A refusal may be for want of a fact that a fast clock has dated, and that the hand-off files do show."""
        entries = self.store.entries(since=self.store.clock() + CLOCK_SLACK + 1)
        voided = self.store.voiders() if entries else {}
        entries = [each for each in entries if each.bears_on(day) and each.id not in voided]
        entries = [each for each in entries if each.resource is None or each.resource in refusal]
        if not entries:
            return None
        named = first_few([f"{each.id} ({each.resource or each.action})" for each in entries])
        return (
            f"What is dated ahead of this clock does not count here yet: audit {'entries' if entries[1:] else 'entry'} "
            f"{named}. If a wrong clock dated it, void it and enter it again."
        )

    def _view_ahead(self, day: date, now: Instant) -> OperatingDay:
        rules = self.store.rules()
        with self._lock:
            follower = self._followers.pop((day, rules.name), None) or self.store.follow(day, rules)
            self._followers[day, rules.name] = follower
            while len(self._followers) > _DAYS_FOLLOWED:
                self._followers.popitem(last=False)
        return follower.view(now + CLOCK_SLACK)

    def _view(self, day: date, now: Instant, resource: str | None, submitting: bool = False) -> OperatingDay:
        """The day as of the time that a new fact about a resource is to bear: after all that it acts on.

        That is now, unless another desk's clock is ahead. And since submissions come first at equal times (R1), one
        that is entered within the second of a commitment or a decision takes the next second.
        """
        view = self._view_ahead(day, now)
        own = [judgement.row for judgement in view.judgements(resource)] if resource else []
        decided: list[Approval | Commitment] = [row for row in view.facts.commitments if row.resource == resource]
        decided += [each.approval for each in view.decisions() if resource and each.resource == resource]
        times = [(row.submitted_at, row.file, 0) for row in own]
        times += [(row.decided_at, row.file, int(submitting)) for row in decided]
        after = [
            time + step
            for time, file, step in times
            if time is not None and (time == now or (file == DESK and time < now + CLOCK_SLACK))
        ]
        return view.advance(Facts(), max([now, *after]))


def moment_of(view: OperatingDay) -> Instant:
    assert view.as_of is not None
    return view.as_of


def with_reason(sentence: str, reason: str) -> str:
    return f"{sentence}{_REASON}{reason}" if reason else sentence
