"""Opting in and out, overrides and their second person (R19)."""

from datetime import date, timedelta
from typing import NamedTuple

from models.audit import DESK, Proposal
from models.decisions import Carried, Judgement
from models.errors import BadInputError
from models.facts import Election, Facts, Resource
from models.hours import Instant, day_of, wall_clock
from models.roles import OPERATIONS
from services.desk.seat import (
    CLOCK_SLACK,
    AlreadyDecidedError,
    Done,
    RefusedError,
    Seat,
    Turn,
    known,
    one_of,
    typed,
    with_reason,
)
from services.rules import OperatingDay, election_deadline, evaluate, holds_from
from services.store import NotAllowedError
from services.store.actions import add_proposal, add_signature, election_facts, signer_of, waiting_proposals

ELECTIONS = ("opt_in", "opt_out")


class Opting(NamedTuple):
    """Where one resource stands."""

    resource: Resource
    opted_in: bool
    by: Election | None  # that holds; None: as the resources table says
    coming: list[Election]  # accepted, for later days, soonest first


class Elections(NamedTuple):
    day: date
    resources: list[Opting]
    history: list[Judgement]  # every election to opt in or out, accepted or refused, oldest first
    waiting: list[Proposal]  # overrides that need a second person
    next_effective: date  # the first day on which an ordinary election can still take effect
    next_deadline: Instant  # from this moment it is too late for that day


def next_election(now: Instant) -> tuple[date, Instant]:
    effective = day_of(now).replace(day=1)
    while election_deadline(effective) <= now:
        effective = (effective + timedelta(days=31)).replace(day=1)
    return effective, election_deadline(effective)


def _accepted(view: OperatingDay, name: str) -> list[Election]:
    rows = (each.row for each in view.judgements(name) if each.outcome == "accepted")
    return sorted((row for row in rows if isinstance(row, Election)), key=holds_from)


def _wording(row: Election) -> str:
    policy = f" under fuel cost policy {row.fuel_cost_policy}" if row.fuel_cost_policy else ""
    return f"{row.resource} {'opts in' if row.election == 'opt_in' else 'opts out'} from {holds_from(row)}{policy}"


class Electing(Seat):
    def elections(self, day: date | None = None, as_of: Instant | None = None) -> Elections:
        """By default today, as known now."""
        now = self.store.clock() if as_of is None else as_of
        view = self._opting(day or day_of(now), now)
        resources = []
        for name, resource in view.resources.items():
            rows = _accepted(view, name)
            held = [row for row in rows if holds_from(row) <= view.day]
            resources.append(Opting(resource, view.opted_in(name), held[-1] if held else None, rows[len(held) :]))
        return Elections(view.day, resources, view.judgements(), waiting_proposals(self.store), *next_election(now))

    def elect(
        self,
        resource: str,
        election: str,
        effective: date | None = None,
        fuel_cost_policy: str | None = None,
        dry_run: bool = False,
    ) -> Done:
        """An ordinary election: by default, for the next month that is still open."""
        with self._turn(OPERATIONS, "enter elections", dry_run) as turn:
            effective = effective or next_election(turn.now)[0]
            row = self._checked(turn, resource, election, effective, fuel_cost_policy, self.store.operator, None)
            return turn.record(Facts(elections=[row]), "election", f"Election: {_wording(row)}.", row.resource)

    def override(
        self,
        resource: str,
        election: str,
        effective: date | None = None,
        fuel_cost_policy: str | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        """A manual override: by default, from today. A later election or override ends it."""
        reason = typed(reason, "a reason", required=not dry_run)
        with self._turn(OPERATIONS, "enter overrides", dry_run) as turn:
            operator, effective = self.store.operator, effective or day_of(turn.now)
            row = self._checked(turn, resource, election, effective, fuel_cost_policy, operator, reason or "?")
            if not self.store.settings().second_person:
                said = with_reason(f"Override: {_wording(row)}.", reason)
                return turn.record(Facts(elections=[row]), "override", said, row.resource)
            for other in waiting_proposals(self.store):
                if other[1:5] == row[1:5]:
                    raise BadInputError(f"Override {other.id} already asks for this, and waits for a second person.")
            if turn.batch:
                add_proposal(turn.batch, Proposal._make([*row[:8], operator, 0, *turn.origin]))
            said = with_reason(f"Override, once a second person countersigns it: {_wording(row)}.", reason)
            return turn.record(Facts(), "propose", said, row.resource)

    def countersign(self, proposal_id: int, reason: str = "") -> Done:
        """The override counts from this moment, not from when it was proposed."""
        reason = typed(reason, "a reason")
        with self._turn(OPERATIONS, "countersign overrides", False) as turn:
            proposal = self._proposal(proposal_id)
            if self.store.operator in (proposal.entered_by, proposal.operator):
                raise NotAllowedError(f"Override {proposal.id} is your own. A second person must countersign it.")
            _, resource, election, effective, policy, operator, why, ref, *_ = proposal
            row = self._checked(turn, resource, election, day_of(effective), policy, operator, why)._replace(ref=ref)
            assert turn.batch
            add_signature(turn.batch, proposal, True, reason)
            said = f"Countersigned override {proposal.id} by {operator} ({why}): {_wording(row)}."
            return turn.record(Facts(elections=[row]), "countersign", with_reason(said, reason), row.resource)

    def reject(self, proposal_id: int, reason: str) -> Done:
        """Turn down an override that waits for a second person, or withdraw one's own."""
        reason = typed(reason, "a reason", required=True)
        with self._turn(OPERATIONS, "reject overrides", False) as turn:
            proposal = self._proposal(proposal_id)
            assert turn.batch
            add_signature(turn.batch, proposal, False, reason)
            said = with_reason(f"Rejected override {proposal.id} by {proposal.operator}.", reason)
            return turn.record(Facts(), "reject", said, proposal.resource)

    def _proposal(self, proposal_id: int) -> Proposal:
        proposal = next((each for each in waiting_proposals(self.store) if each.id == proposal_id), None)
        if proposal:
            return proposal
        if signed := signer_of(self.store, proposal_id):
            outcome = "countersigned" if signed[1] else "rejected"
            raise AlreadyDecidedError(f"Override {proposal_id} was already {outcome} by {signed[0]}.")
        raise BadInputError(f"There is no override {proposal_id} waiting.")

    def _opting(self, day: date, as_of: Instant) -> OperatingDay:
        return evaluate(election_facts(self.store, day, as_of), day, self.store.rules(), as_of, Carried())

    def _checked(
        self,
        turn: Turn,
        resource: str,
        election: str,
        effective: date,
        policy: str | None,
        operator: str,
        reason: str | None,
    ) -> Election:
        one_of(election, ELECTIONS, "an election")
        view = self._opting(day_of(turn.now), turn.now + CLOCK_SLACK)
        name, policy = known(resource, view.resources), typed(policy, "the fuel cost policy") or None
        earlier = _accepted(view, name)
        at = max([turn.now, *(row.submitted_at for row in earlier if row.file == DESK)])
        row = Election(at, name, election, wall_clock(effective), policy, operator, reason, None, *turn.origin)
        judgement = next(j for j in view.advance(Facts(elections=[row]), at).judgements(name) if j.row is row)
        if judgement.outcome == "refused":
            raise RefusedError(judgement)
        same_day = [each for each in earlier if holds_from(each) == holds_from(row) and each.submitted_at <= at]
        if same_day and (same_day[-1].election, same_day[-1].fuel_cost_policy) == (election, policy):
            raise BadInputError(f"That is on record already: {_wording(row)}.")
        return row
