"""Granting and ending exceptions to a resource's limits (R5)."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from models.errors import BadInputError
from models.facts import EXCEPTION_KINDS, Limits
from models.hours import NEVER, Instant, ceil_hour, day_of, floor_hour, hours_of, iso
from models.register import PARAMETERS, days_touched, kind_of, longest_days, on_day, span_of
from services.desk.checks import one_of, typed_text
from services.desk.register.clerk import Clerk, Draft, serving
from services.desk.register.wording import (
    TITLES,
    spoken_changes,
    spoken_exception,
    spoken_start,
    spoken_term,
    spoken_value,
)
from services.desk.row_text import read_row
from services.desk.seat import Done
from services.rules import is_less_flexible
from services.store.register_reads import read_register, standing_exception


class ExceptionActions(Clerk):
    def grant_exception(
        self,
        resource: str,
        kind: str,
        cells: Mapping[str, str],
        start: Instant | None = None,
        end: Instant | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        """By default from this hour. Where the site asks for a second person, it is only proposed."""
        reason = typed_text(reason, "a reason", required=not dry_run)
        row = self._exception_row(resource, kind, cells, start, end)._replace(reason=reason)
        return self._enter(lambda: self._exception_draft(row), reason, dry_run)

    def end_exception(self, number: int, at: Instant | None = None, reason: str = "", dry_run: bool = False) -> Done:
        """By default at the end of this hour. One that has not begun by then is called off."""
        end = ceil_hour(self.store.clock() if at is None else at)

        def drafting() -> Draft:
            if not (stored := standing_exception(self.store, number)):
                raise BadInputError(f"There is no exception {number}. `offerdesk resource exceptions` lists them.")
            row: Limits = stored.fact
            (start, planned), whose = span_of(row), f"the {kind_of(row)} exception of {row.resource}"
            if planned <= end:
                raise BadInputError(f"That exception is over by then: it runs {spoken_term(row)}.")
            when = f"from {spoken_start(end)}" if start < end else "before it began"
            return Draft(
                action="end_exception",
                said=f"Ended {whose} {when}. It was to run {spoken_term(row)}.",
                resource=row.resource,
                first_day=day_of(max(start, end)),
                last_day=_last_day(row),
                row=row._replace(end=end) if start < end else None,
                replaces=stored,
            )

        return self._enter(drafting, typed_text(reason, "a reason", required=not dry_run), dry_run)

    def _exception_row(
        self, resource: str, kind: str, cells: Mapping[str, str], start: Instant | None, end: Instant | None
    ) -> Limits:
        kind = one_of(kind, EXCEPTION_KINDS, "a kind of exception")
        if (end is None) != (kind == "persistent"):
            ending = "has no end. It lasts until it is ended" if end else "needs an end"
            raise BadInputError(f"A {kind} exception {ending}.")
        limits = {one_of(name, PARAMETERS, "a limit"): text for name, text in cells.items() if text.strip()}
        if not limits:
            raise BadInputError("Give at least one limit that the exception replaces.")
        start = floor_hour(self.store.clock() if start is None else start)
        name = serving(read_register(self.store, day_of(start)), resource, day_of(start))
        term = {"from": iso(start), "to": "" if end is None else iso(ceil_hour(end))}
        cells = {"resource": name, **term, **limits, "exception": kind, "reason": "?"}  # a dry run has none
        row: Limits = read_row(self.store, "limits", cells).row
        return row._replace(resource=name)

    def _exception_draft(self, row: Limits) -> Draft:
        """Checked against the register as it stands, when it is granted and again when it is countersigned."""
        first_day = day_of(span_of(row)[0])
        rows = read_register(self.store, first_day - timedelta(days=1))  # one that ends at its midnight adjoins it
        name = serving(rows, row.resource, first_day)
        others: list[Limits] = [each.fact for each in rows.exceptions if each.fact.resource == name]
        if any(_terms(other) == _terms(row) for other in others):
            raise BadInputError(f"That is on record already: {spoken_exception(row)}.")
        own = on_day(read_register(self.store, first_day).limits, first_day).get(name)
        changes = spoken_changes(own, row, _given(row))
        return Draft(
            action="exception",
            said=f"{name} has a {row.exception} exception {spoken_term(row)}: {changes}.",
            resource=name,
            first_day=first_day,
            last_day=_last_day(row),
            row=row,
            warnings=[*_against_limits(row, own), *_against_others(row, others)],
        )


def _given(row: Limits) -> list[str]:
    return [name for name in PARAMETERS if getattr(row, name) is not None]


def _terms(row: Limits) -> Limits:
    return row._replace(exception=None, reason=None, file="", line=0)


def _last_day(row: Limits) -> date:
    return date.max if row.end is None else day_of(row.end - 1)


def _against_limits(row: Limits, own: Limits | None) -> Iterator[str]:
    for name in _given(row):
        if (limit := getattr(own, name, None)) is None:
            yield f"It has no limit on its {TITLES[name]}, so this sets one rather than easing one."
        elif not is_less_flexible(name, getattr(row, name), limit):
            yield f"This does not ease its limit of {spoken_value(own, name)} on its {TITLES[name]}."


def _against_others(row: Limits, others: list[Limits]) -> Iterator[str]:
    start, end = span_of(row)
    first, last = start, end
    for other in (other for other in others if set(_given(other)) & set(_given(row))):
        begins, ends = span_of(other)
        if begins < end and start < ends:
            yield f"It lies over the {kind_of(other)} exception {spoken_term(other)}."
        if kind_of(other) == "temporary" and begins <= end and hours_of(day_of(start)).start <= ends < NEVER:
            first, last = min(first, begins), max(last, ends)
    most = longest_days("temporary", day_of(start))
    if row.exception == "temporary" and most and (days := days_touched(first, last)) > most:
        yield f"With the one beside it, this makes {days} days. More than {most} call for a period exception."
