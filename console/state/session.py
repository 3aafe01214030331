"""One operator at one store: the day on show, kept up to date, and the way to act on it."""

import time
from collections.abc import Callable, Iterable
from datetime import date
from typing import Literal, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from console.messages import WaitNotice
from console.state.board_lines import Lines
from console.state.events import EventWatch
from console.state.feed import Feed, Snapshot, Wanted
from console.state.tasks import Task, poster
from models.hours import MINUTE, Instant, day_of
from models.roles import ROLE_TITLES, Role, StoreSettings, covers, spoken_roles
from models.rule_sets import RuleSet
from services.background.jobs import JobsProcess
from services.desk import Done
from services.rules import Need, OperatingDay
from services.store import Store

T = TypeVar("T")
ScreenName = Literal[
    "overview",
    "events",
    "board",
    "switches",
    "approvals",
    "tps",
    "offers",
    "stack",
    "elections",
    "resources",
    "handover",
    "review",
    "audit",
    "jobs",
]
_TICK_MS = 250
_SILENT_SECONDS = 15
_STOP_SECONDS = 5
_CATCH_UP_SECONDS = 90


class Place(NamedTuple):
    """A resource on the Board, and an hour if it matters."""

    resource: str
    hour: Instant | None = None


class Subset(NamedTuple):
    """Some resources for the Board to show by themselves, and the hour that they were picked for."""

    title: str
    resources: frozenset[str]
    hour: Instant | None = None


