"""Opting a resource in or out: an election, a manual override, and the second person's word on one."""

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
from models.audit import Proposal
from models.hours import Instant, day_of, spoken
from models.roles import OPERATIONS
from services.desk import Done, next_election
from services.intake.bounds import TEXT_LENGTH

ELECTION_TITLES = {"opt_in": "Opt in", "opt_out": "Opt out"}
_MONTHS_OFFERED = 12


def deadline_sentence(effective: date, deadline: Instant) -> str:
    return f"An election for {effective:%B %Y} is due by the end of {spoken_day(day_of(deadline - 1))}"


class OptingForm(DeskForm):
    def __init__(self, parent: QWidget, session: Session, title: str, verb: str, place: Place | None) -> None:
        super().__init__(parent, session, title, verb, OPERATIONS)
        self.resource = self.add_field("Re&source", NameBox(fleet_of(session), place.resource if place else None))
        self.standing = label(role="muted")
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
            self.standing.setText(f"Opted {'in' if opted_in else 'out'} today.")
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


def proposal_wording(proposal: Proposal) -> str:
    policy = f" under fuel cost policy {proposal.fuel_cost_policy}" if proposal.fuel_cost_policy else ""
    opts = "opts in" if proposal.election == "opt_in" else "opts out"
    return f"{proposal.resource} {opts} from {spoken_day(day_of(proposal.effective))}{policy}"


class SignatureForm(DeskForm):
    """Countersigning an override, or turning it down."""

    def __init__(self, parent: QWidget, session: Session, proposal: Proposal, agree: bool) -> None:
        verb = "Counter&sign" if agree else "Re&ject"
        super().__init__(parent, session, f"{verb.replace('&', '')} an override", verb, OPERATIONS)
        self.proposal, self._agree = proposal, agree
        self.body.addWidget(label(proposal_wording(proposal), "heading", wrap=True))
        by = f"Proposed by {proposal.operator} at {spoken(proposal.submitted_at)}: {proposal.reason}"
        self.body.addWidget(label(by, wrap=True))
        self.add_reason(required=not agree)
        self.without_default()

    def consequence(self) -> str:
        if self._agree:
            return f"The override counts from the moment that you sign, with {self.session.operator} as second person."
        return "The override never takes effect. The proposal and your reason stay on record."

    def action(self) -> Callable[[], object]:
        return partial(self.desk.countersign if self._agree else self.desk.reject, self.proposal.id, self.reason.text())
