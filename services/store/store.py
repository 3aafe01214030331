"""The store, as the rest of the program sees it."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Self

from sqlalchemy import func, or_, select

from models.audit import Action, Entry, Verdict
from models.errors import BadInputError, Fault, OfferdeskError
from models.facts import Facts, Resource
from models.hours import NEVER, Instant, day_of
from models.progress import Progress, part, silent
from models.register import on_day
from models.roles import Role, StoreSettings, covers
from models.rule_sets import RuleSet, rule_set
from models.runs import Run
from models.settings import Settings
from models.tables import FACT_TABLES, audit
from models.tables import files as stored_files
from services.clock import Clock, system_clock
from services.rules import OperatingDay, evaluate
from services.store.access import Access
from services.store.audit.chain import Author, read_entries
from services.store.audit.verification import verify
from services.store.database.address import address_of
from services.store.database.connections import Database
from services.store.database.schema import is_current, revision_of
from services.store.database.stored_values import last_id
from services.store.imports.effects import effects_of
from services.store.imports.importer import Imported, outcome_of, store_facts
from services.store.imports.judgements import judge
from services.store.imports.plan import Planner, SourceFile
from services.store.opening import author_of, connect, create_or_migrate, no_store
from services.store.roles import read_roles
from services.store.runs import Runs
from services.store.settings import read_settings, read_values
from services.store.upgrade.notes import give_notes
from services.store.views.carry_cache import CarryCache
from services.store.views.day_facts import has_commitments, load_day
from services.store.views.follower import Follower, Followers
from services.store.views.history import StoredHistory
from services.store.views.register_rows import register_rows
from services.store.views.scope import PRESENT, Retraction, Scope, followed_since, offer_days, scope_of
from services.store.views.standing_data import LATEST
from services.store.views.taken_back import voiders

if TYPE_CHECKING:
    from services.intake import Reading


class Store(Access):
    """Safe to share between threads."""

    def __init__(self, database: Database, clock: Clock, author: Author) -> None:
        super().__init__(database, clock, author)
        self.runs = Runs(self)
        self._carry_cache = CarryCache(database)
        self._followers = Followers(database, self._carry_cache)

    @classmethod
    def open(
        cls,
        db: str | Path | None = None,
        *,
        create: bool = True,
        clock: Clock = system_clock,
        sample: bool = False,
        operator: str | None = None,
        workstation: str | None = None,
    ) -> Self:
        """`db` is a path or a URL; None is the user's own store. `sample` marks a store that is created here.

        `operator` and `workstation` are for tests: nothing that a user types may reach them.
        """
        database = connect(address_of(db), create)
        try:
            with database.reading() as connection:
                revision = revision_of(connection, database.address.name)
                author = author_of(connection, operator, workstation)
            if revision is None and not create:
                raise no_store(database.address)
            if not is_current(revision):
                create_or_migrate(database, author, clock, sample)
            store = cls(database, clock, author)
            give_notes(store, lambda day, entry: store.evaluate(day, upto=entry))
        except BaseException:
            database.close()
            raise
        return store

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Store({self.name!r})"

    @property
    def path(self) -> Path | None:
        """None on PostgreSQL."""
        return self.database.address.path

    def is_sample(self) -> bool:
        with self.database.reading() as connection:
            return bool(read_values(connection).get("sample"))

    def settings(self) -> StoreSettings:
        with self.database.reading() as connection:
            return read_settings(connection)

    def rules(self) -> RuleSet:
        """The rule set in force for the jobs and the desk."""
        return rule_set(self.settings().rules)

    def all_roles(self) -> dict[str, frozenset[Role]]:
        with self.database.reading() as connection:
            return read_roles(connection)

    def roles(self) -> frozenset[Role]:
        return self.all_roles().get(self.operator, frozenset())

    def may(self, role: Role) -> bool:
        return covers(self.roles(), role)

    def days(self) -> list[date]:
        """The days that have offers of their own."""
        with self.database.reading() as connection:
            return offer_days(connection)

    def followed_since(self, day: date) -> Instant | None:
        """When the store first had offers for the day; None if it has none, or got them only as history."""
        with self.database.reading() as connection:
            return followed_since(connection, day)

    def has_commitments(self, day: date) -> bool:
        with self.database.reading() as connection:
            return has_commitments(connection, day, PRESENT)

    def resources(self, day: date = LATEST) -> list[Resource]:
        """As they are registered on a day, retired ones too."""
        with self.database.reading() as connection:
            return list(on_day(register_rows(connection, "resources", day, PRESENT), day).values())

    def load(self, day: date, as_of: Instant | None = None, upto: int | None = None) -> Facts:
        """The facts that bear on a day, up to an entry. What earlier days hand on is not among them: use `evaluate`."""
        with self.database.reading() as connection:
            return load_day(connection, day, scope_of(connection, day, as_of, upto or last_id(connection, audit)))

    def evaluate(
        self,
        day: date,
        rules: RuleSet | None = None,
        as_of: Instant | None = None,
        upto: int | None = None,
        settings: Settings | None = None,
        progress: Progress = silent,
        supposed: Retraction | None = None,
    ) -> OperatingDay:
        rules = rules or self.rules()
        with self.database.reading() as connection:
            scope = scope_of(connection, day, as_of, upto or last_id(connection, audit))
            scope = scope._replace(supposed=supposed) if supposed else scope
            carried = self._carry_cache.into(connection, day, rules, scope, as_of, progress)
            return evaluate(load_day(connection, day, scope), day, rules, as_of, carried, settings)

    def history(self, upto: int | None = None) -> StoredHistory:
        """As it stands, or stood at an entry, so that every day and rule set of a review sees the same facts."""
        return StoredHistory(self.database, self._carry_cache, upto or self.last_entry())

    def reproduce(self, run: Run) -> OperatingDay:
        """The day from exactly the facts, rules and settings that a run saw."""
        rules, settings = RuleSet.from_json(run.rules), Settings.from_json(run.settings)
        return self.evaluate(run.day, rules, run.as_of, run.last_entry, settings)

    def follow(self, day: date, rules: RuleSet | None = None) -> Follower:
        return self._followers.follow(day, rules or self.rules())

    def read(self, paths: Sequence[Path], progress: Progress = silent, effective: date | None = None) -> "Reading":
        """Read files that may lean on what is stored already. Nothing is stored."""
        from services.intake import Stored, read_paths

        day_on = lru_cache(maxsize=1)(self.evaluate)

        def schedules(resource: str, day: date) -> set[int]:
            layers = day_on(day).offers(resource).layers if resource in day_on(day).resources else {}
            return {schedule for each in layers.values() for schedule in each}

        def distinct(table: str, columns: tuple[str, ...]) -> Sequence[object]:
            with self.database.reading() as connection:
                return connection.execute(select(*FACT_TABLES[table].c[columns]).distinct()).all()

        stored = Stored(resources=self.resources(), schedules=schedules, distinct=distinct)
        return read_paths(paths, progress, stored, effective)

    def import_paths(
        self, paths: Sequence[Path], progress: Progress = silent, *, again: bool = False, judged: bool = False
    ) -> Imported:
        read = self.read(paths, part(progress, 0, 0.4))
        return self.import_facts(
            read.facts, read.files, read.warnings, part(progress, 0.4, 1), again=again, judged=judged
        )

    def import_facts(
        self,
        facts: Facts,
        files: Sequence[SourceFile] = (),
        warnings: Sequence[Fault] = (),
        progress: Progress = silent,
        *,
        again: bool = False,
        judged: bool = False,
    ) -> Imported:
        """Store what is new, all or nothing. With `judged`, also say which submissions the market rules refuse.

        With `again`, a file that was imported before undoes the corrections made to its rows since.
        """
        plan, entry = store_facts(self, facts, files, again, part(progress, 0, 0.6))
        imported = outcome_of(plan, warnings)._replace(entry=entry)
        # It is stored. Cancelling or losing the connection from here on must not say otherwise.
        with suppress(OfferdeskError), self.database.reading() as connection:
            rules, scope = self.rules(), Scope(last_id(connection, audit))
            if entry and judged:
                found = judge(connection, self._carry_cache, plan, rules, scope, True, part(progress, 0.6, 0.95))
                imported = imported._replace(judged=found)
            days = offer_days(connection) if entry and plan.bears_from else []
            stale = [day for day in days if plan.bears_from and day > plan.bears_from]
            # Whoever opens the last day should not wait for those before it. An update to today is not worth the wait.
            if entry and days and (len(stale) > 1 or days != offer_days(connection, Scope(entry.id - 1))):
                self._carry_cache.into(
                    connection, days[-1], rules, scope, None, part(progress, 0.95 if judged else 0.6, 1)
                )
        return imported

    def preview(
        self,
        facts: Facts,
        files: Sequence[SourceFile] = (),
        warnings: Sequence[Fault] = (),
        progress: Progress = silent,
        *,
        again: bool = False,
    ) -> Imported:
        """What `import_facts` would add, change, refuse and warn of. Nothing is stored, and no writer is held up."""
        with self.database.reading() as connection:
            plan = Planner(connection, self.operator, self.clock(), part(progress, 0, 0.3)).plan(facts, files, again)
            scope = Scope(last_id(connection, audit))
            found = judge(connection, self._carry_cache, plan, self.rules(), scope, False, part(progress, 0.3, 0.9))
            progress(0.9, "Comparing with the days that are stored")
            changes = effects_of(connection, self._carry_cache, plan, self.rules(), scope, day_of(self.clock()))
        return outcome_of(plan, warnings)._replace(judged=found, changes=changes)

    def entry_that_imported(self, sources: Sequence[SourceFile]) -> Entry | None:
        """The latest import of any file with these bytes."""
        holding = select(stored_files.c.entry).where(stored_files.c.sha256.in_([source.sha256 for source in sources]))
        with self.database.reading() as connection:
            return next(iter(read_entries(connection, audit.c.id.in_(holding), newest=1)), None)

    def last_entry(self) -> int:
        """It rises with every action on any workstation. One indexed query: poll it."""
        with self.database.connect() as connection:
            return last_id(connection, audit)

    def entries(
        self,
        *,
        after: int = 0,
        since: Instant | None = None,
        until: Instant | None = None,
        operator: str | None = None,
        action: Action | None = None,
        text: str | None = None,
        newest: int | None = None,
    ) -> list[Entry]:
        """The audit trail, oldest first. `text` is sought in resources and summaries; `until` is exclusive."""
        where = [audit.c.id > after]
        where += [audit.c.recorded_at >= since] if since is not None else []
        where += [audit.c.recorded_at < until] if until is not None else []
        where += [audit.c[name] == value for name, value in (("operator", operator), ("action", action)) if value]
        if text:
            sought = (func.coalesce(audit.c.resource, ""), audit.c.summary)
            where.append(or_(*(column.icontains(text, autoescape=True) for column in sought)))
        with self.database.reading() as connection:
            return read_entries(connection, *where, newest=newest)

    def entry(self, number: int) -> Entry:
        with self.database.reading() as connection:
            found = read_entries(connection, audit.c.id == number) if 0 < number < NEVER else []
        if not found:
            raise BadInputError(f"There is no audit entry {number}. `offerdesk audit list` shows them.")
        return found[0]

    def voiders(self, upto: int = NEVER) -> dict[int, int]:
        """For each entry that stands voided, the entry that did it."""
        with self.database.reading() as connection:
            return voiders(connection, Scope(upto))

    def verify(self, kept_head: str | None = None, progress: Progress = silent) -> Verdict:
        """Recompute every hash. `kept_head` is an earlier `Verdict.head`, which the trail must still pass through."""
        with self.database.reading() as connection:
            return verify(connection, kept_head, progress)
