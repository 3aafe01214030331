"""Keeping the register: a resource, its limits and its exceptions, each from a stated day."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from console.forms.base import DeskForm
from console.forms.fields import DayBox, HourField, choice
from console.forms.register_cells import CellFields
from console.state.session import Session
from console.widgets.text import label
from models.facts import EXCEPTION_KINDS, Limits, Resource
from models.hours import ceil_hour, day_of, floor_hour, hours_of
from models.register import PARAMETERS, kind_of, longest_days
from models.roles import OPERATIONS
from services.desk import REGISTERED, Done, Granted, Register, Standing
from services.desk.register.wording import spoken_limits, spoken_term, spoken_value
from services.intake.bounds import NAME_LENGTH
from services.intake.case_writer import cells_of

_FIRST = ("owner", "parent", "zone", "kind", "technology", "fuel_cost_policy", "allows_opt_out")
_PARTICULARS = (*_FIRST, *(name for name in REGISTERED if name not in _FIRST))


def _first_open_day(session: Session, standing: Standing) -> date:
    """Today, or the first day of a resource that is still to come."""
    today = day_of(session.now())
    return max(today, standing.coming[0]) if standing.state == "not yet in service" else today


class RegisterForm(DeskForm):
    """Give `call`, which the reason and `dry_run` are added to."""

    def __init__(self, parent: QWidget, session: Session, title: str, verb: str, about: str | None = None) -> None:
        super().__init__(parent, session, title, verb, OPERATIONS)
        self.setMinimumWidth(700)
        if about:
            self.body.addWidget(label(about, "heading", wrap=True))

    def call(self) -> "partial[Done]":
        raise NotImplementedError

    def rehearsal(self) -> "partial[Done]":
        return partial(self.call(), dry_run=True)

    def action(self) -> Callable[[], object]:
        return partial(self.call(), reason=self.reason.text())

    def add_cells(self, cells: CellFields) -> CellFields:
        self.fields.addRow(cells)
        for editor in cells.editors.values():
            self.watch(editor)
        return cells

    def add_particulars(self, register: Register, resource: Resource) -> CellFields:
        cells = self.add_cells(CellFields("resources", _PARTICULARS, cells_of("resources", resource)))
        fleet = [each.resource for each in register.resources.values()]
        for name in ("owner", "parent", "zone", "technology"):
            cells.suggest(name, (getattr(each, name) for each in fleet))
        # A parent is its owner's, so it goes with the owner.
        parents = {each.owner: each.parent or "" for each in (*fleet, resource)}
        cells.line("owner").textChanged.connect(lambda owner: cells.line("parent").setText(parents.get(owner, "")))
        return cells


class AddResourceForm(RegisterForm):
    def __init__(self, parent: QWidget, session: Session, register: Register) -> None:
        super().__init__(parent, session, "Add a resource", "Add the resource")
        self.name = self.add_field("&Name", QLineEdit(maxLength=NAME_LENGTH, placeholderText="As its offers name it"))
        self.effective = self.add_field("In service &from", DayBox(day_of(session.now())))
        self.cells = self.add_particulars(register, Resource(""))
        self.add_reason(required=False)

    def missing(self) -> str | None:
        return None if self.name.text().strip() else "Give the resource's name."

    def call(self) -> "partial[Done]":
        return partial(self.desk.add_resource, self.name.text().strip(), self.cells.edited(), self.effective.day())


class ChangeResourceForm(RegisterForm):
    def __init__(self, parent: QWidget, session: Session, register: Register, standing: Standing) -> None:
        self._name = standing.resource.resource
        super().__init__(parent, session, "Change a resource", "Change the resource", self._name)
        self.effective = self.add_field("&From", DayBox(_first_open_day(session, standing)))
        self.cells = self.add_particulars(register, standing.resource)
        self.add_reason(required=False)

    def missing(self) -> str | None:
        return None if self.cells.edited() else "Change a value. Earlier days keep the old one."

    def call(self) -> "partial[Done]":
        edited = self.cells.edited()
        parent = {"parent": self.cells.cells()["parent"]} if "owner" in edited else {}
        return partial(self.desk.change_resource, self._name, edited | parent, self.effective.day())


class RetireForm(RegisterForm):
    """Retiring a resource or, if it is retired, returning it to service."""

    def __init__(self, parent: QWidget, session: Session, standing: Standing) -> None:
        self._name, self._back = standing.resource.resource, standing.state == "retired"
        title, verb = (
            ("Return a resource to service", "Return it") if self._back else ("Retire a resource", "Retire it")
        )
        super().__init__(parent, session, title, verb, self._name)
        tomorrow = _first_open_day(session, standing) + timedelta(days=1)
        self.effective = self.add_field(f"{'In' if self._back else 'Out of'} service &from", DayBox(tomorrow))
        self.add_reason(required=True)

    def call(self) -> "partial[Done]":
        act = self.desk.reinstate_resource if self._back else self.desk.retire_resource
        return partial(act, self._name, self.effective.day())


class LimitsForm(RegisterForm):
    def __init__(self, parent: QWidget, session: Session, standing: Standing) -> None:
        self._name = standing.resource.resource
        super().__init__(parent, session, "Set a resource's limits", "Set the limits", self._name)
        self.effective = self.add_field("&From", DayBox(_first_open_day(session, standing)))
        now = cells_of("limits", standing.limits or Limits(self._name))
        self.cells = self.add_cells(CellFields("limits", PARAMETERS, now))
        for name in PARAMETERS:
            self.cells.line(name).setPlaceholderText("No limit")
        self.add_reason(required=False)
        self.cells.line(PARAMETERS[0]).setFocus()

    def missing(self) -> str | None:
        return None if self.cells.edited() else "Change a limit. Earlier days keep the old one."

    def call(self) -> "partial[Done]":
        return partial(self.desk.set_limits, self._name, self.cells.edited(), self.effective.day())


class ExceptionForm(RegisterForm):
    def __init__(self, parent: QWidget, session: Session, standing: Standing) -> None:
        self._name, first_day = standing.resource.resource, _first_open_day(session, standing)
        verb = "Propose the exception" if session.settings.second_person else "Grant the exception"
        super().__init__(parent, session, "Grant an exception to limits", verb, self._name)
        lengths = {kind: longest_days(kind, first_day) for kind in EXCEPTION_KINDS}
        titles: dict[str, str] = {
            kind: f"{kind.capitalize()}: {f'up to {days} days' if days else 'until it is ended'}"
            for kind, days in lengths.items()
        }
        self.kind = self.add_field("&Kind", choice(titles))
        self.start = self.add_field("&From", HourField(max(floor_hour(session.now()), hours_of(first_day).start)))
        self.last_day = self.add_field("&Last day", DayBox(first_day))
        self.cells = self.add_cells(CellFields("limits", PARAMETERS, {}))
        for name in PARAMETERS:
            limit = getattr(standing.limits, name, None)
            stays = "No limit" if limit is None else f"Stays {spoken_value(standing.limits, name)}"
            self.cells.line(name).setPlaceholderText(stays)
        self.add_reason(required=True)
        self.kind.currentIndexChanged.connect(lambda: self.fields.setRowVisible(self.last_day, self._ends()))
        self.start.days.dateChanged.connect(lambda first: self.last_day.setDate(max(first, self.last_day.date())))

    def _ends(self) -> bool:
        return bool(self.kind.currentData() != "persistent")

    def missing(self) -> str | None:
        if self._ends() and self.last_day.day() < day_of(self.start.hour()):
            return "The last day is before the first."
        return None if self.cells.edited() else "Give the limits that the exception replaces."

    def call(self) -> "partial[Done]":
        end = hours_of(self.last_day.day()).stop if self._ends() else None
        kind, start = self.kind.currentData(), self.start.hour()
        return partial(self.desk.grant_exception, self._name, kind, self.cells.edited(), start, end)


class EndExceptionForm(RegisterForm):
    def __init__(self, parent: QWidget, session: Session, granted: Granted) -> None:
        self._number, row = granted.number, granted.row
        about = f"{row.resource}: {kind_of(row)} exception {spoken_term(row)}"
        super().__init__(parent, session, "End an exception", "End the exception", about)
        self.body.addWidget(label(f"It sets {spoken_limits(row)}.", wrap=True))
        self.start = self.add_field("&First hour without it", HourField(ceil_hour(session.now())))
        self.add_reason(required=True)

    def call(self) -> "partial[Done]":
        return partial(self.desk.end_exception, self._number, self.start.hour())
