"""A form that rehearses its action as it is filled in, so that it can say what confirming will do."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton, QWidget

from console.state.session import Session
from console.state.tasks import Latest, explain
from console.widgets.dialog import to_front
from console.widgets.form import FormDialog
from console.widgets.note import Note
from console.widgets.text import label
from models.hours import MINUTE
from models.roles import Role
from services.desk import Desk, Done
from services.intake.bounds import TEXT_LENGTH

F = TypeVar("F", bound=FormDialog)
CHECKING = "Working out what it would do…"
_desks: WeakKeyDictionary[Session, Desk] = WeakKeyDictionary()


def desk_of(session: Session) -> Desk:
    """One for a session, since it keeps the days that it has read."""
    if session not in _desks:
        _desks[session] = Desk(session.store)
    return _desks[session]


def open_form(parent: QWidget, make: Callable[..., F], *arguments: object) -> F | None:
    """If one of its kind is open already, that comes to the front instead: a double click must not stack two."""
    window = parent.window()
    for form in QApplication.topLevelWidgets():
        if type(form) is make and form.isVisible() and getattr(form, "session", None) in arguments:
            to_front(form)
            return None
    made = make(window, *arguments)
    made.open()
    return made


class DeskForm(FormDialog):
    """Give `missing`, `rehearsal` and `action`. Confirming is possible only while the rehearsal on show is of the
    values on show. It is made again when the store or the minute changes."""

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str, role: Role) -> None:
        super().__init__(parent, title, verb)
        self.session, self.desk, self._role = session, desk_of(session), role
        self.rehearsed: Any = None
        self.objection: str | None = None
        """Why the desk would not do it."""
        self.reason = QLineEdit(maxLength=TEXT_LENGTH)
        self._has_reason = self._needs_reason = False
        self._least_height = 0
        self._terms: object = None
        self._seen: object = None
        self._latest = Latest(self)
        self.objection_label = label(role="note", state="warning")
        self.objection_label.hide()
        layout: Any = self.layout()
        self.warning = Note()
        for note in (self.objection_label, self.warning):
            layout.insertWidget(layout.indexOf(self.consequence_label), note)
        self.setMinimumWidth(580)
        session.changed.connect(self.check)
        session.status_changed.connect(self.check)
        session.minute_passed.connect(self.check)
        self.accepted.connect(self._stored)

    def missing(self) -> str | None:
        """What must be filled in before there is anything to rehearse."""
        return None

    def rehearsal(self) -> "partial[Any]":
        """A call that stores nothing. It is made again whenever its arguments change. By default, a bare read."""
        return partial(self.session.store.last_entry)

    def show_rehearsal(self) -> None:
        """`rehearsed` or `objection` has changed."""

    def consequence(self) -> str:
        return f"This will go on record, signed {self.session.operator}:\n{self.rehearsed.summary}"

    def add_reason(self, required: bool) -> None:
        """One that is not required becomes so when the desk warns of something."""
        self._has_reason, self._needs_reason = True, required
        self.add_field("&Reason", self.reason)

    def without_default(self) -> None:
        """For a decision that Enter must never make."""
        for each in self.findChildren(QPushButton):
            each.setDefault(False)
            each.setAutoDefault(False)

    def unready(self) -> str | None:
        """What stops any of the form's actions, but for the reason."""
        if why_not := self.session.why_not(self._role) or self.missing():
            return why_not
        if self.outcome is not None:
            return "It has been stored."
        return "It cannot be done as it stands." if self.objection else CHECKING if self.rehearsed is None else None

    def why_not(self) -> str | None:
        if (why_not := self.unready()) or not self._has_reason or self.reason.text().strip():
            return why_not
        if self._warnings():
            return "Give a reason for going ahead despite the warning."
        return "Give a reason." if self._needs_reason else None

    def _warnings(self) -> Sequence[str]:
        return self.rehearsed.warnings if isinstance(self.rehearsed, Done) else ()

    def check(self, *_: object) -> None:
        if not self.isVisible():
            return
        if not self._working:
            self._rehearse()
        super().check()
        # The operator weighs the consequence before giving a reason, so it does not wait for one.
        self.consequence_label.setText("" if self.rehearsed is None else self.consequence())
        self.consequence_label.setVisible(bool(self.consequence_label.text()))
        repeated = self.error_label.isVisible() and self.error_label.text() == self.objection
        self.objection_label.setText(self.objection or "")
        self.objection_label.setVisible(bool(self.objection) and not repeated)
        self.warning.say("\n".join(self._warnings()), "warning")
        self.reason.setPlaceholderText("" if self._needs_reason or self._warnings() else "Optional")
        self._make_room()

    def _make_room(self) -> None:
        """Qt does not make a window taller for a label that has wrapped."""
        layout: Any = self.layout()
        layout.activate()
        self.resize(self.width(), max(self._least_height, layout.minimumHeightForWidth(self.width())))
        self._least_height = self.height()  # it never shrinks, or its buttons would jump as it is filled in

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.spontaneous() or self.body.expandingDirections() & Qt.Orientation.Vertical:
            self._least_height = self.height()

    def _rehearse(self) -> None:
        call = None if self.missing() else self.rehearsal()
        terms = call and (call.func, call.args, call.keywords)
        seen = (self.session.last_entry, self.session.now() // MINUTE, self.session.stale)
        if terms != self._terms:
            self._terms, self._seen = terms, None
            self.error_label.hide()
            self._take(None, None)
        if call and seen != self._seen and not self.session.stale:
            self._seen = seen
            self._latest.run(
                lambda _: call(),
                lambda result: self._answered(terms, result, None),
                lambda error: self._answered(terms, None, explain(error)),
            )

    def _answered(self, terms: object, result: object, objection: str | None) -> None:
        if terms == self._terms and not self._working:
            self._take(result, objection)
            self.check()

    def _take(self, result: object, objection: str | None) -> None:
        self.rehearsed, self.objection = result, objection
        self.show_rehearsal()

    def _failed(self, error: Exception) -> None:
        self._seen = None
        self.session.refresh()
        super()._failed(error)

    def _stored(self) -> None:
        self.session.refresh()
        if isinstance(self.outcome, Done):
            self.session.announce(self, self.outcome)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The Enter that opened the form may still be held down.
        if not (event.isAutoRepeat() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)
