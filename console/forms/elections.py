"""Opting a resource in or out: an election, or a manual override."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from console.forms.base import DeskForm
from console.forms.fields import DayBox, NameBox, choice
from console.forms.log import fleet_of
from console.state.session import Place, Session
from console.widgets.cells import spoken_day
from console.widgets.text import label
from models.facts import Resource
from models.hours import Instant, day_of
from models.roles import OPERATIONS
from services.desk import Done, next_election
from services.intake.bounds import TEXT_LENGTH

ELECTION_TITLES = {"opt_in": "Opt in", "opt_out": "Opt out"}
_MONTHS_OFFERED = 12


def deadline_sentence(effective: date, deadline: Instant) -> str:
    return f"An election for {effective:%B %Y} is due by the end of {spoken_day(day_of(deadline - 1))}"


def _policy_sentence(resource: Resource) -> str:
    allows = {None: "", True: ", which allows opting out", False: ", which does not allow opting out"}
    if not resource.fuel_cost_policy:
        return "No fuel cost policy is on record."
    return f"Its policy on record is {resource.fuel_cost_policy}{allows[resource.allows_opt_out]}."


class OptingForm(DeskForm):
    def __init__(self, parent: QWidget, session: Session, title: str, verb: str, place: Place | None) -> None:
        super().__init__(parent, session, title, verb, OPERATIONS)
        self.resource = self.add_field("Re&source", NameBox(fleet_of(session), place.resource if place else None))
        self.standing = label(role="muted", wrap=True)
        self.fields.addRow("", self.standing)
        self.election = self.add_field("&Election", choice(ELECTION_TITLES))
        self.policy = QLineEdit(maxLength=TEXT_LENGTH, placeholderText="Its number; needed to opt in")
        self.resource.editTextChanged.connect(self._resource_chosen)
        self._resource_chosen()

    def _resource_chosen(self) -> None:
        """Offer the change, since that is what an election is for."""
        name, today = self.resource.name(), day_of(self.session.now())
        view = next((each for each in (*self.session.live_views, self.session.view) if name in each.resources), None)
        self.standing.setText("")
        if view:
            opted_in = view.opted_in(name, today)
            self.standing.setText(
                f"Opted {'in' if opted_in else 'out'} today. {_policy_sentence(view.resources[name])}"
            )
            self.election.setCurrentIndex(self.election.findData("opt_out" if opted_in else "opt_in"))

    def terms(self, effective: date) -> tuple[str, str, date, str]:
        return self.resource.name(), self.election.currentData(), effective, self.policy.text().strip()

    def missing(self) -> str | None:
        if self.resource.unfinished():
            return "Choose a resource."
        needs_policy = self.election.currentData() == "opt_in" and not self.policy.text().strip()
        return "Name its approved fuel cost policy." if needs_policy else None


class ElectionForm(OptingForm):
    def __init__(self, parent: QWidget, session: Session, place: Place | None = None) -> None:
        super().__init__(parent, session, "Enter an election", "Enter the election", place)
        first, deadline = next_election(session.now())
        self._months = [(first + timedelta(days=31 * months)).replace(day=1) for months in range(_MONTHS_OFFERED)]
        self.month = QComboBox()
        self.month.addItems([spoken_day(month) for month in self._months])
        self.add_field("E&ffective", self.month)
        note = f"{deadline_sentence(first, deadline)}.\nAny earlier day needs an override."
        self.fields.addRow("", label(note, "muted"))
        self.add_field("Fuel cost &policy", self.policy)
        if place:
            self.policy.setFocus()

    def action(self) -> "partial[Done]":
        return partial(self.desk.elect, *self.terms(self._months[self.month.currentIndex()]))

    def rehearsal(self) -> "partial[Done]":
        return partial(self.action(), dry_run=True)


class OverrideForm(OptingForm):
    """`ending` is the election of an override to end, with the day from which it holds."""

    def __init__(
        self, parent: QWidget, session: Session, place: Place | None = None, ending: tuple[str, date] | None = None
    ) -> None:
        title = "End an override" if ending else "Enter a manual override"
        verb = "Propose the override" if session.settings.second_person else "Enter the override"
        super().__init__(parent, session, title, verb, place)
        today = day_of(session.now())
        self.effective = self.add_field("E&ffective", DayBox(max(today, ending[1]) if ending else today))
        self.add_field("Fuel cost &policy", self.policy)
        self.add_reason(required=True)
        if ending:
            self.election.setCurrentIndex(self.election.findData("opt_out" if ending[0] == "opt_in" else "opt_in"))
            self.body.addWidget(label("An override is never erased. This later one ends it, and both stay on record."))
        if place:
            (self.policy if self.election.currentData() == "opt_in" else self.reason).setFocus()

    def rehearsal(self) -> "partial[Done]":
        return partial(self.desk.override, *self.terms(self.effective.day()), dry_run=True)

    def consequence(self) -> str:
        may = "may" if self.election.currentData() == "opt_in" else "may not"
        said = f"{super().consequence()} From then it {may} change its prices during the day."
        early = self.effective.day() < day_of(self.session.now())
        return said + (" An override does not reach back, so this holds from today." if early else "")

    def action(self) -> Callable[[], object]:
        return partial(self.desk.override, *self.terms(self.effective.day()), self.reason.text())
