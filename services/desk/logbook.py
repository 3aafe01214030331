"""Logging commitments, releases (R13), alerts (R7) and switches to cost (R17)."""

from collections import defaultdict
from operator import attrgetter
from typing import get_args

from models.audit import DESK
from models.errors import BadInputError
from models.facts import AlertKind, Commitment, CommitmentKind, Condition, Election, Facts
from models.hours import HOUR, Instant, ceil_hour, day_of, floor_hour, hours_of, spoken, spoken_hours
from models.offers import StartState
from models.roles import DISPATCHER, OPERATIONS
from models.schedules import schedule_name
from services.desk.checks import known_name, one_of, typed_text
from services.desk.seat import Done, RefusedError, Seat, moment_of, with_reason
from services.intake.bounds import SPAN_DAYS
from services.rules import OperatingDay, alert_name

COMMITMENT_KINDS: tuple[CommitmentKind, ...] = ("RT", "DA")
START_STATES: tuple[StartState, ...] = get_args(StartState)
ALERT_KINDS: tuple[AlertKind, ...] = get_args(AlertKind)
WHOLE_MARKET = "RTO"

_terms = attrgetter("kind", "self_scheduled", "standby", "start_state")
_declared = attrgetter("kind", "zone", "start", "end")


def _span(start: Instant, end: Instant, now: Instant) -> str:
    """In words that give away a mistyped month or year."""
    first, last = spoken(start, end, now), spoken(end, start, now)
    if end <= start:
        raise BadInputError(f"It must end after it begins, but {last} is not after {first}.")
    if end - start > SPAN_DAYS * 24 * HOUR:
        raise BadInputError(f"It may last at most {SPAN_DAYS} days.")
    days, hours = divmod((ceil_hour(end) - floor_hour(start)) // HOUR, 24)
    length = f" ({days} day{'s' * (days > 1)}{f' {hours} h' if hours else ''})" if end - start > 25 * HOUR else ""
    return f"from {first} to {last}{length}"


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
        end: Instant,
        kind: str = "RT",
        self_scheduled: bool = False,
        standby: bool = False,
        start_state: str = "cold",
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        commitment_kind = one_of(kind, COMMITMENT_KINDS, "a kind of commitment")
        state = one_of(start_state, START_STATES, "a start state")
        span, reason = _span(start, end, self.store.clock()), typed_text(reason, "a reason")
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
                start_state=state,
                file=DESK,
                line=turn.entry,
            )
            alike = [each for each in view.spells(name) if _terms(each.row) == _terms(row)]
            if any((each.start, each.end) == (floor_hour(start), ceil_hour(end)) for each in alike):
                raise BadInputError(f"That is on record already: {name} is committed {span}.")
            facts = Facts(commitments=[row])
            how = f"{'day-ahead' if kind == 'DA' else 'in real time'}{', self-scheduled,' if self_scheduled else ''}"
            said = f"Committed {name} {how} {span}. {_effect(view, view.advance(facts, view.as_of), name)}"
            return turn.record(facts, "commitment", with_reason(said, reason), name)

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
            return turn.record(facts, "release", with_reason(said, reason), name)

    def log_alert(
        self,
        kind: str,
        zone: str = WHOLE_MARKET,
        start: Instant | None = None,
        end: Instant | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        """By default from now until midnight."""
        alert_kind = one_of(kind, ALERT_KINDS, "a kind of alert")
        reason = typed_text(reason, "a reason")
        with self._turn(DISPATCHER, "log alerts", dry_run, day_of(start or self.store.clock())) as turn:
            start = floor_hour(turn.now) if start is None else start
            end = hours_of(day_of(start)).stop if end is None else end
            span, view = _span(start, end, turn.now), self._view(day_of(start), turn.now, None)
            # A misspelt zone would cover no one, and say nothing of it.
            zones = {(row.zone or WHOLE_MARKET).casefold(): row.zone or WHOLE_MARKET for row in view.resources.values()}
            zone = known_name(zone, (zones | {WHOLE_MARKET.casefold(): WHOLE_MARKET}).values(), "zone")
            row = Condition(
                declared_at=turn.now, kind=alert_kind, zone=zone, start=start, end=end, file=DESK, line=turn.entry
            )
            if any(_declared(each) == _declared(row) for each in view.alerts):
                raise BadInputError(f"That is on record already: {alert_name(row)} {span}.")
            facts = Facts(conditions=[row])
            after = view.advance(facts, view.as_of)
            more = sum(bool(after.emergency(name)) and not view.emergency(name) for name in view.resources)
            said = f"Declared {alert_name(row)} {span}. Resources newly in emergency on {view.day}: {more:,}."
            return turn.record(facts, "alert", with_reason(said, reason), None)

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
