"""Who may change prices during the day: elections, manual overrides, and those that wait for a second person."""

from console.forms.base import desk_of, open_form
from console.forms.elections import ElectionForm, OverrideForm, deadline_sentence
from console.forms.fields import choice
from console.forms.second_person import WaitingBox
from console.screens.base import MARGIN, BaseScreen
from console.screens.elections.tables import GROUPS, Tables, last_override, tables_of
from console.state.session import Place, Session
from console.widgets.boxes import column, row, split
from console.widgets.cells import duration, spoken_day
from console.widgets.note import Note
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import allow, button, label
from console.widgets.theme import State
from models.decisions import Judgement
from models.roles import OPERATIONS
from services.rules import holds_from, why_judgement


def _history_state(row: Row, name: str) -> State | None:
    return "warning" if name == "outcome" and row.outcome == "refused" else None


def _opting_state(row: Row, name: str) -> State | None:
    return ("info" if row.override else "muted") if name == "override" else None


class Screen(BaseScreen):
    """`reveal` takes a Place, or "waiting"."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sought: object = None
        self.heading = label(role="title")
        self.deadline = label(role="muted", wrap=True)
        self.elect_button = button("E&lection…", lambda: open_form(self, ElectionForm, session, self.place()))
        self.override_button = button("&Override…", lambda: open_form(self, OverrideForm, session, self.place()))
        self.end_button = button("&End the override…", self._end)
        self.resources = TableView("opting", "Reading the elections…", state_of=_opting_state, stretch="owner")
        self.group = choice(GROUPS)
        self.group.setAccessibleName("Show")
        self.resources.tools.addWidget(self.group)
        keys = ("submitted_at", "resource", "election", "effective")
        empty = "No election has been entered. Each resource stands as its registration says."
        self.history = TableView(
            "elections", empty, keys=keys, state_of=_history_state, hidden=("why",), narrows="reason"
        )
        self.history.tools.addWidget(label("Every election and override, newest first", "heading"))
        self.why = Note()
        self.waiting = WaitingBox(session, "override")
        top = row(self.heading, (self.deadline, 1), self.elect_button, self.override_button, self.end_button, spacing=8)
        tables = split("elections", (self.resources, 1), (column((self.history, 1), self.why), 1), vertical=True)
        self.setLayout(column(top, self.waiting, (tables, 1), margin=MARGIN))
        self.setFocusProxy(self.resources)
        self.group.currentIndexChanged.connect(self.refresh)
        self.resources.selected.connect(self._allow)
        self.resources.activated.connect(self.override_button.click)
        self.history.selected.connect(self._explain)
        self.history.activated.connect(lambda each: self.reveal(Place(each.row.resource)))
        session.status_changed.connect(self._allow)
        session.status_changed.connect(self._changed)  # what was asked for while the store was silent
        self._allow()

    def place(self) -> Place | None:
        opting = self.resources.current()
        return Place(opting.resource.resource) if opting else None

    def refresh(self) -> None:
        desk, day, as_of, group = desk_of(self.session), self.session.day, self.session.as_of, self.group.currentData()
        if not self.session.stale:
            self.work_out(lambda _: tables_of(desk.elections(day, as_of), group), self._show)
        self._allow()

    def reveal(self, target: object) -> None:
        self._sought = target
        self.group.setCurrentIndex(0)
        self.refresh()

    def _show(self, tables: Tables) -> None:
        elections, counts = tables.elections, tables.counts
        self.heading.setText(f"{counts['in']:,} of {counts['all']:,} opted in on {spoken_day(elections.day)}")
        due = deadline_sentence(elections.next_effective, elections.next_deadline)
        self.deadline.setText(f"{due}, in {duration(elections.next_deadline - self.session.moment)}.")
        for at, (name, title) in enumerate(GROUPS.items()):
            self.group.setItemText(at, f"{title} ({counts[name]:,})")
        self.resources.set_empty("None. Show everyone to see the rest." if counts["all"] else "Import resources first.")
        self.resources.set_table(tables.resources_table, tables.resources)
        self.history.set_table(tables.history_table, tables.history)
        self.waiting.set_waiting(tables.waiting_table, elections.waiting)
        sought, self._sought = self._sought, None
        if isinstance(sought, Place):
            self.resources.select(lambda each: each.resource.resource == sought.resource)
        if sought:
            (self.waiting if sought == "waiting" and elections.waiting else self.resources).setFocus()
        self._allow()

    def _allow(self) -> None:
        why_not, opting = self.session.why_not(OPERATIONS), self.resources.current()
        allow(self.elect_button, why_not, "An ordinary election, from the first of a month")
        allow(self.override_button, why_not, "From any day, with a reason")
        no_override = None if opting and last_override(opting) else "Select a resource that has an override."
        allow(self.end_button, why_not or no_override, "By a later override: nothing is erased")

    def _explain(self, judgement: Judgement | None) -> None:
        self.why.say(judgement and why_judgement(judgement))

    def _end(self) -> None:
        if override := last_override(self.resources.current()):
            open_form(self, OverrideForm, self.session, self.place(), (override.election, holds_from(override)))
