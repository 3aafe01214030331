"""One resource in the register: what is on record of it, its limits, and its history."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from console.forms.base import desk_of, open_form
from console.forms.register import ChangeResourceForm, ExceptionForm, LimitsForm, RegisterForm, RetireForm
from console.forms.void import open_void
from console.screens.resources.tables import limits_table
from console.state.session import Session
from console.state.tasks import Latest
from console.widgets.boxes import column, row, split
from console.widgets.table import TableView
from console.widgets.table_model import Row
from console.widgets.text import ShortLabel, allow, button, label
from console.widgets.theme import State
from models.facts import Resource
from models.register import differing
from models.roles import OPERATIONS
from models.table import Table
from services.desk import Register, Standing, Step
from services.desk.register.listings import steps_table
from services.desk.register.wording import capitalized, spoken_values

_IN_THE_LIST = ("owner", "parent", "zone", "kind", "fuel_cost_policy", "allows_opt_out", "retired")
_NOTHING = Table([], [])


def _step_state(row: Row, name: str) -> State | None:
    return "waiting" if row.fate == "waiting" and name == "fate" else "muted" if row.fate else None


class ResourcePanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._latest = session, Latest(self)
        self._register: Register | None = None
        self.standing: Standing | None = None
        self.heading, self.particulars = ShortLabel(role="heading"), ShortLabel(role="muted")
        self.change_button = button("Chan&ge…", lambda: self._open(ChangeResourceForm, self._register))
        self.limits_button = button("&Limits…", lambda: self._open(LimitsForm))
        self.exception_button = button("Grant an e&xception…", lambda: self._open(ExceptionForm))
        self.retire_button = button("Re&tire…", lambda: self._open(RetireForm))
        self.void_button = button("Entered in err&or…", self._void)
        self.limits = TableView("limits", "Select a resource to see its limits.", tools=False)
        self.history = TableView(
            "register history",
            "Select a resource to see its history.",
            keys=("entry", "what", "new"),
            state_of=_step_state,
            hidden=("source", "summary"),
            tools=False,
            stretch="new",
        )
        self.on_record = label(role="muted", wrap=True)
        buttons = (self.change_button, self.limits_button, self.exception_button, self.retire_button)
        history = column((self.history, 1), row((self.on_record, 1), self.void_button))
        tables = split("register panel", (self.limits, 3), (history, 7))
        self.setLayout(column(row(self.heading, (self.particulars, 1), *buttons, spacing=8), (tables, 1)))
        self.history.selected.connect(self._explain)
        session.status_changed.connect(self._allow)
        self._allow()

    def show_resource(self, register: Register, standing: Standing | None) -> None:
        name = standing.resource.resource if standing else ""
        if name != self.heading.text():
            self.history.set_empty("Reading its history…" if standing else "Select a resource to see its history.")
            self.history.set_table(_NOTHING)
        self._register, self.standing = register, standing
        self.heading.setText(name)
        self.particulars.setText(_particulars(standing.resource) if standing else "")
        self.limits.set_table(limits_table(standing, register.day) if standing else _NOTHING)
        self.retire_button.setText("Re&turn to service…" if standing and standing.state == "retired" else "Re&tire…")
        if standing and not self._session.stale:
            desk, as_of = desk_of(self._session), self._session.as_of
            self._latest.run(lambda _: desk.resource_history(name, as_of)[::-1], lambda got: self._list(name, got))
        self._allow()

    def _list(self, name: str, steps: list[Step]) -> None:
        if name == self.heading.text():
            newest = self.history.table.rows[:1] != steps_table(steps[:1]).rows
            self.history.set_table(steps_table(steps), steps)
            if newest or self.history.current() is None:
                self.history.select()

    def _explain(self, step: Step | None) -> None:
        self.on_record.setText(_on_record(step) if step else "")
        self._allow()

    def _allow(self) -> None:
        standing, step = self.standing, self.history.current()
        why_not = self._session.why_not(OPERATIONS) or (None if standing else "Select a resource.")
        retired = "It is retired. Return it to service first." if standing and standing.state == "retired" else None
        allow(self.change_button, why_not or retired, "Its owner, zone, fuel cost policy and the rest, from a day")
        allow(self.limits_button, why_not or retired, "Its own parameter limits, from a day")
        allow(self.exception_button, why_not or retired, "Other limits for a time, with a reason")
        allow(self.retire_button, why_not, "From a day. Earlier days stay as they are")
        allow(self.void_button, why_not or _why_not_void(step), "Take back the selected entry")

    def _open(self, form: Callable[..., RegisterForm], *more: object) -> None:
        open_form(self, form, self._session, *more, self.standing)

    def _void(self) -> None:
        open_void(self, self._session, self.history.current().entry.id)


def _particulars(resource: Resource) -> str:
    """What the list has no column for."""
    others = [name for name in differing(Resource(resource.resource), resource) if name not in _IN_THE_LIST]
    return capitalized(spoken_values(resource, others))


def _on_record(step: Step) -> str:
    """An import's own summary is about all else that came with the row."""
    if step.entry.action != "import":
        return f"Entry {step.entry.id}: {step.entry.summary}"
    return f"{step.what}: {step.new}. Imported by entry {step.entry.id}{f' from {step.source}' if step.source else ''}."


def _why_not_void(step: Step | None) -> str | None:
    if step is None:
        return "Select an entry of its history."
    if step.entry.action == "import":
        return "It came with an import. The Audit screen can void that, or correct one of its rows."
    return "It is voided already." if step.voided else None
