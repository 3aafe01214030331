"""Opting in and out, and overrides (R19)."""

from datetime import date, timedelta
from typing import NamedTuple

from models.audit import Proposal
from models.decisions import Carried, Judgement
from models.errors import BadInputError
from models.facts import DESK, Election, ElectionKind, Facts, Resource
from models.hours import Instant, day_of, wall_clock
from models.register import policy_doubts
from models.roles import OPERATIONS
from services.desk.checks import known_name, one_of, typed_text
from services.desk.proposals import propose
from services.desk.seat import CLOCK_SLACK, Done, RefusedError, Seat, Turn, with_reason
from services.rules import OperatingDay, election_deadline, evaluate, holds_from
from services.store.desk_rows import election_facts, waiting_proposals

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


class Checked(NamedTuple):
    row: Election
    warnings: list[str]


def spoken_election(row: Election) -> str:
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
            waiting=waiting_proposals(self.store, "override"),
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
            row, warnings = self._checked(
                turn, resource, election, effective, fuel_cost_policy, self.store.operator, None
            )
            said = f"Election: {spoken_election(row)}."
            return turn.record(Facts(elections=[row]), "election", said, row.resource, warnings)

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
            row, warnings = self._checked(
                turn, resource, election, effective, fuel_cost_policy, operator, reason or "?"
            )
            said = with_reason(f"{spoken_election(row)}.", reason)
            if self.store.settings().second_person:
                return propose(self.store, turn, row, said, warnings)
            return turn.record(Facts(elections=[row]), "override", f"Override: {said}", row.resource, warnings)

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
    ) -> Checked:
        kind = one_of(election, ELECTIONS, "an election")
        view = self._elections_view(max(day_of(turn.now), effective), turn.now + CLOCK_SLACK)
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
            raise BadInputError(f"That is on record already: {spoken_election(row)}.")
        registered = view.resources[name]
        warnings = policy_doubts(row, registered)
        if policy and not registered.fuel_cost_policy:
            warnings.append(f'No fuel cost policy is on record for {name}, so "{policy}" cannot be checked.')
        return Checked(row=row, warnings=warnings)
