"""What an import would add to a store."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Protocol

from sqlalchemy import Connection, select

from models.audit import DESK, Days, Proposal
from models.errors import Fault
from models.facts import Approval, Facts
from models.hours import ALWAYS, Instant, hours_of, spoken
from models.progress import Progress
from models.roles import DISPATCHER, OPERATIONS
from models.settings import settings_on
from models.tables import FACT_TABLES, audit, files, proposals
from services.store.database.records import fetch
from services.store.database.stored_values import CHUNK, last_id
from services.store.errors import NotAllowedError
from services.store.imports.new_rows import content_of, standing_changes, stored_ids
from services.store.roles import require_role
from services.store.settings import read_settings
from services.store.views.days_reached import (
    CARRY_TABLES,
    days_of,
    reached_by_dated_rows,
    reached_by_new_keys,
    reached_by_replacement,
)
from services.store.views.standing_data import STANDING_KEYS, Origin

_OFFERS = FACT_TABLES["offers"]
_DISPATCHERS_ONLY = {"approvals": "approvals", "commitments": "commitments", "conditions": "alerts"}


class SourceFile(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def size(self) -> int: ...
    @property
    def sha256(self) -> str: ...


@dataclass
class Plan:
    days: Days | None
    first_offer_id: int
    new: Facts = field(default_factory=Facts)
    proposals: list[Proposal] = field(default_factory=list)
    known: dict[str, int] = field(default_factory=dict)
    warnings: list[Fault] = field(default_factory=list)
    bears_from: date | None = None


class Planner:
    def __init__(self, connection: Connection, operator: str, now: Instant, progress: Progress) -> None:
        self._connection, self._operator, self._now, self._progress = connection, operator, now, progress
        self._upto = last_id(connection, audit)
        self._second_person = read_settings(connection).second_person

    def plan(self, facts: Facts, sources: Sequence[SourceFile], again: bool) -> Plan:
        """With `again`, a file that was imported before undoes the corrections made since."""
        require_role(self._connection, self._operator, OPERATIONS, "import")
        plan = Plan(days=days_of(facts), first_offer_id=last_id(self._connection, _OFFERS) + 1)
        seen, seen_for_these_days = (set(), set()) if again else self._files_seen(sources, plan.days)
        total, done = sum(facts.counts().values()), 0

        def step(rows: int) -> None:
            nonlocal done
            done += rows
            self._progress(done / total, "Comparing with the store")

        bearing: list[date] = []
        offer_ids: list[int | None] = []
        for name, rows in facts.tables().items():
            new = getattr(plan.new, name)
            if name in STANDING_KEYS:
                exceptions = [row for row in rows if name == "limits" and row.start is not None]
                standing = [row for row in rows if row.start is None] if exceptions else rows
                new += self._new_standing_rows(plan, name, standing, seen_for_these_days, bearing)
                rows = exceptions
            ids = stored_ids(self._connection, name, rows, step)
            fresh = self._unless_imported_before(
                plan, seen, [row for row, number in zip(rows, ids, strict=True) if number is None]
            )
            new += fresh
            if name == "offers" and facts.approvals:
                numbers = {id(row): number for number, row in enumerate(fresh, plan.first_offer_id)}
                offer_ids = [number or numbers.get(id(row)) for row, number in zip(rows, ids, strict=True)]

        plan.new.approvals = self._tied_to_requests(plan, facts, offer_ids)
        self._hold_overrides(plan)
        self._warn_of_untimed(plan)
        added = plan.new.counts()
        added["elections"] = added.get("elections", 0) + len(plan.proposals)
        plan.known = {name: known for name, rows in facts.counts().items() if (known := rows - added.get(name, 0))}
        for name, words in _DISPATCHERS_ONLY.items():
            if name in added:
                require_role(self._connection, self._operator, DISPATCHER, f"import {words}")
        plan.bears_from = min([*bearing, *reached_by_dated_rows(self._connection, plan.new)], default=None)
        return plan

    def _warn_of_untimed(self, plan: Plan) -> None:
        """A row without a time counts as in before the close. Sent later, it would slip past every lock unnoticed."""
        first = {(row.day, row.file): row for row in reversed(plan.new.offers) if row.submitted_at is None}
        for (day, file), row in sorted(first.items()):
            if settings_on(day).windows(day).close <= self._now < hours_of(day).stop:
                said = (
                    f"The day-ahead market for {day} has closed, but offers with no submitted_at count as sent before "
                    "the close, and are held to no lock. If these are updates, give their times."
                )
                plan.warnings.append(Fault(file, row.line, "submitted_at", said))

    def _files_seen(self, sources: Sequence[SourceFile], days: Days | None) -> tuple[set[str], set[str]]:
        """The files imported before. Standing data that comes again with other days is news about those days."""
        query = select(files.c.name, files.c.sha256, audit.c.first_day, audit.c.last_day)
        query = query.join(audit, audit.c.id == files.c.entry).where(files.c.sha256.in_({s.sha256 for s in sources}))
        same = {(source.name, source.sha256) for source in sources}
        rows = [row for row in self._connection.execute(query) if (row.name, row.sha256) in same]
        changed = {name for name, _ in same - {(row.name, row.sha256) for row in rows}}  # two files may share a name
        names = {row.name for row in rows} - changed
        return names, names & {row.name for row in rows if days in (None, (row.first_day, row.last_day))}

    @staticmethod
    def _unless_imported_before(plan: Plan, seen: set[str], rows: list[Any]) -> list[Any]:
        """The same file again adds nothing, even where its rows have been corrected since."""
        repeats = {file for file in {row.file for row in rows} if any(_within(file, name) for name in seen)}
        for file in sorted(repeats):
            first, *more = (row for row in rows if row.file == file)
            said = (
                f"This file was imported before, and {len(more) + 1:,} of its rows have been corrected since. "
                "The corrections stand: `offerdesk import --again` would undo them."
            )
            plan.warnings.append(Fault(file, first.line, None, said))
        return [row for row in rows if row.file not in repeats] if repeats else rows

    def _new_standing_rows(
        self, plan: Plan, name: str, rows: list[Any], seen: set[str], bearing: list[date]
    ) -> list[Any]:
        first_day, last_day = plan.days or (None, None)
        origin = Origin(recorded_at=self._now, first_day=first_day, last_day=last_day)
        changes = dict(standing_changes(self._connection, name, rows, origin, self._upto))
        new = self._unless_imported_before(plan, seen, list(changes))
        if name == "resources" and self._second_person:
            for row in new:
                if changes[row] and changes[row].opted_in != row.opted_in:
                    said = f"Changing whether {row.resource} is opted in takes two people here: enter an override."
                    raise NotAllowedError(str(Fault(row.file, row.line, "opted_in", said)))
        if name in CARRY_TABLES:
            if any(changes[row] for row in new):
                bearing.append(reached_by_replacement(self._connection, origin.first_day, self._now, self._upto))
            bearing += reached_by_new_keys(self._connection, name, [row for row in new if changes[row] is None])
        return new

    def _tied_to_requests(self, plan: Plan, facts: Facts, offer_ids: list[int | None]) -> list[Approval]:
        """A ref is unique only within its case, so each approval is tied to the row that it means."""
        if not plan.new.approvals:
            return []
        own = {row.ref: number for row, number in zip(facts.offers, offer_ids, strict=True) if row.ref}
        stored = defaultdict(list)
        for refs in _batched(sorted({row.ref for row in plan.new.approvals} - own.keys())):
            query = select(_OFFERS.c.id, _OFFERS.c.ref, _OFFERS.c.day, _OFFERS.c.submitted_at)
            for row in self._connection.execute(query.where(_OFFERS.c.ref.in_(refs))):
                stored[row.ref].append(row)

        def meant(approval: Approval) -> int | None:
            if approval.ref in own:
                return own[approval.ref]
            # A like ref on a day that had ended is another request: this one's own may be still to come.
            at = approval.decided_at
            if likely := [r for r in stored[approval.ref] if (r.submitted_at or ALWAYS) <= at < hours_of(r.day).stop]:
                number: int = max(likely, key=lambda row: (row.submitted_at or ALWAYS, row.id)).id
                return number
            said = f"No stored offers row of that time has the ref {approval.ref!r}. It will count if one arrives."
            plan.warnings.append(Fault(approval.file, approval.line, "ref", said))
            return None

        return self._not_overturning(plan, [row._replace(offer_id=meant(row)) for row in plan.new.approvals])

    def _not_overturning(self, plan: Plan, approvals: list[Approval]) -> list[Approval]:
        """The first to decide wins. A file cannot get in front of a decision at the desk by bearing an earlier time."""
        table = FACT_TABLES["approvals"]
        taken = {row.offer_id: row for row in fetch(self._connection, table, Approval, table.c.file == DESK)}
        kept = []
        for row in approvals:
            if (first := taken.get(row.offer_id)) and row.decided_at < first.decided_at:
                said = f"Left out: {first.operator} decided this request at the desk at {spoken(first.decided_at)}."
                plan.warnings.append(Fault(row.file, row.line, "ref", said))
            else:
                kept.append(row)
        return kept

    def _hold_overrides(self, plan: Plan) -> None:
        """A file is no way round the second person: its overrides wait to be countersigned like any other."""
        overrides = [row for row in plan.new.elections if row.is_override]
        if not overrides:
            return
        proposed = {content_of(row.override) for row in fetch(self._connection, proposals, Proposal)}
        overrides = [row for row in overrides if content_of(row) not in proposed]
        if self._second_person:
            plan.proposals = [Proposal.of(row, entered_by=self._operator) for row in overrides]
        counting = set() if self._second_person else set(overrides)
        plan.new.elections = [row for row in plan.new.elections if not row.is_override or row in counting]


def _within(file: str, name: str) -> bool:
    """A row's file is the file itself, or a sheet or a member of it."""
    return file.startswith(name) and not file[len(name) : len(name) + 1].isalnum()


def _batched(values: list[str]) -> Iterable[list[str]]:
    return (values[first : first + CHUNK] for first in range(0, len(values), CHUNK))