class Session(QObject):
    """Lives on the window's thread. Read its properties there, and hand what you read to any background work.

    All but `store`, `operator`, `is_sample`, `now()` and `stale` need `loaded`, which is true whenever a screen's
    `refresh` is called or `changed` is emitted. Do not call the store on the window's thread: use `run`, or a screen's
    `work_out`.
    """

    changed = Signal()
    """Anything was written to the store, another day, time or rule set has loaded, or a live minute has passed."""
    status_changed = Signal()
    """`loading` or `stale` changed."""
    ticked = Signal()
    """The clock's second changed."""
    minute_passed = Signal()
    marks_changed = Signal()
    """`recently_changed` changed."""
    selected = Signal(object)
    """`selection` changed, on this screen."""
    acted = Signal(object, object)
    """Something went on record: the widget in which it was done, and its Done."""
    screen_requested = Signal(str, object)

    def __init__(self, store: Store, is_sample: bool = False) -> None:
        super().__init__()
        self.store, self.is_sample = store, is_sample
        self.operator = store.operator
        self.wanted = Wanted(opening=True)
        self.stale: str | None = None
        """Why what is on show may be out of date. It clears by itself."""
        self.heard_at = self.now()
        """When the store last answered."""
        self.recently_changed: frozenset[str] = frozenset()
        """The resources that a run or an operator has moved in the last hour."""
        self.selection: Place | None = None
        """What the operator last selected, on any screen and in any window."""
        self.handover_draft = ""
        """The note so far, which the window keeps from one start to the next."""
        self.events = EventWatch(self, store, lambda: self.catching_up)
        self.events.changed.connect(self._mark_changed)
        self.runner: JobsProcess | None = None
        """What runs the jobs on this workstation."""
        self.changes = 0
        """How often `changed` has been emitted."""
        self._snapshot: Snapshot | None = None
        self._asked = self._answered = 0
        self._opened = self._heard = time.monotonic()
        self._ticked_at = self.now()
        self._closed = False
        post = poster()
        self._feed = Feed(store, lambda number, result: post(lambda: self._take(number, result)))
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self.refresh()

    # What is on show

    @property
    def loaded(self) -> bool:
        return self._snapshot is not None

    @property
    def loading(self) -> bool:
        """The operator has chosen something that is not on show yet."""
        return self._snapshot is None or self._snapshot.wanted != self.wanted

    @property
    def settled(self) -> bool:
        """Every choice and `refresh` so far has been answered."""
        return self._answered == self._asked

    @property
    def snapshot(self) -> Snapshot:
        assert self._snapshot, "the session has not loaded yet"
        return self._snapshot

    @property
    def view(self) -> OperatingDay:
        """The chosen day. Its `as_of` is the clock's time for today and tomorrow, and None for other days."""
        return self.snapshot.shown.view

    @property
    def lines(self) -> Lines:
        return self.snapshot.shown.lines

    @property
    def live_views(self) -> list[OperatingDay]:
        """Today and tomorrow, where they have offers: live and under the rules in force, whatever is on show."""
        return [day.view for day in self.snapshot.live]

    @property
    def day(self) -> date:
        return self.view.day

    @property
    def days(self) -> list[date]:
        """The store's days with offers."""
        return self.snapshot.site.days

    @property
    def rules(self) -> RuleSet:
        """On show. The one in force for the jobs and the desk is named by `settings.rules`."""
        return self.view.rules

    @property
    def as_of(self) -> Instant | None:
        """The earlier minute that the operator has gone back to; None when live."""
        return self.snapshot.wanted.as_of

    @property
    def moment(self) -> Instant:
        """The time that is "now" on screen."""
        return self.now() if self.as_of is None else self.as_of

    @property
    def last_entry(self) -> int:
        """Rises with every write to the store."""
        return self.snapshot.site.last_entry

    @property
    def settings(self) -> StoreSettings:
        return self.snapshot.site.settings

    @property
    def roles(self) -> frozenset[Role]:
        return self.snapshot.site.roles

    @property
    def catching_up(self) -> bool:
        """This workstation's jobs have only just started, and are making up what was missed."""
        runner, new = self.runner, time.monotonic() - self._opened < _CATCH_UP_SECONDS
        return new and runner is not None and runner.caught_up_to is None and not runner.trouble

    def now(self) -> Instant:
        """On the sample, the training clock's time."""
        return self.store.clock()

    # Choosing

    def set_day(self, day: date | None) -> None:
        """None is today, and follows the clock past midnight."""
        if day != self.wanted.day:
            self._want(self.wanted._replace(day=day, as_of=None, opening=False))

    def set_rules(self, name: str | None) -> None:
        """Look at the day under a rule set; None is the one in force. Nothing is stored."""
        self._want(self.wanted._replace(rules=name))

    def set_as_of(self, as_of: Instant | None) -> None:
        """The day on show stays, even past midnight."""
        day = self.wanted.day or (self.day if as_of is not None and self.loaded else None)
        self._want(self.wanted._replace(day=day, as_of=as_of))

    def go_live(self) -> None:
        self._want(Wanted())

    def refresh(self) -> None:
        """Read the store now rather than within the second."""
        if not self._closed:
            self._asked += 1
            self._feed.ask(self._asked, self.wanted)

    def _mark_changed(self) -> None:
        if (resources := self.events.found.moved_lately) != self.recently_changed:
            self.recently_changed = resources
            self.marks_changed.emit()

    def _want(self, wanted: Wanted) -> None:
        if wanted.as_of is None and wanted.day == day_of(self.now()):
            wanted = wanted._replace(day=None, opening=False)
        if wanted != self.wanted:
            self.wanted, self._heard = wanted, time.monotonic()
            self.refresh()
            self.status_changed.emit()

    # Acting

    def why_not(self, role: Role) -> str | None:
        """Why the operator cannot now do what needs a role of models.roles: for `allow` and a form's `why_not`."""
        past = self.loaded and self.as_of is not None
        looking_back = "You are looking at an earlier time. Go back to live (Ctrl+L) to act." if past else None
        return self.why_not_store(role) or looking_back

    def why_not_store(self, role: Role) -> str | None:
        """The same, for what is about the present whichever time is on show."""
        if not self.loaded:
            return "The store is still being read."
        if not covers(self.roles, role):
            return f"This needs the {ROLE_TITLES[role]} role, and {self.operator} is: {spoken_roles(self.roles)}."
        return "The store is not answering, so nothing can be stored." if self.stale else None

    def run(
        self, owner: QWidget, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[Exception], object]
    ) -> None:
        """Do a desk action that has no form off the window's thread, then refresh."""

        def finished(result: T) -> None:
            notice.close()
            self.refresh()
            done(result)

        def gave_up(error: Exception) -> None:
            notice.close()
            failed(error)

        task = Task(owner, lambda _: work(), finished, gave_up, lambda _, why: notice.show(why))
        notice = WaitNotice(owner, task.cancel)

    def announce(self, widget: QWidget, done: Done) -> None:
        """Confirm an action in the window where it was taken."""
        self.acted.emit(widget, done)

    # Going somewhere

    def select(self, place: Place, screen: QWidget) -> None:
        if place != self.selection:
            self.selection = place
            self.selected.emit(screen)

    def open_screen(self, name: ScreenName, target: object = None) -> None:
        """Show a screen. Once the chosen day has loaded, its `reveal` is given `target`, if there is one."""
        self.screen_requested.emit(name, target)

    def show_resource(self, resource: str, hour: Instant | None = None) -> None:
        """On the Board, going to the hour's day if need be."""
        if hour is not None and day_of(hour) != self.day:
            self.set_day(day_of(hour))
        self.open_screen("board", Place(resource, hour))

    def show_resources(self, title: str, resources: Iterable[str], hour: Instant | None = None) -> None:
        """On the Board, by themselves and under a title, until the operator asks for all or goes to another day."""
        if hour is not None and day_of(hour) != self.day:
            self.set_day(day_of(hour))
        self.open_screen("board", Subset(title=title, resources=frozenset(resources), hour=hour))

    def show_test(self, need: Need) -> None:
        """On the TPS screen. `need` is the test's own."""
        if day_of(need.hour) != self.day:
            self.set_day(day_of(need.hour))
        self.open_screen("tps", need)

    def close(self) -> None:
        """Stop reading. Whoever opened the store closes it."""
        self._closed = True
        self._timer.stop()
        self.events.stop()
        self._feed.stop(_STOP_SECONDS)

    def _take(self, number: int, result: Snapshot | str | None) -> None:
        if self._closed:
            return
        before = (self.stale, self.loading)
        self._answered = number
        self.stale = result if isinstance(result, str) else None
        if not self.stale:
            self._heard, self.heard_at = time.monotonic(), self.now()
        if isinstance(result, Snapshot):
            self._snapshot = result
            self.changes += 1
            self.changed.emit()
            self.events.follow(result)
        if before != (self.stale, self.loading):
            self.status_changed.emit()

    def _tick(self) -> None:
        # A server that has vanished gives no error for a long time.
        if not self.stale and not self.loading and time.monotonic() - self._heard > _SILENT_SECONDS:
            self.stale = "The store is slow to answer."
            self.status_changed.emit()
        before, self._ticked_at = self._ticked_at, self.now()
        if before != self._ticked_at:
            self.ticked.emit()
        if before // MINUTE != self._ticked_at // MINUTE:
            self.minute_passed.emit()
