"""What an import would add to a store."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Protocol

from sqlalchemy import Connection, select

from models.audit import Days, Proposal
from models.errors import Fault
from models.facts import DESK, Approval, Election, Facts, Limits, Resource
from models.hours import ALWAYS, Instant, hours_of, spoken
from models.progress import Progress
from models.register import REGISTER_TABLES, is_exception, is_undated, takes_two
from models.roles import DISPATCHER, DISPATCHERS_TABLES, OPERATIONS
from models.tables import FACT_TABLES, audit, files, proposals
from services.store.database.records import StoredRow, fetch
from services.store.database.stored_values import CHUNK, last_id
from services.store.errors import NotAllowedError
from services.store.imports.new_rows import compare, content_of, standing_changes
from services.store.imports.register_changes import doubted_elections, new_changes, overruled
from services.store.imports.replacements import Replacement, replaced_spans, replaced_standing
from services.store.imports.warnings import corrected_since, long_alerts, untimed_offers
from services.store.roles import require_role
from services.store.settings import read_settings
from services.store.views.days_reached import (
    CARRY_TABLES,
    days_of,
    reached_by_dated_rows,
    reached_by_new_keys,
    reached_by_replacement,
)
from services.store.views.scope import PRESENT
from services.store.views.standing_data import STANDING_KEYS, Origin

_OFFERS = FACT_TABLES["offers"]
_PROPOSED_TABLES = ("elections", "limits")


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
    replacements: list[Replacement] = field(default_factory=list)
    withdrawn: dict[str, list[StoredRow]] = field(default_factory=dict)  # by table
    relied_on: set[int] = field(default_factory=set)  # entries


class Planner:
    def __init__(self, connection: Connection, operator: str, now: Instant, progress: Progress) -> None:
        self._connection, self._operator, self._now, self._progress = connection, operator, now, progress
        self._second_person = read_settings(connection).second_person

    def plan(self, facts: Facts, sources: Sequence[SourceFile], again: bool) -> Plan:
        """With `again`, a file that was imported before undoes the corrections made since."""
        require_role(self._connection, self._operator, OPERATIONS, "import")
        plan = Plan(days=days_of(facts), first_offer_id=last_id(self._connection, _OFFERS) + 1)
        seen, seen_for_these_days = ({}, {}) if again else self._files_seen(sources, plan.days)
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
                new += self._new_standing_rows(plan, name, list(filter(is_undated, rows)), seen_for_these_days, bearing)
                new += self._new_changes(plan, name, rows, again) if name in REGISTER_TABLES else []
                rows = list(filter(is_exception, rows))
            ids, taken_back, relied_on = compare(self._connection, name, rows, again, step)
            plan.warnings += corrected_since(taken_back)
            plan.relied_on |= relied_on
            fresh = [row for row, number in zip(rows, ids, strict=True) if number is None]
            fresh = self._unless_imported_before(
                plan, seen, self._unproposed(plan, fresh) if name in _PROPOSED_TABLES else fresh
            )
            new += fresh
            counting = [row for row in fresh if not self._waits(row)] if name == "limits" else fresh
            replaced = replaced_spans(self._connection, name, counting, set(ids))
            plan.replacements += replaced.shown
            plan.withdrawn[name] = replaced.withdrawn
            if name == "offers" and facts.approvals:
                numbers = {id(row): number for number, row in enumerate(fresh, plan.first_offer_id)}
                offer_ids = [number or numbers.get(id(row)) for row, number in zip(rows, ids, strict=True)]

        plan.new.approvals = self._tied_to_requests(plan, facts, offer_ids)
        added = plan.new.counts()
        plan.warnings += doubted_elections(self._connection, plan.new.elections, plan.new.resources)
        self._hold_for_second_person(plan)
        plan.warnings += [*untimed_offers(plan.new.offers, self._now), *long_alerts(plan.new.conditions)]
        plan.known = {name: known for name, rows in facts.counts().items() if (known := rows - added.get(name, 0))}
        for name, words in DISPATCHERS_TABLES.items():
            if name in added:
                require_role(self._connection, self._operator, DISPATCHER, f"import {words}")
        plan.bears_from = min([*bearing, *reached_by_dated_rows(self._connection, plan.new)], default=None)
        return plan

    def _files_seen(self, sources: Sequence[SourceFile], days: Days | None) -> tuple[dict[str, int], dict[str, int]]:
        """The files imported before, each with its entry; and of those, the ones that came with the same days.

        Standing data that comes again with other days is news about those days.
        """
        query = select(files.c.name, files.c.sha256, files.c.entry, audit.c.first_day, audit.c.last_day)
        query = query.join(audit, audit.c.id == files.c.entry).where(files.c.sha256.in_({s.sha256 for s in sources}))
        same = {(source.name, source.sha256) for source in sources}
        found = self._connection.execute(query.where(*PRESENT.standing(files)))
        rows = [row for row in found if (row.name, row.sha256) in same]
        changed = {name for name, _ in same - {(row.name, row.sha256) for row in rows}}  # two files may share a name
        rows = [row for row in rows if row.name not in changed]
        same_days = [row for row in rows if days in (None, (row.first_day, row.last_day))]
        return {row.name: row.entry for row in rows}, {row.name: row.entry for row in same_days}

    @staticmethod
    def _unless_imported_before(plan: Plan, seen: dict[str, int], rows: list[Any]) -> list[Any]:
        """The same file again adds nothing, even where its rows have been corrected since."""
        repeats = {file: seen[name] for file in {row.file for row in rows} for name in seen if _within(file, name)}
        if not repeats:
            return rows
        plan.warnings += corrected_since([row for row in rows if row.file in repeats])
        plan.relied_on.update(repeats.values())
        return [row for row in rows if row.file not in repeats]

    def _new_standing_rows(
        self, plan: Plan, name: str, rows: list[Any], seen: dict[str, int], bearing: list[date]
    ) -> list[Any]:
        first_day, last_day = plan.days or (None, None)
        origin = Origin(recorded_at=self._now, first_day=first_day, last_day=last_day)
        replacing, relied_on = standing_changes(self._connection, name, rows, origin)
        plan.relied_on |= relied_on
        new = self._unless_imported_before(plan, seen, list(replacing))
        changes = {row: old for row in new if (old := replacing[row])}
        plan.replacements += replaced_standing(self._connection, name, changes, origin)
        if name in REGISTER_TABLES:
            plan.warnings += overruled(self._connection, name, new)
        for row, old in changes.items() if name == "resources" else ():
            self._require_same_opting(old.row, row)
        if name in CARRY_TABLES:
            if changes:
                bearing.append(reached_by_replacement(self._connection, origin.first_day, self._now))
            bearing += reached_by_new_keys(self._connection, name, [row for row in new if row not in changes])
        return new

    def _new_changes(self, plan: Plan, name: str, rows: list[Any], again: bool) -> list[Any]:
        dated = [row for row in rows if row.effective]
        found = new_changes(self._connection, name, dated, getattr(plan.new, name), again)
        for each in found.replacements if name == "resources" else ():
            self._require_same_opting(each.old, each.new)
        plan.replacements += found.replacements
        plan.warnings += corrected_since(found.corrected)
        plan.relied_on |= found.relied_on
        return found.new

    def _require_same_opting(self, old: Resource, new: Resource) -> None:
        if self._second_person and old.opted_in != new.opted_in:
            said = f"Changing whether {new.resource} is opted in takes two people here: enter an override."
            raise NotAllowedError(str(Fault(new.file, new.line, "opted_in", said)))

    def _tied_to_requests(self, plan: Plan, facts: Facts, offer_ids: list[int | None]) -> list[Approval]:
        """A ref is unique only within its case, so each approval is tied to the row that it means."""
        if not plan.new.approvals:
            return []
        own = {row.ref: number for row, number in zip(facts.offers, offer_ids, strict=True) if row.ref}
        stored = defaultdict(list)
        for refs in _batched(sorted({row.ref for row in plan.new.approvals} - own.keys())):
            query = select(_OFFERS.c.id, _OFFERS.c.ref, _OFFERS.c.day, _OFFERS.c.submitted_at)
            for row in self._connection.execute(query.where(_OFFERS.c.ref.in_(refs), *PRESENT.standing(_OFFERS))):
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
        ids = [row.offer_id or 0 for row in approvals]
        at_desk = table.c.file == DESK, table.c.offer_id.between(min(ids), max(ids)), *PRESENT.standing(table)
        taken = {row.offer_id: row for row in fetch(self._connection, table, Approval, *at_desk)}
        kept = []
        for row in approvals:
            if (first := taken.get(row.offer_id)) and row.decided_at < first.decided_at:
                said = f"Left out: {first.operator} decided this request at the desk at {spoken(first.decided_at)}."
                plan.warnings.append(Fault(row.file, row.line, "ref", said))
                plan.relied_on.add(first.line)
            else:
                kept.append(row)
        return kept

    def _unproposed(self, plan: Plan, rows: list[Any]) -> list[Any]:
        """What has gone to a second person is stored already, whatever they made of it."""
        if not any(map(takes_two, rows)):
            return rows
        where = PRESENT.standing(proposals)
        entries = self._connection.scalars(select(proposals.c.entry).where(*where).order_by(proposals.c.id))
        stored = [content_of(each.row) for each in fetch(self._connection, proposals, Proposal, *where)]
        proposed = dict(zip(stored, entries, strict=True))
        plan.relied_on.update(proposed[content_of(row)] for row in rows if content_of(row) in proposed)
        return [row for row in rows if content_of(row) not in proposed]

    def _waits(self, row: Election | Limits) -> bool:
        return self._second_person and takes_two(row)

    def _hold_for_second_person(self, plan: Plan) -> None:
        """A file is no way round the second person: its overrides and exceptions wait like any others."""
        for name in _PROPOSED_TABLES:
            rows = getattr(plan.new, name)
            plan.proposals += [Proposal.of(row, self._operator, self._now) for row in rows if self._waits(row)]
            rows[:] = [row for row in rows if not self._waits(row)]


def _within(file: str, name: str) -> bool:
    """A row's file is the file itself, or a sheet or a member of it."""
    return file.startswith(name) and not file[len(name) : len(name) + 1].isalnum()


def _batched(values: list[str]) -> Iterable[list[str]]:
    return (values[first : first + CHUNK] for first in range(0, len(values), CHUNK))
