"""What the hourly feeds have in common: a row for an hour, and nodes that go by an id or a name."""

from models.hours import HOUR, Instant
from services.intake.tables.chunks import Chunk


def beginnings(chunk: Chunk, name: str) -> list[Instant]:
    starts = [start or 0 for start in chunk.values(name)]
    if any(start % HOUR for start in set(starts)):
        for at, start in enumerate(starts):
            if start % HOUR:
                chunk.fault(at, name, "This is not the beginning of an hour. Only hourly feeds are read.")
    return starts


def hour_long(starts: list[Instant]) -> dict[str, list[Instant]]:
    ends = {start: start + HOUR for start in set(starts)}  # shared, which a month of rows feels
    return {"start": starts, "end": list(map(ends.__getitem__, starts))}


def nodes_of(chunk: Chunk, id_column: str, name_column: str) -> dict[str, list[str | None]]:
    """In a file with no ids, a node's name stands for its id."""
    if id_column in chunk.places:
        return {"pnode": chunk.values(id_column), "pnode_name": chunk.values(name_column)}
    names = chunk.read(chunk.layout.named[name_column]._replace(required=True))
    return {"pnode": names, "pnode_name": names}
