"""Entered in error: voiding an entry, and voiding or correcting one row of an import."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from models.audit import Entry
from models.errors import BadInputError
from models.hours import MINUTE, Instant, day_of, spoken
from models.register import takes_two
from models.roles import ADMINISTRATOR, ROLE_TITLES
from models.rule_sets import rule_set
from models.tables import FACT_TABLES
from services.day_changes import DayChanges, compare_days
from services.desk.administration import spoken_setting
from services.desk.checks import one_of, typed_text
from services.desk.footing import losing_footing
from services.desk.row_text import differing_cells, read_cells, row_place
from services.desk.seat import Done, Seat, with_reason
from services.rules import OperatingDay
from services.store import NotAllowedError
from services.store.imports.warnings import long_alert
from services.store.voids.administration import store_site_changes
from services.store.voids.retractions import store_mending
from services.store.voids.review import Review, last_action, review_row, review_void, stored_row

_NAMED = 8  # entries, in a refusal
_QUOTED = 200  # letters of an entry's summary


class RestsOnError(BadInputError):
    """Later entries rest on what was to be taken back, so nothing was stored."""

    def __init__(self, what: str, entries: list[Entry]) -> None:
        lines = [
            f"  Entry {each.id} ({each.operator}, {spoken(each.recorded_at)}): {_quoted(each)}" for each in entries
        ]
        more = [f"  And {len(lines) - _NAMED:,} more."] if len(lines) > _NAMED else []
        rest, them = (
            ("Another entry rests", "it")
            if len(lines) == 1
            else (f"{len(lines):,} entries rest", "them, newest first,")
        )
        super().__init__(
            "\n".join(
                [f"{rest} on {what}, so nothing was changed:", *lines[:_NAMED], *more, f"Void {them} and try again."]
            )
        )
        self.entries = entries


def _quoted(entry: Entry) -> str:
    """Its first sentence says what was done. The rest is the consequence then, and the reason."""
    first = entry.summary.split(". ")[0].removesuffix(".")
    return f"{first[:_QUOTED]}{'…' if len(first) > _QUOTED else '.'}"


def _site_sentences(review: Review) -> Iterable[str]:
    for operator, role, granted in review.site.roles:
        yield f"{operator} {'holds' if granted else 'loses'} the {ROLE_TITLES[role]} role{' again' if granted else ''}."
    for name, value in review.site.settings.items():
        yield f"The {name.replace('_', ' ')} setting becomes {spoken_setting(value)}."


def _back_sentences(review: Review) -> Iterable[str]:
    places = [row_place(table, row.fact) for table, rows in review.back.items() for row in rows]
    if len(places) == 1:
        yield f"The row that it took away counts again: {places[0]}."
    elif places:
        yield f"The {len(places):,} rows that it took away count again."


class _Preview(NamedTuple):
    review: Review
    made_at: Instant
    changes: DayChanges


class VoidActions(Seat):
    _last_preview: _Preview | None = None

    def void(self, entry: int, reason: str, dry_run: bool = False) -> Done:
        """From now on every day reads as if the entry had never been made. Voiding a void brings its entry back."""
        target = self.store.entry(entry)

        def wording(review: Review) -> str:
            subject = review.mending.subject
            if subject == target:
                return f"Entry {entry} was entered in error: {_quoted(target)}"
            fate = "counts again" if subject.id in review.mending.retraction.restored else "is voided again"
            return f"Entry {entry} was entered in error, so entry {subject.id} {fate}: {_quoted(subject)}"

        return self._mend(lambda: review_void(self.store, target), f"entry {entry}", wording, reason, dry_run)

    def void_row(self, table: str, row_id: int, reason: str, dry_run: bool = False) -> Done:
        """One row of an import, by its table and its id in the store."""
        old = stored_row(self.store, one_of(table, FACT_TABLES, "a table"), row_id)
        said = f"A row of entry {old.entry} was entered in error: {row_place(table, old.fact)}."
        return self._mend(
            lambda: review_row(self.store, table, row_id, None), "this row", lambda _: said, reason, dry_run
        )

    def correct_row(
        self, table: str, row_id: int, cells: Mapping[str, str], reason: str, dry_run: bool = False
    ) -> Done:
        """`cells` has the new text of some of its columns, written as in a file."""
        old = stored_row(self.store, one_of(table, FACT_TABLES, "a table"), row_id)
        new = read_cells(self.store, table, old.fact, cells)
        if not (differing := differing_cells(table, old.fact, new)):
            raise BadInputError("That is what the row says already.")
        self._require_correctable(table, old.fact, new)
        values = "; ".join(
            f"{column} from {was or 'blank'} to {now or 'blank'}" for column, (was, now) in differing.items()
        )
        said = f"Corrected a row of entry {old.entry}: {row_place(table, old.fact)}. Changed {values}."
        done = self._mend(
            lambda: review_row(self.store, table, row_id, new), "this row", lambda _: said, reason, dry_run
        )
        return done._replace(warnings=list(filter(None, [long_alert(new)])) if table == "conditions" else ())

    def _require_correctable(self, table: str, old: Any, new: Any) -> None:
        if table == "approvals" and old.ref != new.ref:
            raise BadInputError("A decision cannot be moved to another request. Void this row, and decide that one.")
        if table == "limits" and (takes_two(old) or takes_two(new)) and self.store.settings().second_person:
            raise NotAllowedError(
                f"An exception takes two people here: end this one, and grant {old.resource} another."
            )
        overrides = table == "elections" and (old.is_override or new.is_override)
        opts = table == "resources" and old.opted_in != new.opted_in
        if (overrides or opts) and self.store.settings().second_person:
            raise NotAllowedError(
                f"Changing whether {old.resource} is opted in takes two people here: enter an override."
            )

    def _mend(
        self, look: Callable[[], Review], what: str, wording: Callable[[Review], str], reason: str, dry_run: bool
    ) -> Done:
        reason = typed_text(reason, "a reason", required=not dry_run)
        review = look()
        self.store.require(review.mending.role, f"take back {what}")
        changes = self._previewed(review, what)  # the slow reading is done before anyone is kept waiting
        with self._turn(review.mending.role, f"take back {what}", dry_run) as turn:
            if turn.batch and last_action(turn.batch.connection) != review.last_action:
                review = look()
                changes = self._previewed(review, what)
            site = list(_site_sentences(review))
            effect = [] if site and not changes.compared else [changes.sentence]
            said = with_reason(" ".join([wording(review), *_back_sentences(review), *site, *effect]), reason)
            if turn.batch:
                store_site_changes(turn.batch, review.site)
            entry = store_mending(turn.batch, review.mending, said) if turn.batch else None
            warnings = [text for row in review.back.get("conditions", ()) if (text := long_alert(row.fact))]
            return Done(entry=entry, summary=said, warnings=warnings, changes=changes.changes)

    def _previewed(self, review: Review, what: str) -> DayChanges:
        if not any(ADMINISTRATOR in held for held in review.site.everyone.values()):
            raise BadInputError(
                "That would leave the store with no administrator. Grant the role to someone else first."
            )
        retraction, now, rules = review.mending.retraction, self.store.clock(), self.store.rules()
        if (last := self._last_preview) and last.review == review and 0 <= now - last.made_at < MINUTE:
            return last.changes  # confirming what has just been previewed
        rules_after = rule_set(review.site.settings["rules"]) if "rules" in review.site.settings else rules

        @lru_cache(maxsize=2)
        def versions(day: date) -> tuple[OperatingDay, OperatingDay]:
            live = day_of(now) <= day <= day_of(now) + timedelta(days=1)
            before = self._view_ahead(day, now) if live else self.store.evaluate(day, rules)
            return before, self.store.evaluate(day, rules_after, before.as_of, supposed=retraction)

        resting = review.dependents
        for day in review.desk_days:
            resting = resting or {each for each in losing_footing(*versions(day)) if each > review.mending.target.id}
        if resting:
            raise RestsOnError(what, [self.store.entry(each) for each in sorted(resting, reverse=True)])
        changes = compare_days(review.days, versions)
        self._last_preview = _Preview(review=review, made_at=now, changes=changes)
        return changes
