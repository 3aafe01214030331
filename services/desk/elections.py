"""Opting in and out, overrides and their second person (R19)."""

from datetime import date, timedelta
from operator import attrgetter
from typing import NamedTuple

from models.audit import DESK, Proposal
from models.decisions import Carried, Judgement
from models.errors import BadInputError
from models.facts import Election, ElectionKind, Facts, Resource
from models.hours import Instant, day_of, wall_clock
from models.roles import OPERATIONS
from services.desk.checks import known_name, one_of, typed_text
from services.desk.seat import CLOCK_SLACK, AlreadyDecidedError, Done, RefusedError, Seat, Turn, with_reason
from services.rules import OperatingDay, election_deadline, evaluate, holds_from
from services.store import NotAllowedError
from services.store.desk_rows import add_proposal, add_signature, election_facts, signature_on, waiting_proposals

ELECTIONS: tuple[ElectionKind, ...] = ("opt_in", "opt_out")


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


class NextElection(NamedTuple):
    effective: date
    deadline: Instant


def next_election(now: Instant) -> NextElection:
    effective = day_of(now).replace(day=1)
    while election_deadline(effective) <= now:
        effective = (effective + timedelta(days=31)).replace(day=1)
    return NextElection(effective=effective, deadline=election_deadline(effective))


def _accepted(view: OperatingDay, name: str) -> list[Election]:
    rows = (each.row for each in view.judgements(name) if each.outcome == "accepted")
    return sorted((row for row in rows if isinstance(row, Election)), key=holds_from)


_asked = attrgetter("resource", "election", "effective", "fuel_cost_policy")


def _wording(row: Election) -> str:
    policy = f" under fuel cost policy {row.fuel_cost_policy}" if row.fuel_cost_policy else ""
    return f"{row.resource} {'opts in' if row.election == 'opt_in' else 'opts out'} from {holds_from(row)}{policy}"


class ElectionActions(Seat):
    def elections(self, day: date | None = None, as_of: Instant | None = None) -> Elections:
        """By default today, as known now."""
        now = self.store.clock() if as_of is None else as_of
        view = self._elections_view(day or day_of(now), now)
        resources = []
        for name, resource in view.resources.items():
            rows = _accepted(view, name)
            held = [row for row in rows if holds_from(row) <= view.day]
            resources.append(
                Opting(
                    resource=resource,
                    opted_in=view.opted_in(name),
                    by=held[-1] if held else None,
                    coming=rows[len(held) :],
                )
            )
        effective, deadline = next_election(now)
        return Elections(
            day=view.day,
            resources=resources,
            history=view.judgements(),
            waiting=waiting_proposals(self.store),
            next_effective=effective,
            next_deadline=deadline,
        )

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
            effective = effective or next_election(turn.now).effective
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
        reason = typed_text(reason, "a reason", required=not dry_run)
        with self._turn(OPERATIONS, "enter overrides", dry_run) as turn:
            operator, effective = self.store.operator, effective or day_of(turn.now)
            row = self._checked(turn, resource, election, effective, fuel_cost_policy, operator, reason or "?")
            if not self.store.settings().second_person:
                said = with_reason(f"Override: {_wording(row)}.", reason)
                return turn.record(Facts(elections=[row]), "override", said, row.resource)
            for other in waiting_proposals(self.store):
                if _asked(other) == _asked(row):
                    raise BadInputError(f"Override {other.id} already asks for this, and waits for a second person.")
            if turn.batch:
                add_proposal(turn.batch, Proposal.of(row, entered_by=operator))
            said = with_reason(f"Override, once a second person countersigns it: {_wording(row)}.", reason)
            return turn.record(Facts(), "propose", said, row.resource)

    def countersign(self, proposal_id: int, reason: str = "") -> Done:
        """The override counts from this moment, not from when it was proposed."""
        reason = typed_text(reason, "a reason")
        with self._turn(OPERATIONS, "countersign overrides", False) as turn:
            proposal = self._proposal(proposal_id)
            if self.store.operator in (proposal.entered_by, proposal.operator):
                raise NotAllowedError(f"Override {proposal.id} is your own. A second person must countersign it.")
            operator, why = proposal.operator, proposal.reason
            row = self._checked(
                turn,
                proposal.resource,
                proposal.election,
                day_of(proposal.effective),
                proposal.fuel_cost_policy,
                operator,
                why,
            )._replace(ref=proposal.ref)
            assert turn.batch
            add_signature(turn.batch, proposal, True, reason)
            said = f"Countersigned override {proposal.id} by {operator} ({why}): {_wording(row)}."
            return turn.record(Facts(elections=[row]), "countersign", with_reason(said, reason), row.resource)

    def reject(self, proposal_id: int, reason: str) -> Done:
        """Turn down an override that waits for a second person, or withdraw one's own."""
        reason = typed_text(reason, "a reason", required=True)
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
        if signed := signature_on(self.store, proposal_id):
            outcome = "countersigned" if signed.agreed else "rejected"
            raise AlreadyDecidedError(f"Override {proposal_id} was already {outcome} by {signed.operator}.")
        raise BadInputError(f"There is no override {proposal_id} waiting.")

    def _elections_view(self, day: date, as_of: Instant) -> OperatingDay:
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
        kind = one_of(election, ELECTIONS, "an election")
        view = self._elections_view(day_of(turn.now), turn.now + CLOCK_SLACK)
        name, policy = known_name(resource, view.resources), typed_text(policy, "the fuel cost policy") or None
        earlier = _accepted(view, name)
        at = max([turn.now, *(row.submitted_at for row in earlier if row.file == DESK)])
        row = Election(
            submitted_at=at,
            resource=name,
            election=kind,
            effective=wall_clock(effective),
            fuel_cost_policy=policy,
            operator=operator,
            reason=reason,
            file=DESK,
            line=turn.entry,
        )
        judgement = next(j for j in view.advance(Facts(elections=[row]), at).judgements(name) if j.row is row)
        if judgement.outcome == "refused":
            raise RefusedError(judgement)
        same_day = [each for each in earlier if holds_from(each) == holds_from(row) and each.submitted_at <= at]
        if same_day and (same_day[-1].election, same_day[-1].fuel_cost_policy) == (election, policy):
            raise BadInputError(f"That is on record already: {_wording(row)}.")
        return row
