"""What waits for a second person, and that person's word on it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from console.forms.base import DeskForm, open_form
from console.state.session import Session
from console.widgets.boxes import column, row
from console.widgets.cells import counted, spoken_day
from console.widgets.table import TableView
from console.widgets.text import allow, button, label
from models.audit import Proposal, ProposalNoun
from models.hours import day_of, spoken
from models.roles import OPERATIONS
from models.table import Table
from services.desk.register.wording import spoken_exception


def proposal_wording(proposal: Proposal) -> str:
    if proposal.noun == "exception":
        return spoken_exception(proposal.exception)
    policy = f" under fuel cost policy {proposal.fuel_cost_policy}" if proposal.fuel_cost_policy else ""
    opts = "opts in" if proposal.election == "opt_in" else "opts out"
    return f"{proposal.resource} {opts} from {spoken_day(day_of(proposal.effective))}{policy}"


class SignatureForm(DeskForm):
    """Countersigning an override or an exception, or turning it down."""

    def __init__(self, parent: QWidget, session: Session, proposal: Proposal, agree: bool) -> None:
        verb = "Counter&sign" if agree else "Re&ject"
        super().__init__(parent, session, f"{verb.replace('&', '')} an {proposal.noun}", verb, OPERATIONS)
        self.proposal, self._agree = proposal, agree
        self.body.addWidget(label(proposal_wording(proposal), "heading", wrap=True))
        by = f"Proposed by {proposal.operator} at {spoken(proposal.submitted_at)}: {proposal.reason}"
        self.body.addWidget(label(by, wrap=True))
        self.add_reason(required=not agree)
        self.without_default()

    def rehearsal(self) -> "partial[Any]":
        """The second person is warned of what the first was."""
        return partial(self.desk.countersign, self.proposal.id, dry_run=True) if self._agree else super().rehearsal()

    def why_not(self) -> str | None:
        """The first person has given a reason for going ahead."""
        return self.unready() if self._agree else super().why_not()

    def consequence(self) -> str:
        noun = self.proposal.noun
        if self._agree:
            return f"The {noun} counts from the moment that you sign, with {self.session.operator} as second person."
        return f"The {noun} never takes effect. The proposal and your reason stay on record."

    def action(self) -> Callable[[], object]:
        return partial(self.desk.countersign if self._agree else self.desk.reject, self.proposal.id, self.reason.text())


class WaitingBox(QWidget):
    """The overrides, or the exceptions, that wait. It is hidden while there are none."""

    def __init__(self, session: Session, noun: ProposalNoun) -> None:
        super().__init__()
        self._session, self._noun = session, noun
        self.table = TableView(f"{noun}s waiting", tools=False)
        self.title = label(role="chip", state="waiting")
        self.sign_button = button("&Countersign…", lambda: self._sign(True))
        self.reject_button = button("&Reject…", lambda: self._sign(False))
        self.setLayout(column(row(self.title, None, self.sign_button, self.reject_button), self.table))
        self.setFocusProxy(self.table)
        self.hide()
        self.table.selected.connect(self._allow)
        self.table.activated.connect(self.sign_button.click)
        session.status_changed.connect(self._allow)

    def set_waiting(self, table: Table, proposals: Sequence[Proposal]) -> None:
        self.table.set_table(table, proposals)
        self.table.fit_height(4)
        self.title.setText(f"{counted(len(proposals), self._noun)} waiting for a second person")
        self.setVisible(bool(proposals))
        if self.table.current() is None:
            self.table.select()
        self._allow()

    def _allow(self) -> None:
        proposal = self.table.current()
        why_not = self._session.why_not(OPERATIONS) or (None if proposal else f"Select an {self._noun}.")
        own = proposal and self._session.operator in (proposal.operator, proposal.entered_by)
        allow(self.sign_button, why_not or ("It is your own. A second person must countersign it." if own else None))
        allow(self.reject_button, why_not, "Withdraw it" if own else "Turn it down")

    def _sign(self, agree: bool) -> None:
        open_form(self, SignatureForm, self._session, self.table.current(), agree)
