"""Deciding dual-fuel requests, and entering phoned ones (R18)."""

from datetime import date, timedelta
from typing import Literal, NamedTuple, get_args

from models.errors import BadInputError
from models.facts import DESK, PHONED, Approval, Facts, OfferRow
from models.hours import HOUR, NEVER, Instant, ceil_hour, day_of, floor_hour, hours_of, spoken
from models.offers import Offer
from models.roles import DISPATCHER
from models.schedules import COST, schedule_name
from services.desk.checks import known_name, typed_text
from services.desk.seat import AlreadyDecidedError, Done, Seat, Turn, moment_of, with_reason
from services.desk.switches import (
    Asked,
    FuelSwitch,
    Preview,
    fuel_switches,
    in_order,
    preview_of,
    schedule_burnt,
    switch_of,
    wording_of,
)
from services.rules import OperatingDay, why_judgement
from services.store.desk_rows import decisions_on, next_row_id, offer_row

Request = int | str
"""An offers row's id, or its ref."""

Decision = Literal["approve", "deny"]

_DECIDING = "decide fuel switches"
_NEXT_DAY = "-next-day"  # ends the ref of a phoned request's second row


class Waiting(NamedTuple):
    """A request, and the day in which it waits."""

    view: OperatingDay
    switch: FuelSwitch


class ApprovalActions(Seat):
    def queue(self, day: date | None = None) -> list[FuelSwitch]:
        """The requests of a day or, by default, of yesterday, today and tomorrow."""
        now = self.store.clock()
        today = day_of(now)
        days = [day] if day else [each for each in self.store.days() if abs(each - today) <= timedelta(days=1)]
        return in_order(switch for each in days for switch in fuel_switches(self._view(each, now, None), now))

    def preview(self, request: Request, use_schedule: int | None = None) -> Preview:
        turn = Turn(batch=None, now=self.store.clock())
        return preview_of(self._asked(turn, [self._waiting(self._row(request), turn.now)], "approve", "", use_schedule))

    def approve(self, request: Request, reason: str, use_schedule: int | None = None) -> Done:
        """Of two who decide one request, the second gets AlreadyDecidedError. One that would not take is not stored."""
        return self._decide(request, "approve", reason, use_schedule)

    def deny(self, request: Request, reason: str) -> Done:
        return self._decide(request, "deny", reason, None)

    def preview_phoned(
        self,
        resource: str,
        start: Instant | None = None,
        end: Instant | None = None,
        schedule: int | None = None,
        use_schedule: int | None = None,
    ) -> Preview:
        turn = Turn(batch=None, now=self.store.clock())
        requests = self._phoned(turn, resource, start, end, schedule)
        return preview_of(self._asked(turn, requests, "approve", "", use_schedule))

    def enter_phoned(
        self,
        resource: str,
        start: Instant | None = None,
        end: Instant | None = None,
        schedule: int | None = None,
        use_schedule: int | None = None,
        decision: str | None = None,
        reason: str = "",
    ) -> Done:
        """A request to come off a cost schedule: by default the one whose fuel it burns, from now until midnight.

        One that crosses midnight becomes a row for each day. With a `decision` (approve or deny) the request and
        the decision are stored together, or neither is.
        """
        decided = next((each for each in get_args(Decision) if each == decision), None)
        if decided != decision:
            raise BadInputError(f"A decision is approve or deny, not {decision!r}.")
        if use_schedule is not None and decision != "approve":
            raise BadInputError("Another schedule is made available only by an approval.")
        reason = typed_text(reason, "a reason", required=bool(decision))
        with self._turn(DISPATCHER, "enter fuel switches", False, day_of(start or self.store.clock())) as turn:
            requests = self._phoned(turn, resource, start, end, schedule)
            rows = [each.switch.row for each in requests]
            said = with_reason(
                f"Entered {_named(requests)} by phone: {_wording(requests)}.", "" if decision else reason
            )
            done = turn.record(Facts(offers=rows), "request", said, rows[0].resource)
            return self._record(turn, requests, decided, reason, use_schedule) if decided else done

    def _row(self, request: Request) -> OfferRow:
        row = offer_row(self.store, request) if isinstance(request, str) or 0 < request < NEVER else None
        if row is None:
            raise BadInputError(f"There is no request {request}.")
        return row

    def _waiting(self, row: OfferRow, now: Instant) -> Waiting:
        view = self._view(row.day, now, row.resource)
        judgement = next((each for each in view.judgements(row.resource) if each.row == row), None)
        won = judgement.decision if judgement else None
        # Another desk's decision counts however far ahead its clock was. Only a training clock is meant to go back.
        if won is None and not self.store.is_sample():
            won = next((each for each in decisions_on(self.store, row) if each.file == DESK), None)
        if won:
            outcome = "approved" if won.decision == "approve" else "denied"
            said = f"Request {row.id} was already {outcome} by {won.operator} at {spoken(won.decided_at)}"
            raise AlreadyDecidedError(f"{said} ({won.reason}). Nothing was changed.")
        if judgement is None:
            raise BadInputError(f"Request {row.id} is not submitted until {spoken(row.submitted_at or now)}.")
        if judgement.outcome != "needs_approval":
            raise BadInputError(f"Row {row.id} of the offers is not waiting for a decision. {why_judgement(judgement)}")
        return Waiting(view=view, switch=switch_of(view, judgement, now))

    def _asked(
        self, turn: Turn, requests: list[Waiting], decision: Decision, reason: str, use_schedule: int | None
    ) -> list[Asked]:
        def approval(view: OperatingDay, row: OfferRow) -> Approval:
            return Approval(
                decided_at=moment_of(view),
                ref=row.ref or f"#{row.id}",
                decision=decision,
                operator=self.store.operator,
                reason=reason,
                use_schedule=use_schedule,
                offer_id=row.id,
                file=DESK,
                line=turn.entry,
            )

        return [Asked(view=view, switch=switch, approval=approval(view, switch.row)) for view, switch in requests]

    def _decide(self, request: Request, decision: Decision, reason: str, use_schedule: int | None) -> Done:
        reason, row = typed_text(reason, "a reason", required=True), self._row(request)
        with self._turn(DISPATCHER, _DECIDING, False, row.day) as turn:
            requests = [self._waiting(row, turn.now)]
            return self._record(turn, requests, decision, reason, use_schedule, self._other_half(row))

    def _other_half(self, row: OfferRow) -> str:
        """Whoever decides one day of a phoned request that crosses midnight must hear that the other still waits."""
        if row.file != DESK or not row.ref:
            return ""
        other = offer_row(
            self.store, row.ref.removesuffix(_NEXT_DAY) if row.ref.endswith(_NEXT_DAY) else row.ref + _NEXT_DAY
        )
        for each in self.queue(other.day) if other else ():
            if each.row == other and each.state == "waiting":
                return f" Request {each.row.id}, for {each.named(each.hours)} on {each.row.day}, is still waiting."
        return ""

    def _record(
        self,
        turn: Turn,
        requests: list[Waiting],
        decision: Decision,
        reason: str,
        use_schedule: int | None,
        note: str = "",
    ) -> Done:
        asked = self._asked(turn, requests, decision, reason, use_schedule)
        said = f"{_named(requests)}: {_wording(requests)}"
        if decision == "deny":
            said = f"Denied {said}."
        else:
            preview = preview_of(asked)
            if preview.obstacle:
                raise BadInputError(f"{preview.consequence} Nothing was stored.")
            made = "" if use_schedule is None else f", making {schedule_name(use_schedule)} available"
            said = f"Approved {said}{made}. {preview.consequence}"
        facts = Facts(approvals=[each.approval for each in asked])
        return turn.record(facts, decision, with_reason(said + note, reason), requests[0].switch.row.resource)

    def _phoned(
        self, turn: Turn, resource: str, start: Instant | None, end: Instant | None, schedule: int | None
    ) -> list[Waiting]:
        """The request's row for each day that it reaches, as yet unstored."""
        spans = _spans_asked(turn.now, start, end)
        name = known_name(resource, self._view_ahead(day_of(spans[0].start), turn.now).resources)
        first_id = next_row_id(turn.batch, "offers") if turn.batch else NEVER
        requests = []
        for number, hours in enumerate(spans):
            view = self._view(day_of(hours.start), turn.now, name, submitting=True)
            if name not in view.resources or not view.resources[name].dual_fuel:
                raise BadInputError(f"{name} is not a dual-fuel resource{f' on {view.day}' if number else ''}.")
            if schedule is None:
                schedule = schedule_burnt(view, name, [hour for hour in hours if hour + HOUR > turn.now])
            if schedule is None:
                raise BadInputError(f"{name} has offered no cost schedule for {view.day}, so it has none to come off.")
            row = OfferRow(
                day=view.day,
                resource=name,
                schedule=schedule,
                offer=Offer(available=False),
                submitted_at=moment_of(view),
                start=hours.start,
                end=hours.stop,
                ref=f"{PHONED}{turn.entry}{_NEXT_DAY if number else ''}",
                id=first_id + number,
                file=DESK,
                line=turn.entry,
            )
            requests.append(_as_waiting(view, row, turn.now))
        return requests


