"""Logging commitments, releases (R13) and switches to cost (R17)."""

from collections import defaultdict
from operator import attrgetter
from typing import get_args

from models.errors import BadInputError
from models.facts import DESK, Commitment, CommitmentKind, Election, Facts, Purpose
from models.hours import Instant, ceil_hour, day_of, floor_hour, spoken, spoken_hours
from models.offers import StartState
from models.roles import DISPATCHER, OPERATIONS
from models.schedules import schedule_name
from services.desk.checks import known_name, one_of, spoken_span, typed_text
from services.desk.feasibility import commitment_warnings, release_warnings
from services.desk.seat import Done, RefusedError, Seat, moment_of, with_reason
from services.rules import OperatingDay

COMMITMENT_KINDS: tuple[CommitmentKind, ...] = ("RT", "DA")
START_STATES: tuple[StartState, ...] = get_args(StartState)
PURPOSES: tuple[Purpose, ...] = get_args(Purpose)

_terms = attrgetter("kind", "self_scheduled", "standby", "start_state", "purpose")


def _effect(before: OperatingDay, after: OperatingDay, name: str) -> str:
    """What changes in the resource's hours of the day."""
    old, new = ({status.hour: status for status in day.statuses(name)} for day in (before, after))
    changes = defaultdict(list)
    for hour in sorted(old.keys() | new.keys()):
        if hour not in new:
            changes["no longer committed"].append(hour)
        elif hour not in old or (old[hour].schedule, old[hour].capped) != (new[hour].schedule, new[hour].capped):
            schedule = new[hour].schedule
            place = "without a usable schedule" if schedule is None else f"on {schedule_name(schedule)}"
            changes[f"capped {place}" if new[hour].capped else place].append(hour)
    if not changes:
        return "No hour changes its schedule."
    return "It is " + ", and ".join(f"{what} in {spoken_hours(hours)}" for what, hours in changes.items()) + "."


class LogbookActions(Seat):
    def _resource_view(
        self, resource: str, at: Instant, now: Instant, submitting: bool = False
    ) -> tuple[str, OperatingDay]:
        name = known_name(resource, self._view_ahead(day_of(at), now).resources)
        return name, self._view(day_of(at), now, name, submitting)

    def log_commitment(
        self,
        resource: str,
        start: Instant,
        end: Instant | None,
        kind: str = "RT",
        self_scheduled: bool = False,
        standby: bool = False,
        start_state: str = "cold",
        reason: str = "",
        dry_run: bool = False,
        purpose: str = "economic",
    ) -> Done:
        """In real time it may have no end: it then lasts until its release."""
        commitment_kind = one_of(kind, COMMITMENT_KINDS, "a kind of commitment")
        start_state = one_of(start_state, START_STATES, "a start state")
        purpose = one_of(purpose, PURPOSES, "a purpose")
        reason, now = typed_text(reason, "a reason"), self.store.clock()
        if kind == "DA" and end is None:
            raise BadInputError("A day-ahead commitment needs an end. Only a real-time one lasts until its release.")
        if purpose == "reliability" and (kind == "DA" or self_scheduled):
            raise BadInputError("Only a real-time commitment that PJM scheduled can be for reliability.")
        span = f"from {spoken(start, now)} until it is released" if end is None else spoken_span(start, end, now)
        with self._turn(DISPATCHER, "log commitments", dry_run, day_of(start)) as turn:
            name, view = self._resource_view(resource, start, turn.now)
            row = Commitment(
                resource=name,
                kind=commitment_kind,
                start=start,
                end=end,
                decided_at=moment_of(view),
                self_scheduled=self_scheduled,
                standby=standby,
                start_state=start_state,
                purpose=purpose,
                file=DESK,
                line=turn.entry,
            )
            alike = [each for each in view.spells(name) if _terms(each.row) == _terms(row)]
            alike = [each for each in alike if each.start == floor_hour(start)]
            if any(
                each.end == ceil_hour(end) if end else each.row.end is None and each.end > view.hours.stop
                for each in alike
            ):
                raise BadInputError(f"That is on record already: {name} is committed {span}.")
            facts = Facts(commitments=[row])
            how = f"{'day-ahead' if kind == 'DA' else 'in real time'}{', self-scheduled,' if self_scheduled else ''}"
            how += " for reliability" if purpose == "reliability" else ""
            after = view.advance(facts, view.as_of)
            said = f"Committed {name} {how} {span}. {_effect(view, after, name)}"
            return turn.record(facts, "commitment", with_reason(said, reason), name, commitment_warnings(after, row))

    def log_release(self, resource: str, at: Instant | None = None, reason: str = "", dry_run: bool = False) -> Done:
        """By default from now, which rounds up to the next hour."""
        reason = typed_text(reason, "a reason")
        with self._turn(DISPATCHER, "log releases", dry_run, day_of(ceil_hour(at or self.store.clock()))) as turn:
            at = turn.now if at is None else at
            name, view = self._resource_view(resource, ceil_hour(at), turn.now)
            row = Commitment(
                resource=name, kind="release", start=at, decided_at=moment_of(view), file=DESK, line=turn.entry
            )
            facts = Facts(commitments=[row])
            after, hour = view.advance(facts, view.as_of), spoken(ceil_hour(at), turn.now)
            if after.spells(name) == view.spells(name):
                raise BadInputError(f"{name} has no commitment to be released from at {hour}.")
            said = f"Released {name} from {hour}. {_effect(view, after, name)}"
            return turn.record(facts, "release", with_reason(said, reason), name, release_warnings(view, row))

    def log_switch_to_cost(self, resource: str, hour: Instant, reason: str = "", dry_run: bool = False) -> Done:
        """From `hour` to the end of its day."""
        reason, hour = typed_text(reason, "a reason"), floor_hour(hour)
        with self._turn(OPERATIONS, "enter elections", dry_run, day_of(hour)) as turn:
            name, view = self._resource_view(resource, hour, turn.now, submitting=True)
            row = Election(
                submitted_at=moment_of(view),
                resource=name,
                election="switch_to_cost",
                effective=hour,
                operator=self.store.operator,
                reason=reason or None,
                file=DESK,
                line=turn.entry,
            )
            facts = Facts(elections=[row])
            after = view.advance(facts, view.as_of)
            judgement = next(each for each in after.judgements(name) if each.row is row)
            if judgement.outcome == "refused":
                raise RefusedError(judgement)
            if (since := view.offers(name).switched) is not None and since == after.offers(name).switched:
                raise BadInputError(f"{name} has switched to cost already, from {spoken(view.hours[since])}.")
            since_when = spoken(hour, turn.now)
            said = f"Switched {name} to cost from {since_when} until midnight. {_effect(view, after, name)}"
            return turn.record(facts, "switch_to_cost", with_reason(said, reason), name)
