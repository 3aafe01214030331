"""What the register's actions share: reading it, and storing a draft with what it does to the days in use."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from models.audit import RegisterAction
from models.errors import BadInputError
from models.facts import DESK, Facts, Limits, Resource
from models.hours import Instant, day_of, floor_hour
from models.register import why_out_of_service
from models.roles import OPERATIONS
from services.day_changes import Change, DayChanges, changes_between
from services.desk.checks import known_name
from services.desk.proposals import propose
from services.desk.register.history import Step, history_of
from services.desk.register.standing import Register, register_of
from services.desk.seat import Done, Seat, with_reason
from services.rules import evaluate
from services.store.database.records import StoredRow
from services.store.desk_rows import add_reliances, next_row_id, waiting_proposals
from services.store.register_reads import RegisterRows, read_register, recorded_rows


class Draft(NamedTuple):
    """A change to the register that has been checked, and is not stored yet."""

    action: RegisterAction
    said: str
    resource: str
    first_day: date  # that it can change
    row: Resource | Limits | None
    last_day: date = date.max
    warnings: Sequence[str] = ()
    replaces: StoredRow | None = None  # an exception
    rests_on: Sequence[int] = ()  # entries, besides the one that registered the resource


def facts_of(row: Resource | Limits | None) -> Facts:
    return Facts(resources=[row]) if isinstance(row, Resource) else Facts(limits=[row] if row else [])


def serving(rows: RegisterRows, resource: str, day: date) -> str:
    """The name as it is stored, of a resource that is in service on a day."""
    name = known_name(resource, {row.resource for row in rows.resources})
    if why := why_out_of_service(rows.resources, name, day):
        raise BadInputError(f"{why}, so it is not in service on {day}.")
    return name


class Clerk(Seat):
    def register(self, day: date | None = None, as_of: Instant | None = None) -> Register:
        """By default today, as known now."""
        day = day or self._today()
        waiting = waiting_proposals(self.store, "exception")
        return register_of(read_register(self.store, day, as_of), day, waiting)

    def resource_history(self, resource: str, as_of: Instant | None = None) -> list[Step]:
        """Oldest first, with what has been voided."""
        recorded = recorded_rows(self.store, resource, as_of)
        if not recorded:
            name = known_name(resource, (row.resource for row in self.store.resources()))
            recorded = recorded_rows(self.store, name, as_of)
        return list(history_of(recorded))

    def _today(self) -> date:
        return day_of(self.store.clock())

    def _enter(self, drafting: Callable[[], Draft], reason: str, dry_run: bool) -> Done:
        if not dry_run:
            self.store.require(OPERATIONS, "keep the register")
        draft = drafting()
        changes = self._changes(draft)  # the slow reading is done before anyone is kept waiting
        with self._turn(OPERATIONS, "keep the register", dry_run) as turn:
            if turn.batch:
                draft = drafting()
                add_reliances(turn.batch, {*draft.rests_on, *self._registered_by(draft.resource)})
                if draft.replaces:
                    successor = next_row_id(turn.batch, "limits") if draft.row else None
                    turn.batch.withdraw("limits", [draft.replaces], successor)
            said = with_reason(" ".join([draft.said, *([changes.sentence] if changes.compared else [])]), reason)
            warnings = [*draft.warnings, *self._reaching_back(draft, changes.changes)]
            row = draft.row and draft.row._replace(file=DESK, line=turn.entry)
            if draft.action == "exception" and isinstance(row, Limits) and self.store.settings().second_person:
                done = propose(self.store, turn, row, said, warnings)
            else:
                gone = facts_of(draft.replaces and draft.replaces.fact)
                done = turn.record(facts_of(row), draft.action, said, draft.resource, warnings, gone)
            return done._replace(changes=changes.changes)

    def _registered_by(self, resource: str) -> list[int]:
        """The entry without which the register would not know the resource."""
        counting = (each for each in recorded_rows(self.store, resource) if not (each.voided_by or each.replaced_by))
        return [each.entry.id for each in counting if isinstance(each.row, Resource)][:1]

    def _reaching_back(self, draft: Draft, changes: Sequence[Change] = ()) -> list[str]:
        now, today, kept = self.store.clock(), self._today(), "Runs that were published stay as they were."
        if draft.first_day < today:
            return [f"This reaches back to {draft.first_day}, so the days since are worked out again. {kept}"]
        if any(change.hours and change.hours[0] < floor_hour(now) for change in changes):
            return [f"This changes hours of today that are over. {kept}"]
        return []

    def _changes(self, draft: Draft) -> DayChanges:
        """On the day nearest to today, of those in use that it reaches."""
        today, stored = self._today(), self.store.days()
        in_use = {*stored, today, today + timedelta(days=1)} if stored and stored[0] <= today else set(stored)
        days = sorted(day for day in in_use if draft.first_day <= day <= draft.last_day)
        if not days:
            return DayChanges()
        day = min(days, key=lambda each: (each < today, abs(each - today)))
        before = self._view_ahead(day, self.store.clock())
        ended = draft.replaces and draft.replaces.fact
        facts = replace(before.facts, limits=[row for row in before.facts.limits if row != ended]) + facts_of(draft.row)
        after = evaluate(facts, day, before.rules, before.as_of, before.carried)
        others = [each for each in days if each != day and each in stored]
        # That an added resource is registered goes without saying.
        found = [
            each for each in changes_between(before, after) if draft.action != "add_resource" or each.what != "Resource"
        ]
        return DayChanges(changes=found, compared=[day], not_compared=others)
