"""The events and the schedule switches, worked out off the window's thread whichever screen is on show."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from console.state.feed import Snapshot
from console.state.tasks import Latest, explain
from models.hours import HOUR, NEVER, Instant, day_of
from models.shift import Event
from services.jobs.results import Line
from services.rules import OperatingDay
from services.shift.day_events import day_events
from services.shift.events import still_open, with_acknowledgements
from services.shift.store_events import RECENT_SECONDS, StoreEvents
from services.shift.switches import Eve, SwitchReader, eve_of, last_hour
from services.store import Store

_POLL_MS = 4000  # a job's failure writes no audit entry, so the feed does not tell of it
_SEEN_SECONDS = 72 * HOUR
_DAY = timedelta(days=1)
Switches = dict[Instant, list[Line]]


class Happenings(NamedTuple):
    live: list[Event]
    """Today's and tomorrow's, as they stand now under the rules in force."""
    shown: list[Event]
    """Those of the day, the time and the rule set on show."""
    switches: Switches
    """By hour: the day on show, and tomorrow after today."""
    moved_lately: frozenset[str]


class _DayReader:
    def __init__(self, store: Store) -> None:
        self._store, self._switches, self.stored = store, SwitchReader(), StoreEvents(store)
        self._eve: Eve | None = None

    def switches(self, view: OperatingDay, before: OperatingDay | None) -> Switches:
        """The day before is read once, unless it is live and so at hand."""
        if before:
            self._eve = last_hour(before)
        elif self._eve is None:
            self._eve = eve_of(self._store, view.day, view.rules, None)
        return self._switches.by_hour(view, self._eve)


class _Reader:
    """For one worker at a time."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._days: dict[tuple[date, str, bool], _DayReader] = {}

    def read(self, snapshot: Snapshot, catching_up: bool) -> Happenings:
        store, before, self._days = self._store, self._days, {}
        now, as_of, shown = store.clock(), snapshot.wanted.as_of, snapshot.shown.view
        today, views = day_of(now), {day.view.day: day.view for day in snapshot.live}

        def reader(day: date, rules: str, live: bool) -> _DayReader:
            key = (day, rules, live)
            return self._days.setdefault(key, before.get(key) or _DayReader(store))

        events: list[Event] = []
        switches: Switches = {}
        for day in (today, today + _DAY):
            its = reader(day, snapshot.site.settings.rules, live=True)
            events += its.stored.of_day(day, now, live=day == today)
            if view := views.get(day):
                switches |= (own := its.switches(view, views.get(day - _DAY)))
                events += day_events(view, own, now)
        events = [event for event in events if not (catching_up and event.kind == "job")]
        events = live = with_acknowledgements(store, events, today, NEVER)
        moment = now if as_of is None else as_of
        if (shown.day, shown.rules.name, as_of) != (today, snapshot.site.settings.rules, None):
            its = reader(shown.day, shown.rules.name, live=False)
            switches = its.switches(shown, None)
            events = [*day_events(shown, switches, moment), *its.stored.of_day(shown.day, moment, live=False)]
            events = with_acknowledgements(store, events, shown.day, moment)
        recent = (event.moved for event in events if moment - event.at < RECENT_SECONDS)
        return Happenings(live=live, shown=events, switches=switches, moved_lately=frozenset[str]().union(*recent))


class EventWatch(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, store: Store, catching_up: Callable[[], bool]) -> None:
        """While this workstation makes up the jobs that fell due before it opened, they are no cause for alarm."""
        super().__init__(parent)
        self._catching_up = catching_up
        self.found = Happenings(live=[], shown=[], switches={}, moved_lately=frozenset())
        self.open: list[Event] = []
        """What needs someone now, the most pressing first."""
        self.loaded = False
        self.fault: str | None = None
        """Why they may be out of date."""
        self.seen: dict[str, Instant] = {}
        """The events that this operator has looked at, by key, with their times."""
        self._store, self._reader, self._latest = store, _Reader(store), Latest(self)
        self._snapshot: Snapshot | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._read)

    @property
    def unseen(self) -> list[Event]:
        return [event for event in self.found.live if event.key not in self.seen]

    def mark_seen(self, events: Iterable[Event]) -> None:
        self.seen |= {event.key: event.at for event in events}
        self.changed.emit()

    def recall_seen(self, seen: dict[str, object]) -> None:
        """One from the future is of a training day that has been restarted."""
        now = self._store.clock()
        self.seen = {key: at for key, at in seen.items() if isinstance(at, int) and 0 <= now - at < _SEEN_SECONDS}

    def follow(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._timer.start(0)  # after the repaint that the change asks for, with which a busy thread would compete

    def stop(self) -> None:
        self._timer.stop()

    def _read(self) -> None:
        self._timer.start(_POLL_MS)
        if snapshot := self._snapshot:
            catching_up = self._catching_up()
            self._latest.run(lambda _: self._reader.read(snapshot, catching_up), self._take, self._unread)

    def _take(self, found: Happenings) -> None:
        if found != self.found or self.fault or not self.loaded:
            self.found, self.open, self.fault, self.loaded = found, still_open(found.live), None, True
            self.changed.emit()

    def _unread(self, error: Exception) -> None:
        if not self.fault:
            self.fault = explain(error)
            self.changed.emit()
