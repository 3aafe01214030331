"""The events that only a store knows of: what operators did, how the jobs fared, and handovers."""

from collections.abc import Iterator
from datetime import date

from models.audit import Entry
from models.hours import HOUR, NEVER, Instant, day_of, hours_of, spoken
from models.runs import Run
from models.shift import Event
from services.jobs import alarms, changes
from services.jobs.timetable import job_title
from services.store import Store
from services.store.desk_rows import waiting_proposals
from services.store.shift_rows import read_handovers

RECENT_SECONDS = HOUR
"""For this long an event's resources count as recently changed: until the next hour's switches take their place."""
_TOLD_OTHERWISE = ("run", "acknowledge", "handover", "accept_handover")
_HANDOVERS_IN_A_DAY = 50


def _done(entry: Entry, voided: bool) -> Event:
    return Event(
        key=f"entry/{entry.id}",
        at=entry.recorded_at,
        priority="action" if entry.action == "upgrade" and entry.resource else "info",  # a row's outcome has changed
        kind="desk",
        text=f"{entry.operator}: {entry.summary}{' (Entered in error.)' if voided else ''}",
        resource=entry.resource,
        moved=frozenset([entry.resource] if entry.resource else []),
        number=entry.id,
    )


def _handovers(store: Store, hours: range, now: Instant, live: bool) -> Iterator[Event]:
    found = read_handovers(store, _HANDOVERS_IN_A_DAY, until=min(now, hours.stop))
    for handover in found:
        accepted = handover.accepted_at is not None and handover.accepted_at <= now
        waiting = handover is found[0] and not accepted
        if handover.written_at >= hours.start or (live and waiting):
            yield Event(
                key=f"handover/{handover.id}",
                at=handover.written_at,
                priority="action",
                kind="handover",
                text=f"{handover.operator} handed over the shift.{' It waits to be accepted.' if waiting else ''}",
                number=handover.id,
                settled=not waiting,
            )
        if handover.accepted_at is not None and accepted and hours.start <= handover.accepted_at < hours.stop:
            yield Event(
                key=f"handover/{handover.id}/accepted",
                at=handover.accepted_at,
                priority="info",
                kind="takeover",
                text=f"{handover.accepted_by} took over from {handover.operator}.",
                number=handover.id,
            )


def _proposals(store: Store) -> Iterator[Event]:
    for proposal in waiting_proposals(store):
        yield Event(
            key=f"{proposal.noun}/{proposal.id}",
            at=proposal.submitted_at,
            priority="action",
            kind=proposal.noun,
            text=f"{proposal.operator}'s {proposal.noun} for {proposal.resource} waits for a second person.",
            resource=proposal.resource,
            number=proposal.id,
            lasting=True,
        )


class StoreEvents:
    """For one thread at a time. It keeps what it has read of recent runs."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._moved: dict[int, frozenset[str]] = {}
        self._first_seen: dict[str, Instant] = {}

    def of_day(self, day: date, now: Instant, live: bool) -> list[Event]:
        """`live` adds what is wrong or waiting now."""
        store, hours = self._store, hours_of(day)
        known_by = NEVER if live else now  # another desk's clock may be ahead
        entries = store.entries(since=hours.start, until=min(hours.stop, known_by + 1))
        voided = {number for number, void in store.voiders().items() if live or void in {each.id for each in entries}}
        runs = [run for run in store.runs.find(day) if run.finished_at <= known_by]
        self._moved = {
            run.id: self._moved[run.id] if run.id in self._moved else self._changed_by(run)
            for run in runs
            if run.job == "refresh" and now - run.finished_at < RECENT_SECONDS
        }
        # The hourly runs are told as their switches, and the inbox's as imports and rejections.
        told = [run for run in runs if run.job not in ("hourly", "inbox")]
        return [
            *(_done(entry, entry.id in voided) for entry in entries if entry.action not in _TOLD_OTHERWISE),
            *map(self._ran, told),
            *_handovers(store, hours, known_by, live),
            *(self._alarms() if live else ()),
            *(_proposals(store) if live else ()),
        ]

    def _alarms(self) -> Iterator[Event]:
        """Each keeps the time at which it was first seen, however often its job is tried again."""
        found = alarms(self._store)
        self._first_seen = {alarm.key: self._first_seen.get(alarm.key, alarm.at) for alarm in found}
        for alarm in found:
            yield Event(
                key=f"{alarm.kind}/{alarm.key}",
                at=self._first_seen[alarm.key],
                priority="urgent" if alarm.kind == "job" else "action",
                kind=alarm.kind,
                text=alarm.text,
                lasting=alarm.kind != "inbox",
            )

    def _changed_by(self, run: Run) -> frozenset[str]:
        return frozenset(resource for resource, *_ in changes(self._store, run).rows)

    def _ran(self, run: Run) -> Event:
        title = job_title(run.job) + ("" if day_of(run.as_of) == run.day else f" for {run.day.day} {run.day:%b}")
        late = f" It ran late, at {spoken(run.finished_at)}." if run.late else ""
        return Event(
            key=f"run/{run.id}",
            at=run.as_of,
            priority="info",
            kind="run",
            text=f"{title}: {run.summary}{late}",
            moved=self._moved.get(run.id, frozenset()),
            number=run.id,
        )
