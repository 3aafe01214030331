"""What every action at the desk works with."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from difflib import get_close_matches
from threading import Lock
from typing import NamedTuple

from models.audit import DESK, Entry
from models.decisions import Judgement
from models.errors import BadInputError, OfferdeskError
from models.facts import Approval, Commitment, Facts
from models.hours import Instant
from services.intake.bounds import TEXT_LENGTH
from services.rules import OperatingDay, why_judgement
from services.store import Follower, Store
from services.store.actions import record
from services.store.audit.chain import Batch

CLOCK_SLACK = 60
"""Seconds by which another workstation's clock may be ahead of this one's."""

_DAYS_FOLLOWED = 3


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


class Turn(NamedTuple):
    """An action's hold on the store. A dry run has none, and stores nothing."""

    batch: Batch | None
    now: Instant

    @property
    def origin(self) -> tuple[str, int]:
        return DESK, self.batch.id if self.batch else 0

    def record(self, facts: Facts, action: str, summary: str, resource: str | None) -> Done:
        return Done(record(self.batch, facts, action, summary, resource) if self.batch else None, summary)


class Seat:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._followers: OrderedDict[tuple[date, str], Follower] = OrderedDict()
        self._lock = Lock()

    @contextmanager
    def _turn(self, role: str, doing: str, dry_run: bool, day: date | None = None) -> Iterator[Turn]:
        if dry_run:
            yield Turn(None, self.store.clock())
            return
        if day:
            self._ahead(day, self.store.clock())  # the slow reading is done before anyone is kept waiting
        with self.store.writing(role, doing) as batch:
            yield Turn(batch, batch.now)

    def _ahead(self, day: date, now: Instant) -> OperatingDay:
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
        view = self._ahead(day, now)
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


def known(name: str, names: Iterable[str], kind: str = "resource") -> str:
    """The name as it is stored, given in any letter case."""
    names = list(names)
    if name in names:
        return name
    folded = {each.casefold(): each for each in names}
    sought = name.strip().casefold()
    if sought in folded and sum(each.casefold() == sought for each in names) == 1:
        return folded[sought]
    near = " or ".join(folded[each] for each in get_close_matches(sought, folded, 3))
    raise BadInputError(f"There is no {kind} named {name!r}.{f' Did you mean {near}?' if near else ''}")


def typed(text: str | None, what: str, required: bool = False) -> str:
    text = (text or "").strip()
    if required and not text:
        raise BadInputError(f"Give {what}: it goes on record.")
    if len(text) > TEXT_LENGTH:
        raise BadInputError(f"Keep {what} within {TEXT_LENGTH:,} characters.")
    return text


def one_of(value: str, choices: Iterable[str], what: str) -> None:
    if value not in choices:
        raise BadInputError(f"{value!r} is not {what}. Choose from {', '.join(choices)}.")


def with_reason(sentence: str, reason: str) -> str:
    return f"{sentence} Reason: {reason}" if reason else sentence
