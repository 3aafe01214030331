"""Deciding dual-fuel requests, and entering phoned ones (R18)."""

from datetime import date, timedelta
from typing import Literal, get_args

from models.audit import DESK
from models.errors import BadInputError
from models.facts import Approval, Facts, OfferRow
from models.hours import NEVER, Instant, ceil_hour, day_of, floor_hour, hours_of, spoken, spoken_hours
from models.offers import Offer
from models.roles import DISPATCHER
from models.schedules import COST, schedule_name
from services.desk.checks import known_name, typed_text
from services.desk.seat import AlreadyDecidedError, Done, Seat, Turn, moment_of, with_reason
from services.desk.switches import FuelSwitch, Preview, fuel_switches, in_order, preview_of, switch_of
from services.rules import OperatingDay, why_judgement
from services.store.desk_rows import decisions_on, next_row_id, offer_row

Request = int | str
"""An offers row's id, or its ref."""

Decision = Literal["approve", "deny"]

_DECIDING = "decide fuel switches"


class ApprovalActions(Seat):
    def queue(self, day: date | None = None) -> list[FuelSwitch]:
        """The requests of a day or, by default, of yesterday, today and tomorrow."""
        now = self.store.clock()
        today = day_of(now)
        days = [day] if day else [each for each in self.store.days() if abs(each - today) <= timedelta(days=1)]
        return in_order(switch for each in days for switch in fuel_switches(self._view(each, now, None), now))

    def preview(self, request: Request, use_schedule: int | None = None) -> Preview:
        row, turn = self._row(request), Turn(batch=None, now=self.store.clock())
        view, switch = self._waiting(row, turn.now)
        return preview_of(view, switch, self._decision(turn, view, row, "approve", "", use_schedule))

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
        view, switch = self._phoned(turn, resource, start, end, schedule)
        return preview_of(view, switch, self._decision(turn, view, switch.row, "approve", "", use_schedule))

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
        """A request to come off a cost schedule: by default the one that it is on, from now until midnight.

        With a `decision` (approve or deny) the request and the decision are stored together, or neither is.
        """
        decided = next((each for each in get_args(Decision) if each == decision), None)
        if decided != decision:
            raise BadInputError(f"A decision is approve or deny, not {decision!r}.")
        if use_schedule is not None and decision != "approve":
            raise BadInputError("Another schedule is made available only by an approval.")
        reason = typed_text(reason, "a reason", required=bool(decision))
        with self._turn(DISPATCHER, "enter fuel switches", False, day_of(start or self.store.clock())) as turn:
            view, switch = self._phoned(turn, resource, start, end, schedule)
            said = with_reason(
                f"Entered request {switch.row.id} by phone: {switch.wording}.", "" if decision else reason
            )
            done = turn.record(Facts(offers=[switch.row]), "request", said, switch.row.resource)
            return self._record(turn, view, switch, decided, reason, use_schedule) if decided else done

    def _row(self, request: Request) -> OfferRow:
        row = offer_row(self.store, request) if isinstance(request, str) or 0 < request < NEVER else None
        if row is None:
            raise BadInputError(f"There is no request {request}.")
        return row

    def _waiting(self, row: OfferRow, now: Instant) -> tuple[OperatingDay, FuelSwitch]:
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
        return view, switch_of(view, judgement, now)

    def _decision(
        self, turn: Turn, view: OperatingDay, row: OfferRow, decision: Decision, reason: str, use_schedule: int | None
    ) -> Approval:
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

    def _decide(self, request: Request, decision: Decision, reason: str, use_schedule: int | None) -> Done:
        reason, row = typed_text(reason, "a reason", required=True), self._row(request)
        with self._turn(DISPATCHER, _DECIDING, False, row.day) as turn:
            return self._record(turn, *self._waiting(row, turn.now), decision, reason, use_schedule)

    def _record(
        self,
        turn: Turn,
        view: OperatingDay,
        switch: FuelSwitch,
        decision: Decision,
        reason: str,
        use_schedule: int | None,
    ) -> Done:
        approval = self._decision(turn, view, switch.row, decision, reason, use_schedule)
        said = f"request {switch.row.id}: {switch.wording}"
        if decision == "deny":
            said = f"Denied {said}."
        else:
            preview = preview_of(view, switch, approval)
            if preview.obstacle:
                raise BadInputError(f"{preview.consequence} Nothing was stored.")
            made = "" if use_schedule is None else f", making {schedule_name(use_schedule)} available"
            said = f"Approved {said}{made}. {preview.consequence}"
        return turn.record(Facts(approvals=[approval]), decision, with_reason(said, reason), switch.row.resource)

    def _phoned(
        self, turn: Turn, resource: str, start: Instant | None, end: Instant | None, schedule: int | None
    ) -> tuple[OperatingDay, FuelSwitch]:
        start = floor_hour(turn.now if start is None else start)
        day = day_of(start)
        end = hours_of(day).stop if end is None else ceil_hour(end)
        if not start < end <= hours_of(day).stop:
            raise BadInputError("A request ends after it begins, and by midnight. Enter another for the next day.")
        if end <= turn.now:
            raise BadInputError("Those hours have passed.")
        name = known_name(resource, self._view_ahead(day, turn.now).resources)
        view = self._view(day, turn.now, name, submitting=True)
        if not view.resources[name].dual_fuel:
            raise BadInputError(f"{name} is not a dual-fuel resource.")
        if schedule is None:
            hours = [status for status in view.statuses(name) if max(start, floor_hour(turn.now)) <= status.hour < end]
            schedule = next((status.schedule for status in hours if status.schedule in COST), None)
        if schedule is None:
            asked = spoken_hours(range(start, end, view.hours.step))
            raise BadInputError(f"{name} is not committed on a cost schedule in {asked}, so it needs no approval.")
        row = OfferRow(
            day=day,
            resource=name,
            schedule=schedule,
            offer=Offer(available=False),
            submitted_at=moment_of(view),
            start=start,
            end=end,
            ref=f"phone-{turn.entry}",
            id=next_row_id(turn.batch, "offers") if turn.batch else NEVER,
            file=DESK,
            line=turn.entry,
        )
        for other in fuel_switches(view, turn.now):
            if (
                other.state == "waiting"
                and (other.row.resource, other.row.schedule) == (name, schedule)
                and other.hours == range(start, end, view.hours.step)
            ):
                raise BadInputError(f"Request {other.row.id} already asks for this, and is waiting.")
        view = view.advance(Facts(offers=[row]), view.as_of)
        judgement = next(each for each in view.judgements(name) if each.row is row)
        if judgement.outcome != "needs_approval":
            said = f"{name} is not committed on {schedule_name(schedule)} in those hours, so it needs no approval."
            raise BadInputError(said + (f" {why_judgement(judgement)}" if judgement.outcome == "refused" else ""))
        return view, switch_of(view, judgement, turn.now)
