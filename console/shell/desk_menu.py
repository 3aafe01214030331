"""The desk's part of the window: its menu, the notice of a fuel-switch request, and overrides to countersign."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from console.forms.admin import BackupForm, RolesForm, SettingsForm
from console.forms.base import open_form
from console.forms.elections import ElectionForm, OverrideForm
from console.forms.fuel import ApprovalForm, PhonedForm, asked_for, time_left
from console.forms.log import AlertForm, CommitmentForm, ReleaseForm, SwitchToCostForm
from console.screens.approvals.queue import is_urgent, waiting
from console.shell.frame import Frame
from console.state.session import Place, Session
from console.state.tasks import Latest
from console.widgets.cells import counted
from console.widgets.form import FormDialog
from models.audit import Proposal
from models.roles import DISPATCHER, OPERATIONS, VIEWER, Role
from services.desk import FuelSwitch
from services.store.desk_rows import waiting_proposals

NOTICE = "request"
_NEXT_KEY = "F2"
_GROUPS: tuple[tuple[tuple[str, Callable[..., FormDialog], str, Role], ...], ...] = (
    (("Enter a &phoned fuel switch…", PhonedForm, "Ctrl+Shift+P", DISPATCHER),),
    (
        ("Log a &commitment…", CommitmentForm, "Ctrl+Shift+C", DISPATCHER),
        ("Log a &release…", ReleaseForm, "Ctrl+Shift+R", DISPATCHER),
        ("Log an &alert…", AlertForm, "Ctrl+Shift+A", DISPATCHER),
        ("Log a &switch to cost…", SwitchToCostForm, "Ctrl+Shift+S", OPERATIONS),
    ),
    (
        ("Enter an &election…", ElectionForm, "Ctrl+Shift+L", OPERATIONS),
        ("Enter an &override…", OverrideForm, "Ctrl+Shift+O", OPERATIONS),
    ),
)


def _ignore(_: object) -> None:
    """The session reports a store that does not answer, and these reads are made again when it does."""


class DeskWatch(QObject):
    """Keeps the notice and the attention strip true, whichever screen, day or time is on show."""

    def __init__(self, frame: Frame, session: Session) -> None:
        super().__init__(frame.window)
        self._frame, self._session = frame, session
        self.waiting: list[FuelSwitch] = []
        self._announced: set[tuple[int, bool]] = set()
        self._last_entry = 0
        self._latest = Latest(self)
        self._session.changed.connect(self.follow)
        self._session.minute_passed.connect(self.follow)

    def follow(self) -> None:
        session = self._session
        self.waiting = waiting(session.live_views, session.now())
        self._announce()
        self._frame.menus.check()
        if session.last_entry != self._last_entry:
            self._latest.run(
                lambda _: waiting_proposals(session.store), partial(self._count, session.last_entry), _ignore
            )

    def _announce(self) -> None:
        """A notice that was dismissed comes back for a new request, and when one becomes urgent."""
        notices, now = self._frame.notices, self._session.now()
        marks = {(each.row.id, is_urgent(each, now)) for each in self.waiting}
        news, self._announced = marks - self._announced, marks
        if not self.waiting:
            notices.withdraw(NOTICE)
        elif news or notices.text(NOTICE):
            first, *others = self.waiting
            text = f"Fuel switch to decide: {asked_for(first, now)}, {time_left(first, now)}."
            text += f" {len(others):,} more waiting." if others else ""
            verb = "See the queue" if self._session.why_not(DISPATCHER) else f"Decide ({_NEXT_KEY})"
            notices.post(NOTICE, text, "alarm" if is_urgent(first, now) else "waiting", (verb, self.decide_next))
        if news:
            QApplication.alert(self._frame.window)  # the taskbar flashes, and the keyboard stays where it is
            QApplication.beep()

    def why_not_decide(self) -> str | None:
        return self._session.why_not(DISPATCHER) or (None if self.waiting else "No request is waiting.")

    def decide_next(self) -> None:
        if self.why_not_decide():
            self._session.open_screen("approvals")
        else:
            open_form(self._frame.window, ApprovalForm, self._session, self.waiting[0])

    def _count(self, last_entry: int, proposals: list[Proposal]) -> None:
        self._last_entry = last_entry
        theirs = [each for each in proposals if self._session.operator not in (each.operator, each.entered_by)]
        text = f"{counted(len(proposals), 'override')} to countersign" if proposals else ""
        go = partial(self._session.open_screen, "elections", "waiting")
        self._frame.attention.set_item("countersign", text, "waiting" if theirs else None, go)


def add_desk_menu(frame: Frame, session: Session, selected_place: Callable[[], Place | None]) -> None:
    window, menus, watch = frame.window, frame.menus, DeskWatch(frame, session)

    def opening(form: Callable[..., FormDialog]) -> Callable[[], object]:
        return lambda: open_form(window, form, session, selected_place())

    menus.add("Desk", "&Decide the next fuel switch…", watch.decide_next, _NEXT_KEY, watch.why_not_decide)
    for group in _GROUPS:
        for title, form, shortcut, role in group:
            menus.add("Desk", title, opening(form), shortcut, partial(session.why_not, role))
        menus.separate("Desk")
    menus.add("Desk", "Ro&les…", lambda: open_form(window, RolesForm, session))
    menus.add("Desk", "Se&ttings…", lambda: open_form(window, SettingsForm, session))
    menus.add("Desk", "&Back up…", lambda: open_form(window, BackupForm, session), "", partial(session.why_not, VIEWER))
    watch.follow()