def _spans_asked(now: Instant, start: Instant | None, end: Instant | None) -> list[range]:
    """The hours of a phoned request, on each day on which some have not ended."""
    start = floor_hour(now if start is None else start)
    midnight = hours_of(day_of(start)).stop
    end = midnight if end is None else ceil_hour(end)
    if not start < end <= hours_of(day_of(midnight)).stop:
        raise BadInputError("A request ends after it begins, and by the end of the next day.")
    if end <= now:
        raise BadInputError("Those hours have passed.")
    spans = range(start, min(end, midnight), HOUR), range(midnight, end, HOUR)
    return [hours for hours in spans if hours and hours.stop > now]


def _as_waiting(view: OperatingDay, row: OfferRow, now: Instant) -> Waiting:
    with_it = view.advance(Facts(offers=[row]), view.as_of)
    judgement = next(each for each in with_it.judgements(row.resource) if each.row is row)
    if judgement.outcome != "needs_approval":
        has_none = f"{row.resource} has offered no {schedule_name(row.schedule)} for {view.day}"
        raise BadInputError(f"{has_none}." if row.schedule in COST else "A request names a cost schedule to come off.")
    switch = switch_of(with_it, judgement, now)
    for other in fuel_switches(view, now):
        if other.state == "waiting" and (other.wording, other.hours) == (switch.wording, switch.hours):
            raise BadInputError(f"Request {other.row.id} already asks for this, and is waiting.")
    return Waiting(view=with_it, switch=switch)


def _named(requests: list[Waiting]) -> str:
    return f"request{'s' if requests[1:] else ''} {' and '.join(str(each.switch.row.id) for each in requests)}"


def _wording(requests: list[Waiting]) -> str:
    return wording_of([each.switch for each in requests])
