"""A resource's history in the register: each thing that it was told, old against new."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from models.audit import Entry, Proposal
from models.facts import DESK, Limits, Resource
from models.hours import day_of
from models.register import differing, kind_of, on_day, span_of
from services.desk.register.wording import TITLES, capitalized, spoken_limits, spoken_term, spoken_value, spoken_values
from services.store.register_reads import Recorded


class Step(NamedTuple):
    entry: Entry
    effective: date | None  # None: an undated row
    what: str
    old: str | None
    new: str
    fate: str | None  # why it does not count
    source: str | None  # an imported row's file and line
    voided: bool


class _Difference(NamedTuple):
    what: str
    old: str | None
    new: str


def history_of(recorded: Sequence[Recorded]) -> Iterator[Step]:
    """Oldest first. Each row is set against what held on its day by the rows before it that still count."""
    before: dict[type, list[Any]] = {Resource: [], Limits: []}
    for each in recorded:
        row = each.row.row if isinstance(each.row, Proposal) else each.row
        assert isinstance(row, Resource | Limits)
        if isinstance(row, Limits) and row.start is not None:
            effective: date | None = day_of(span_of(row)[0])
            differences = [_exception(each, row)]
        else:
            effective, earlier = row.effective, before[type(row)]
            differences = _differences(earlier, row)
            earlier += [] if _fate(each) else [row]
        for what, old, new in differences:
            yield Step(
                entry=each.entry,
                effective=effective,
                what=what,
                old=old,
                new=new,
                fate=_fate(each),
                source=f"{row.file}, line {row.line}" if row.file not in ("", DESK) else None,
                voided=each.voided_by is not None,
            )


def _fate(recorded: Recorded) -> str | None:
    if recorded.voided_by:
        return f"voided by entry {recorded.voided_by}"
    if isinstance(recorded.row, Proposal):
        return f"decided by entry {recorded.replaced_by}" if recorded.replaced_by else "waiting"
    return f"replaced by entry {recorded.replaced_by}" if recorded.replaced_by else None


def _exception(recorded: Recorded, row: Limits) -> _Difference:
    how = " proposed" if isinstance(recorded.row, Proposal) else " ended" * (recorded.entry.action == "end_exception")
    what = capitalized(f"{kind_of(row)} exception{how}")
    return _Difference(what=what, old=None, new=f"{spoken_limits(row)}, {spoken_term(row)}")


def _differences(earlier: list[Any], row: Any) -> list[_Difference]:
    day, name = row.effective or date.min, row.resource
    old, new = on_day(earlier, day).get(name), on_day([*earlier, row], day)[name]
    if old is None and isinstance(new, Resource):
        return [_Difference(what="Registered", old=None, new=spoken_values(new, differing(Resource(name), new)))]
    if old is None:
        return [_Difference(what="Limits", old=None, new=spoken_limits(new) or "none")]
    return [
        _Difference(what=capitalized(TITLES[field]), old=spoken_value(old, field), new=spoken_value(new, field))
        for field in differing(old, new)
    ]
