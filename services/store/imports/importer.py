"""Importing: all or nothing."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from models.audit import Days, Entry, Proposal
from models.decisions import Judgement
from models.errors import Fault
from models.facts import Facts
from models.progress import Progress, part
from models.roles import OPERATIONS
from models.tables import files, proposals, reliances
from models.wording import first_few
from services.collector import paused_collector
from services.day_changes import DayChanges
from services.store.access import Access
from services.store.imports.plan import Plan, Planner, SourceFile
from services.store.imports.replacements import Replacement


class Imported(NamedTuple):
    """What an import did or, from a preview, would do."""

    entry: Entry | None  # None for a preview, and where nothing was new
    added: dict[str, int]  # rows, by table
    known: dict[str, int]  # rows that were there already
    proposals: list[Proposal]  # the overrides and the exceptions that wait for a second person
    days: Days | None  # the first and last operating day of the files
    warnings: list[Fault]
    judged: list[Judgement]  # the added submissions that are refused or need approval, where that was asked for
    replacements: list[Replacement]  # old against new, for the stored rows that it replaces or lies over
    changes: DayChanges  # from a preview: what it would do to the days that are stored

    @property
    def refused(self) -> list[Judgement]:
        return [judgement for judgement in self.judged if judgement.outcome == "refused"]

    @property
    def held(self) -> int:
        return len(self.proposals)

    @property
    def spoken_held(self) -> str:
        nouns = Counter(proposal.noun for proposal in self.proposals)
        return " and ".join(f"{rows:,} {noun}{'s' * (rows > 1)}" for noun, rows in nouns.items())

    @property
    def summary(self) -> str:
        """To follow "Imported" or "Would import": "73 resources, 146 offers"."""
        parts = [f"{rows:,} {table.removesuffix('s') if rows == 1 else table}" for table, rows in self.added.items()]
        parts += [f"{self.spoken_held} to be countersigned"] if self.held else []
        return ", ".join(parts) or "nothing new"


def outcome_of(plan: Plan, warnings: Sequence[Fault]) -> Imported:
    return Imported(
        entry=None,
        added=plan.new.counts(),
        known=plan.known,
        proposals=plan.proposals,
        days=plan.days,
        warnings=[*warnings, *plan.warnings],
        judged=[],
        replacements=plan.replacements,
        changes=DayChanges(),
    )


@paused_collector()
def store_facts(
    store: Access, facts: Facts, sources: Sequence[SourceFile], again: bool, progress: Progress
) -> tuple[Plan, Entry | None]:
    progress(0.0, "Waiting for the store")
    with store.writing(OPERATIONS, "import") as batch:
        plan = Planner(batch.connection, store.operator, batch.now, part(progress, 0, 0.2)).plan(facts, sources, again)
        total, done = sum(plan.new.counts().values()), 0
        if not total and not plan.proposals:
            return plan, None

        def wrote(table: str, rows: int) -> None:
            nonlocal done
            done += rows
            progress(0.2 + 0.8 * done / total, f"Storing {table}")

        batch.add_facts(plan.new, wrote)
        for name, rows in plan.withdrawn.items():
            batch.withdraw(name, rows)
        batch.add_all(reliances, [{"target": entry} for entry in sorted(plan.relied_on)])
        for proposal in plan.proposals:
            batch.add(proposals, **proposal._asdict())
        for source in sources:
            batch.add(files, name=source.name, size=source.size, sha256=source.sha256)
        names = [source.name for source in sources]
        origin = f" from {first_few(names)}" if names else ""
        said = f"Imported {outcome_of(plan, ()).summary}{origin}."
        return plan, batch.seal("import", said, days=plan.days, bears_from=plan.bears_from)
