"""A day's submissions as rows, with those that someone may have to answer for first."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from models.decisions import Judgement
from models.facts import AncillaryOffer, Election, OfferRow
from models.hours import HOUR, ceil_hour, day_of, floor_hour, hours_of, spoken, spoken_hours
from models.progress import Progress
from models.schedules import schedule_name
from models.table import Column, Table
from services.reports import judged
from services.rules import OperatingDay

OUTCOMES = {
    "accepted": "accepted",
    "refused": "refused",
    "needs_approval": "needs approval",
    "approved": "approved",
    "denied": "denied",
}
_KINDS = {"regulation": "regulation", "sync_reserve": "sync reserve"}
_CHUNK = 2000
_REPORTED = {column.name: (at, column) for at, column in enumerate(judged([]).columns)}
_BEFORE = ("submitted_at", "resource")
_AFTER = ("rule", "code", "ref", "file", "line", "from", "to", "changes", "why")
COLUMNS = (
    *(_REPORTED[name][1] for name in _BEFORE),
    Column("about", "For"),
    Column("hours", "Hours"),
    _REPORTED["outcome"][1],
    *(_REPORTED[name][1] for name in _AFTER),
    Column("says", "Why, or what it changed"),
)
HIDDEN = ("ref", "file", "line", "from", "to", "changes", "why")
"""In the panel and the export, but not worth a column's width."""
_SEARCHED = [column.name for column in COLUMNS].index("line")
KEYS = ("file", "line", "ref", "resource", "submitted_at", "about")
_before, _after = (itemgetter(*(_REPORTED[name][0] for name in names)) for names in (_BEFORE, _AFTER))

GROUPS: dict[str, tuple[str, Callable[[Judgement], object]]] = {
    "all": ("Everything", lambda each: True),
    "refused": ("Refused", lambda each: each.outcome == "refused"),
    "needs_approval": ("Needs approval", lambda each: each.outcome == "needs_approval"),
    "approved": ("Approved", lambda each: each.outcome == "approved"),
    "denied": ("Denied", lambda each: each.outcome == "denied"),
    "accepted": ("Accepted", lambda each: each.outcome == "accepted"),
    "flagged": ("Flagged", lambda each: each.flags),
    "updates": ("Updates after the close", lambda each: each.before),
    "elections": ("Elections", lambda each: isinstance(each.row, Election)),
    "ancillary": ("Regulation and reserve", lambda each: isinstance(each.row, AncillaryOffer)),
}


class Listing(NamedTuple):
    table: Table
    judgements: list[Judgement]
    counts: dict[str, int]  # of each group, whichever is listed


def about(row: OfferRow | Election | AncillaryOffer) -> str:
    if isinstance(row, OfferRow):
        return schedule_name(row.schedule) + (f" ({row.configuration})" if row.configuration else "")
    if isinstance(row, Election):
        return row.election.replace("_", " ") + (" (override)" if row.is_override else "")
    return _KINDS.get(row.product, row.product)


def hours_covered(row: OfferRow | Election | AncillaryOffer) -> str:
    if isinstance(row, Election):
        if row.election != "switch_to_cost":
            return f"from {day_of(row.effective)}"
        return spoken_hours(range(floor_hour(row.effective), hours_of(day_of(row.effective)).stop, HOUR))
    if row.start is None and row.end is None:
        return "all day"
    hours = hours_of(row.day)
    if row.start is None or row.end is None or not hours.start <= row.start < row.end <= hours.stop:
        return "not in the day"
    return spoken_hours(range(floor_hour(row.start), ceil_hour(row.end), HOUR))


def _rank(each: Judgement) -> int:
    if each.outcome != "accepted":
        return {"needs_approval": 0, "refused": 1}.get(each.outcome, 3)
    return 2 if each.flags else 3 if each.before or isinstance(each.row, Election) else 4


def _row(each: Judgement, reported: Any) -> tuple[Any, ...]:
    *_, changes, why = after = _after(reported)
    if each.outcome == "accepted":
        says = " ".join((*each.flags, changes or ("It changes nothing." if each.before else why)))
    else:
        says = why if each.decision else f"{each.detail[:1].upper()}{each.detail[1:]}."
    return (*_before(reported), about(each.row), hours_covered(each.row), OUTCOMES[each.outcome], *after, says)


class _Written(NamedTuple):
    judgement: Judgement  # holding it keeps its id its own
    row: tuple[Any, ...]
    searched: str


def _written(each: Judgement, reported: Any) -> _Written:
    row = _row(each, reported)
    texts = [value for value in (*row[:_SEARCHED], row[-1]) if isinstance(value, str)]
    return _Written(judgement=each, row=row, searched=" ".join((spoken(row[0]) if row[0] else "", *texts)).casefold())


class Lister:
    """For the successive views of a day. Only a row that has been judged anew is written anew."""

    def __init__(self) -> None:
        self._written: dict[int, _Written] = {}

    def listing(self, view: OperatingDay, group: str, words: Sequence[str], progress: Progress) -> Listing:
        """The words are sought here and not by the table, which would hold the window over so many rows."""
        everything = view.judgements()
        counts = {name: sum(1 for each in everything if belongs(each)) for name, (_, belongs) in GROUPS.items()}
        listed = sorted(filter(GROUPS[group][1], reversed(everything)), key=_rank)
        written = {id(each): known for each in everything if (known := self._written.get(id(each)))}
        new = [each for each in listed if id(each) not in written]
        for at in range(0, len(new), _CHUNK):
            progress(at / len(new), "Listing the submissions")
            some = new[at : at + _CHUNK]
            for each, reported in zip(some, judged(some).rows, strict=True):
                written[id(each)] = _written(each, reported)
        self._written = written
        for word in words:
            listed = [each for each in listed if word in written[id(each)].searched]
        return Listing(
            table=Table(COLUMNS, [written[id(each)].row for each in listed]), judgements=listed, counts=counts
        )
