"""The second person's word on an override or an exception."""

from models.audit import Proposal
from models.errors import BadInputError
from models.facts import DESK, Election, Facts
from models.hours import day_of
from models.roles import OPERATIONS
from services.desk.checks import typed_text
from services.desk.elections import ElectionActions, spoken_election
from services.desk.register.exceptions import ExceptionActions
from services.desk.seat import AlreadyDecidedError, Done, with_reason
from services.store import NotAllowedError
from services.store.desk_rows import add_signature, signature_on, waiting_proposals


class SecondPersonActions(ElectionActions, ExceptionActions):
    def countersign(self, proposal_id: int, reason: str = "", dry_run: bool = False) -> Done:
        """It counts from this moment, not from when it was proposed, and is checked again."""
        reason = typed_text(reason, "a reason")
        with self._turn(OPERATIONS, "countersign overrides and exceptions", dry_run) as turn:
            proposal = self._proposal(proposal_id)
            if self.store.operator in (proposal.entered_by, proposal.operator):
                raise NotAllowedError(
                    f"{proposal.title.capitalize()} is your own. A second person must countersign it."
                )
            asked, operator, why = proposal.row, proposal.operator, proposal.reason
            if isinstance(asked, Election):
                day, policy = day_of(asked.effective), asked.fuel_cost_policy
                row, warnings = self._checked(turn, asked.resource, asked.election, day, policy, operator, why)
                facts, what = Facts(elections=[row._replace(ref=asked.ref)]), f"{spoken_election(row)}."
            else:
                draft = self._exception_draft(asked)
                facts, what = Facts(limits=[asked._replace(file=DESK, line=turn.entry)]), draft.said
                warnings = [*draft.warnings, *self._reaching_back(draft)]
            if turn.batch:
                add_signature(turn.batch, proposal, True, reason)
            said = f"Countersigned {proposal.title} by {operator} ({why}): {what}"
            return turn.record(facts, "countersign", with_reason(said, reason), proposal.resource, warnings)

    def reject(self, proposal_id: int, reason: str) -> Done:
        """Turn down what waits for a second person, or withdraw one's own."""
        reason = typed_text(reason, "a reason", required=True)
        with self._turn(OPERATIONS, "reject overrides and exceptions", False) as turn:
            proposal = self._proposal(proposal_id)
            assert turn.batch
            add_signature(turn.batch, proposal, False, reason)
            said = with_reason(f"Rejected {proposal.title} by {proposal.operator}.", reason)
            return turn.record(Facts(), "reject", said, proposal.resource)

    def _proposal(self, proposal_id: int) -> Proposal:
        proposal = next((each for each in waiting_proposals(self.store) if each.id == proposal_id), None)
        if proposal:
            return proposal
        if signed := signature_on(self.store, proposal_id):
            outcome = "countersigned" if signed.agreed else "rejected"
            raise AlreadyDecidedError(
                f"{signed.proposal.title.capitalize()} was already {outcome} by {signed.operator}."
            )
        raise BadInputError(f"There is no override {proposal_id} waiting, and no exception of that number.")
