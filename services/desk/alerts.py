"""Logging an alert or an emergency (R7), and ending one."""

from operator import attrgetter
from typing import get_args

from models.errors import BadInputError
from models.facts import DESK, AlertKind, Condition, Facts
from models.hours import Instant, day_of, floor_hour, hours_of, spoken
from models.roles import DISPATCHER
from models.zones import AREA_NAMES, WHOLE_MARKET, covers, spelt_one_way
from services.desk.checks import known_name, one_of, spoken_span, typed_text
from services.desk.seat import CLOCK_SLACK, Done, Seat, with_reason
from services.rules import alert_name
from services.store.database.records import StoredRow
from services.store.desk_rows import alerts_after
from services.store.imports.warnings import long_alert

ALERT_KINDS: tuple[AlertKind, ...] = get_args(AlertKind)


def _declared(row: Condition) -> tuple[object, ...]:
    return row.kind, spelt_one_way(row.zone), row.start, row.end


class AlertActions(Seat):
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
        kind = one_of(kind, ALERT_KINDS, "a kind of alert")
        reason = typed_text(reason, "a reason")
        with self._turn(DISPATCHER, "log alerts", dry_run, day_of(start or self.store.clock())) as turn:
            start = floor_hour(turn.now) if start is None else start
            end = hours_of(day_of(start)).stop if end is None else end
            span, view = spoken_span(start, end, turn.now), self._view(day_of(start), turn.now, None)
            # A misspelt zone would cover no one, and say nothing of it.
            zones = {row.zone for row in view.resources.values() if row.zone}
            spellings = {name.casefold(): name for name in (*sorted(zones), WHOLE_MARKET)}
            zone = known_name(zone, ({name.casefold(): name for name in AREA_NAMES} | spellings).values(), "zone")
            row = Condition(
                declared_at=turn.now, kind=kind, zone=zone, start=start, end=end, file=DESK, line=turn.entry
            )
            if any(_declared(each) == _declared(row) for each in view.alerts):
                raise BadInputError(f"That is on record already: {alert_name(row)} {span}.")
            facts = Facts(conditions=[row])
            after = view.advance(facts, view.as_of)
            more = sum(bool(after.emergency(name)) and not view.emergency(name) for name in view.resources)
            said = f"Declared {alert_name(row)} {span}. Resources newly in emergency on {view.day}: {more:,}."
            warnings = [warning] if (warning := long_alert(row)) else []
            if not any(covers(zone, each.zone) for each in view.resources.values()):
                warnings.append(f"No resource on record is in {zone}.")
            return turn.record(facts, "alert", with_reason(said, reason), None, warnings)

    def alerts(self) -> list[Condition]:
        """Those in force now, and those still to come."""
        now = self.store.clock()
        return sorted((row.fact for row in self._alerts_after(now, now)), key=attrgetter("start"))

    def end_alert(
        self, kind: str, zone: str, at: Instant | None = None, reason: str = "", dry_run: bool = False
    ) -> Done:
        """The alerts of that kind and zone that are in force at a time, by default now; failing those, the next."""
        kind = one_of(kind, ALERT_KINDS, "a kind of alert")
        reason = typed_text(reason, "a reason", required=not dry_run)
        with self._turn(DISPATCHER, "end alerts", dry_run) as turn:
            at = turn.now if at is None else at
            ending = self._ending(kind, zone, at, turn.now)
            rows = [row.fact for row in ending]
            kept = [row._replace(end=at, file=DESK, line=turn.entry) for row in rows if row.start < at]
            until = spoken(max(row.end for row in rows), turn.now)
            if kept:
                said = f"Ended {alert_name(rows[0])} at {spoken(at, turn.now)}. It was to last until {until}."
                said += f" {day_of(at - 1)} stays an emergency day, since the alert covered a part of it."
            else:
                span = spoken_span(rows[0].start, max(row.end for row in rows), turn.now)
                said = f"Ended {alert_name(rows[0])} before it began. It was to last {span}, and now covers nothing."
            said += f" It was on record {len(rows)} times, and each is ended." if len(rows) > 1 else ""
            if turn.batch:
                turn.batch.withdraw("conditions", ending)
            return turn.record(
                Facts(conditions=kept), "end_alert", with_reason(said, reason), None, gone=Facts(conditions=rows)
            )

    def _alerts_after(self, at: Instant, now: Instant) -> list[StoredRow]:
        rows = alerts_after(self.store, at, now + CLOCK_SLACK)
        # The training day holds from the start what its script has yet to declare.
        return [row for row in rows if row.fact.declared_at <= now] if self.store.is_sample() else rows

    def _ending(self, kind: str, zone: str, at: Instant, now: Instant) -> list[StoredRow]:
        standing = self._alerts_after(at, now)
        named = [
            row
            for row in standing
            if row.fact.kind == kind and spelt_one_way(row.fact.zone) == spelt_one_way(zone.strip())
        ]
        if not named:
            others = "; ".join(dict.fromkeys(alert_name(row.fact) for row in standing))
            said = f"No {kind} for {zone} is in force at {spoken(at, now)}, or still to come."
            raise BadInputError(f"{said} These are: {others}." if others else said)
        begun_by = max(at, min(row.fact.start for row in named))
        return [row for row in named if row.fact.start <= begun_by]
