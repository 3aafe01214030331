"""Who did what, and whether the record is as it was written."""

from datetime import date
from typing import NamedTuple

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from console.forms.fields import captioned, choice
from console.screens.base import MARGIN, BaseScreen
from console.state.session import Session
from console.state.tasks import explain
from console.widgets.boxes import column, row, split
from console.widgets.cells import counted, spoken_day
from console.widgets.note import Note
from console.widgets.progress import TaskBar
from console.widgets.sheets import say
from console.widgets.table import TableView
from console.widgets.text import ShortLabel, allow, button
from console.widgets.theme import State
from models.audit import Entry, Verdict
from models.errors import CancelledError
from models.hours import Instant, hours_of, spoken
from models.table import Table
from services.desk.listings import audit_table
from services.store import Store

NEWEST = 5000
_PERIODS = {"newest": f"The newest {NEWEST:,}", "day": "Recorded on the day on show", "all": "The whole trail"}
_KINDS = {
    "all": ("Every action", ()),
    "people": ("All but job runs", ()),
    "fuel": ("Fuel switches", ("request", "approve", "deny")),
    "elections": ("Elections and overrides", ("election", "override", "propose", "countersign", "reject")),
    "log": ("Commitments, alerts, switches to cost", ("commitment", "release", "alert", "switch_to_cost")),
    "imports": ("Imports", ("import",)),
    "runs": ("Job runs", ("run",)),
    "site": ("Administration", ("create", "grant", "revoke", "settings", "copy", "restore", "migrate")),
}


class Sought(NamedTuple):
    period: str
    kind: str
    day: date
    as_of: Instant | None
    last_entry: int


class Found(NamedTuple):
    entries: list[Entry]
    table: Table
    head: str
    cut_short: bool


def _find(store: Store, sought: Sought) -> Found:
    until = None if sought.as_of is None else sought.as_of + 1
    if sought.period == "day":
        hours = hours_of(sought.day)
        read = store.entries(since=hours.start, until=min(hours.stop, until or hours.stop))
    else:
        read = store.entries(until=until, newest=NEWEST if sought.period == "newest" else None)
    actions = _KINDS[sought.kind][1]
    entries = [
        each
        for each in reversed(read)
        if (each.action in actions if actions else sought.kind == "all" or each.action != "run")
    ]
    head = "".join(each.head for each in store.entries(newest=1))
    return Found(
        entries=entries,
        table=audit_table(entries, store.voiders()),
        head=head,
        cut_short=sought.period == "newest" and len(read) == NEWEST,
    )


def _details(entry: Entry) -> str:
    lines = [entry.summary, "", f"Entry {entry.id:,}: {entry.action}, by {entry.operator} on {entry.workstation}"]
    lines[-1] += f", at {spoken(entry.recorded_at)}."
    if entry.first_day and entry.last_day:
        days = dict.fromkeys(map(spoken_day, (entry.first_day, entry.last_day)))
        lines.append(f"For {' to '.join(days)}.")
    if entry.counts:
        wrote = (f"{counted(rows, 'row')} to {table}" for table, rows in entry.counts.items())
        lines.append(f"It wrote {', '.join(wrote)}.")
    return "\n".join((*lines, f"Hash: {entry.hash}"))


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sought: Sought | None = None
        self.table = TableView("audit", "Reading the trail…", hidden=("hash",))
        self.period, self.kind = choice(_PERIODS), choice({name: title for name, (title, _) in _KINDS.items()})
        self.cut_short = ShortLabel(role="muted")
        for box, name in ((self.kind, "Actions"), (self.period, "Period")):
            box.setAccessibleName(name)
            box.currentIndexChanged.connect(self.refresh)
            self.table.tools.addWidget(box)
        self.table.tools.addWidget(self.cut_short)
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setPlaceholderText("Select an entry to see all of it.")
        self.details.setAccessibleName("The selected entry")
        self.head = QLineEdit(readOnly=True)
        self.kept = QLineEdit(placeholderText="Optional: a head noted earlier, which the trail must still pass through")
        captions = captioned("Head &now", self.head), captioned("&Kept head", self.kept)
        for caption in captions:
            caption.setFixedWidth(max(each.sizeHint().width() for each in captions))
        self.copy_button = button("&Copy", self._copy, "Keep it elsewhere, to prove later that nothing was rewritten")
        self.verify_button = button("Verif&y the trail", self.verify)
        self.copy_button.setMinimumWidth(self.verify_button.sizeHint().width())
        self.bar = TaskBar()
        self.verdict = Note()
        chain = column(
            row(captions[0], (self.head, 1), self.copy_button),
            row(captions[1], (self.kept, 1), self.verify_button),
            self.bar,
            self.verdict,
            None,
        )
        below = split("below", (self.details, 4), (chain, 5))
        self.setLayout(column(split("audit", (self.table, 3), (below, 1), vertical=True), margin=MARGIN))
        self.setFocusProxy(self.table)
        self.table.selected.connect(lambda entry: self.details.setPlainText(_details(entry) if entry else ""))
        self.table.activated.connect(self._to_board)
        self.kept.returnPressed.connect(self.verify_button.click)
        session.status_changed.connect(self._allow)
        session.status_changed.connect(self._changed)  # what was asked for while the store was silent
        self.verdict.say("The trail has not been verified since this window opened.")

    def refresh(self) -> None:
        session = self.session
        sought = Sought(
            period=self.period.currentData(),
            kind=self.kind.currentData(),
            day=session.day,
            as_of=session.as_of,
            last_entry=session.last_entry,
        )
        if sought != self._sought and not session.stale:
            self.work_out(lambda _: _find(session.store, sought), lambda found: self._show(sought, found))
        self._allow()

    def verify(self) -> None:
        if not self.bar.running:
            store, kept = self.session.store, self.kept.text().strip() or None
            self.verdict.hide()
            self.bar.run("Verifying", lambda progress: store.verify(kept, progress), self._verified, self._unverified)
            self._allow()

    def _show(self, sought: Sought, found: Found) -> None:
        self._sought = sought
        self.table.set_empty("No such entry. Choose other actions, or the whole trail.")
        self.table.set_table(found.table, found.entries)
        self.cut_short.setText("Older entries are not listed or exported." if found.cut_short else "")
        self.head.setText(found.head)
        self.head.setCursorPosition(0)
        if self.table.current() is None and self.table.model.order:
            self.table.select()

    def _verified(self, verdict: Verdict) -> None:
        sound = f"\n{'Head' if verdict.intact else 'Sound up to'}: {verdict.head}" if verdict.head else ""
        self._say(f"{verdict} Checked at {spoken(self.session.now())}.{sound}", None if verdict.intact else "alarm")
        if not verdict.intact:
            self.table.select(lambda entry: entry.id == verdict.fault_at)

    def _unverified(self, error: Exception) -> None:
        stopped = isinstance(error, CancelledError)
        self._say(f"Not verified. {'It was cancelled.' if stopped else explain(error)}", "warning")

    def _say(self, text: str, state: State | None) -> None:
        self.verdict.say(text, state)
        self._allow()

    def _allow(self) -> None:
        why_not = "The store is not answering." if self.session.stale else None
        allow(self.verify_button, "It is being verified." if self.bar.running else why_not, "Recompute every hash")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.head.text())
        say(self, "Copied the head of the trail.")

    def _to_board(self, entry: Entry) -> None:
        if entry.resource:
            self.session.show_resource(entry.resource)
