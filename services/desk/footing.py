"""Which of the desk's entries would lose their footing, were an earlier one taken back."""

from collections.abc import Iterator

from models.facts import DESK, Commitment, OfferRow
from models.hours import NEVER, ceil_hour, floor_hour
from services.rules import OperatingDay


def _footings(view: OperatingDay) -> Iterator[int]:
    """The entries whose rows do on this day what the desk stored them for."""
    for each in view.judgements():
        if each.row.file == DESK:
            is_request = isinstance(each.row, OfferRow)
            if each.outcome != "refused" and is_request != (each.outcome == "accepted"):
                yield each.row.line
    yield from (each.approval.line for each in view.decisions() if each.approval.file == DESK and each.took)
    for row in view.facts.commitments:
        if row.file == DESK and row.resource in view.resources and _takes_effect(row, view.facts.commitments):
            yield row.line


def _takes_effect(row: Commitment, rows: list[Commitment]) -> bool:
    earlier = [other for other in rows if other.resource == row.resource and _decided(other) < _decided(row)]
    if row.kind == "release":
        return any(_covers(other, row) for other in earlier)
    return not any(_repeats(row, other) for other in earlier)


def _decided(row: Commitment) -> tuple[int, int]:
    untimed = -NEVER if row.kind == "DA" else row.start
    return untimed if row.decided_at is None else row.decided_at, row.line if row.file == DESK else 0


def _covers(row: Commitment, release: Commitment) -> bool:
    return row.kind != "release" and floor_hour(row.start) <= ceil_hour(release.start) < ceil_hour(row.end or NEVER)


def _repeats(row: Commitment, other: Commitment) -> bool:
    return row._replace(decided_at=None, file="", line=0) == other._replace(decided_at=None, file="", line=0)


def losing_footing(before: OperatingDay, after: OperatingDay) -> set[int]:
    return set(_footings(before)) - set(_footings(after))
