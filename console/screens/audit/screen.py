"""Who did what, and whether the record is as it was written."""

from datetime import date
from typing import NamedTuple, get_args

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from console.forms.fields import captioned, choice
from console.forms.void import open_void
from console.screens.audit.rows import RowsDialog, fact_counts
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
from models.audit import Entry, RegisterAction, Verdict
from models.errors import CancelledError
from models.hours import NEVER, Instant, hours_of, spoken
from models.roles import VIEWER
from models.table import Table
from services.desk.listings import audit_table
from services.store import Store, can_be_voided

NEWEST = 5000
_PERIODS = {"newest": f"The newest {NEWEST:,}", "day": "Recorded on the day on show", "all": "The whole trail"}
_KINDS = {
    "all": ("Every action", ()),
    "people": ("All but job runs", ()),
    "fuel": ("Fuel switches", ("request", "approve", "deny")),
    "elections": ("Elections and overrides", ("election", "override", "propose", "countersign", "reject")),
    "register": ("Resources, limits and exceptions", (*get_args(RegisterAction), "propose", "countersign", "reject")),
    "log": ("Commitments, alerts, switches to cost", ("commitment", "release", "alert", "end_alert", "switch_to_cost")),
    "imports": ("Imports", ("import",)),
    "mistakes": ("Voids and corrections", ("void", "void_row", "correct")),
    "runs": ("Job runs", ("run",)),
    "site": ("Administration", ("create", "grant", "revoke", "settings", "copy", "restore", "migrate", "upgrade")),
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
    voiders: dict[int, int]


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
    last = NEVER if until is None else max((each.id for each in store.entries(until=until, newest=1)), default=0)
    voiders = store.voiders(last)
    return Found(
        voiders=voiders,
        entries=entries,
        table=audit_table([each._replace(operator=each.signer) for each in entries], voiders),
        head=head,
        cut_short=sought.period == "newest" and len(read) == NEWEST,
    )


def _details(entry: Entry, voider: int | None) -> str:
    lines = [entry.summary, "", f"Entry {entry.id:,}: {entry.action}, by {entry.signer} on {entry.workstation}"]
    lines[-1] += f", at {spoken(entry.recorded_at)}."
    if entry.first_day and entry.last_day:
        days = dict.fromkeys(map(spoken_day, (entry.first_day, entry.last_day)))
        lines.append(f"For {' to '.join(days)}.")
    if entry.counts:
        wrote = (f"{counted(rows, 'row')} to {table}" for table, rows in entry.counts.items())
        lines.append(f"It wrote {', '.join(wrote)}.")
    if voider:
        lines.insert(0, f"ENTERED IN ERROR: entry {voider:,} voided it, and it no longer counts.")
    return "\n".join((*lines, f"Hash: {entry.hash}"))


class Screen(BaseScreen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sought: Sought | None = None
        self._voiders: dict[int, int] = {}
        self.table = TableView(
            "audit",
            "Reading the trail…",
            hidden=("hash",),
            state_of=lambda values, _: "muted" if values.voided_by else None,
            stretch="summary",
        )
        self.void_button = button("&Entered in error…", self.void)
        self.rows_button = button("Its r&ows…", self.open_rows)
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
        below = split(
            "below", (column(row(self.void_button, self.rows_button, None), (self.details, 1)), 4), (chain, 5)
        )
        self.setLayout(column(split("audit", (self.table, 3), (below, 1), vertical=True), margin=MARGIN))
        self.setFocusProxy(self.table)
        self.table.selected.connect(self._show_entry)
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

    def void(self) -> None:
        open_void(self, self.session, self.table.current().id)

    def open_rows(self) -> RowsDialog:
        dialog = RowsDialog(self.window(), self.session, self.table.current())
        dialog.open()
        return dialog

    def verify(self) -> None:
        if not self.bar.running:
            store, kept = self.session.store, self.kept.text().strip() or None
            self.verdict.hide()
            self.bar.run("Verifying", lambda progress: store.verify(kept, progress), self._verified, self._unverified)
            self._allow()

    def _show(self, sought: Sought, found: Found) -> None:
        self._sought, self._voiders = sought, found.voiders
        self.table.set_empty("No such entry. Choose other actions, or the whole trail.")
        self.table.set_table(found.table, found.entries)
        self.cut_short.setText("Older entries are not listed or exported." if found.cut_short else "")
        self.head.setText(found.head)
        self.head.setCursorPosition(0)
        if self.table.current() is None and self.table.model.order:
            self.table.select()
        self._show_entry()

    def _show_entry(self, *_: object) -> None:
        entry = self.table.current()
        if (details := _details(entry, self._voiders.get(entry.id)) if entry else "") != self.details.toPlainText():
            self.details.setPlainText(details)
        self._allow()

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
        entry, no_void, no_rows = self.table.current(), self.session.why_not(VIEWER), None
        if entry is None:
            no_void = no_rows = "Select an entry first."
        elif entry.id in self._voiders:
            no_void = no_rows = f"It is voided. Void entry {self._voiders[entry.id]} to bring it back."
        elif entry.action not in ("import", "correct") or not fact_counts(entry):
            no_rows = "Only an import has rows to choose from."
            no_void = no_void if can_be_voided(entry) else "Only an import or an action can be voided."
        allow(self.void_button, no_void, "Take it back. Nothing is erased")
        allow(self.rows_button, no_rows, "Correct or void one row of it")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.head.text())
        say(self, "Copied the head of the trail.")

    def _to_board(self, entry: Entry) -> None:
        if entry.resource:
            self.session.show_resource(entry.resource)
