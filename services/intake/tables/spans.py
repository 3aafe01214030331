"""When a row applies: `from` and `to`, or a day with hours ending or with times of day."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial
from typing import Any

from models.hours import HOUR, Instant, hours_of, spoken
from services.intake.faults import CellError
from services.intake.layouts.columns import Column
from services.intake.tables.chunks import Chunk
from services.intake.values.cells import bare
from services.intake.values.times import DateOrder, is_clock, read_hours_ending, read_time

Times = list[Instant | None]
_DAY = Column("day", "day")
_KIND_COLUMNS = {"commitments": "kind", "limits": "exception"}
_ENDLESS = ("release", "persistent")
_SPAN_NAMES = frozenset(("day", "from", "to", "he", "from_he", "to_he"))


def _with_days(chunk: Chunk, name: str, days: list[date | None], read: Callable[[str, date | None], Any]) -> list[Any]:
    """A column whose cells mean nothing without their row's day."""
    values: list[Any] = [None] * len(days)
    read = cache(read)
    for at, cell in enumerate(chunk.cells(name)):
        if (text := bare(cell)) and (days[at] or "day" not in chunk.faulty.get(at, ())):
            try:
                values[at] = read(chunk.grid.conventions.from_1900(text), days[at])
            except CellError as error:
                chunk.fault(at, name, str(error))
    return values


def _time_on(text: str, day: date | None, order: DateOrder, is_end: bool) -> Instant:
    if not (day and is_clock(text)):
        return read_time(text, order)
    instant, hours = read_time(f"{day} {text}"), hours_of(day)
    return hours.stop if is_end and instant == hours.start else instant  # Excel shows 24:00 as 0:00


def _times(chunk: Chunk, name: str, days: list[date | None]) -> Times:
    texts = set(chunk.cells(name)) if "day" in chunk.places else ()
    if any(is_clock(text) for text in texts if text and text[4:5] != "-"):
        return _with_days(
            chunk, name, days, partial(_time_on, order=chunk.grid.conventions.date_order, is_end=name == "to")
        )
    return chunk.read(chunk.layout.named[name]._replace(required=False))


def _lay_hours(chunk: Chunk, days: list[date | None], starts: Times, ends: Times, open_ended: list[bool]) -> None:
    read = partial(read_hours_ending, order=chunk.grid.conventions.date_order)
    for name, sides in (("he", (0, 1)), ("from_he", (0,)), ("to_he", (1,))):
        for at, span in enumerate(_with_days(chunk, name, days, read) if chunk.has(name) else ()):
            for side in sides if span else ():
                times = (starts, ends)[side]
                if times[at] not in (None, span[side]):
                    chunk.fault(at, name, f"The hour ending disagrees with the row's {('from', 'to')[side]}.")
                elif not (side and name == "he" and open_ended[at]):
                    times[at] = span[side]


def _objection(chunk: Chunk, start: Instant | None, end: Instant | None, kind: str | None) -> tuple[str, str] | None:
    """`kind` is a commitment's or an exception's, if the row is one."""
    if start is None:
        if chunk.layout.named["from"].required:
            return "from", "The cell is blank, but a value is required."
        return None if end is None else ("from", "The row has an end but no beginning. Give both, or neither.")
    if end is None:
        return None if kind in (*_ENDLESS, "RT") else ("to", "The row has a beginning but no end.")
    if end < start or (end == start and kind not in _ENDLESS):
        return "to", f"The row ends at {spoken(end)}, which is not after it begins, at {spoken(start)}."
    # The extra hour is for a change of clocks.
    if end - start > (chunk.layout.span_days * 24 + 1) * HOUR:
        return "to", f"The row spans more than {chunk.layout.span_days:,} days, which is the limit."
    return None


def read_spans(chunk: Chunk, fields: dict[str, Any]) -> tuple[Times, Times]:
    """Each row's start and end. `fields` holds the columns read so far."""
    days = fields["day"] if "day" in fields else chunk.read(_DAY)
    starts, ends = _times(chunk, "from", days), _times(chunk, "to", days)
    kinds = fields[_KIND_COLUMNS[chunk.layout.name]] if chunk.layout.name in _KIND_COLUMNS else [""] * len(days)
    if chunk.layout.name == "commitments":
        kinds = [kind or "release" for kind in kinds]  # one that could not be read has had its fault
    _lay_hours(chunk, days, starts, ends, [kind in _ENDLESS for kind in kinds])
    if "day" not in fields and not chunk.layout.named["from"].required:
        for at, (day, start) in enumerate(zip(days, starts, strict=True)):
            if day and start is None and at not in chunk.faulty:
                chunk.fault(
                    at, "day", "The row has a day but no hours. Give from and to, or hours ending such as 1-24."
                )
    wrong = {span: why for span in set(zip(starts, ends, kinds, strict=True)) if (why := _objection(chunk, *span))}
    if wrong:
        for at, span in enumerate(zip(starts, ends, kinds, strict=True)):
            # A cell that could not be read is None too, and has had its fault.
            if span in wrong and (None not in span[:2] or _SPAN_NAMES.isdisjoint(chunk.faulty.get(at, ()))):
                name, message = wrong[span]
                chunk.fault(at, _column_for(chunk, name), message)
    return starts, ends


def _column_for(chunk: Chunk, side: str) -> str:
    return next((name for name in (side, f"{side}_he", "he") if name in chunk.places), side)
