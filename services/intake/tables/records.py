"""From columns of values to the records of models.facts."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

from models.facts import Facts, Resource
from models.hours import HOUR, Instant, day_of
from models.schedules import PRICE
from services.intake.feeds import data_miner
from services.intake.tables.chunks import Chunk
from services.intake.tables.grid import Grid
from services.intake.tables.offer_terms import OfferReader
from services.intake.tables.spans import read_spans


class RecordMaker:
    """Adds one sheet's rows to the facts."""

    def __init__(self, grid: Grid, facts: Facts) -> None:
        self._grid, self._facts = grid, facts
        self._offers = OfferReader(grid)
        self._units: set[str] = set()

    def read(self) -> Iterator[float]:
        """Yields the share done."""
        layout = self._grid.layout
        make = {data_miner.OFFERS: self._published_offers, data_miner.PRICES: _published_prices}.get(layout, self._rows)
        for rows in self._grid.rows(self._offers.split if layout.name == "offers" else None):
            getattr(self._facts, layout.name).extend(make(Chunk(self._grid, rows.lines, rows.cells, rows.packed)))
            yield rows.done

    def _rows(self, chunk: Chunk) -> list[Any]:
        layout = chunk.layout
        own = [column for column in layout.columns if column.name in layout.record._fields]
        fields: dict[str, Any] = {column.name: chunk.read(column) for column in own}
        if "from" in layout.named:
            fields["start"], fields["end"] = read_spans(chunk, fields)
        if layout.name == "offers":
            fields["offer"] = self._offers.read(chunk)
        return chunk.records(fields)

    def _published_offers(self, chunk: Chunk) -> list[Any]:
        starts = _hours(chunk, "bid_datetime_beginning")
        units = chunk.values("unit_code")
        for unit, line in zip(units, chunk.lines, strict=True):
            if unit and unit not in self._units:
                self._units.add(unit)
                self._facts.resources.append(Resource(unit, masked=True, file=self._grid.sheet.file, line=line))
        days = {start: day_of(start) for start in set(starts)}
        fields = {"day": map(days.get, starts), "resource": units, "schedule": repeat(PRICE), **_hour_long(starts)}
        return chunk.records({**fields, "offer": self._offers.read(chunk)})


def _hours(chunk: Chunk, prefix: str) -> list[Instant]:
    """Data Miner's hours, from the UTC column where there is one: the Eastern one repeats an hour in autumn."""
    name = f"{prefix}_utc" if f"{prefix}_utc" in chunk.places else f"{prefix}_ept"
    starts = [start or 0 for start in chunk.values(name)]
    if any(start % HOUR for start in set(starts)):
        for at, start in enumerate(starts):
            if start % HOUR:
                chunk.fault(at, name, "This is not the beginning of an hour. Only hourly feeds are read.")
    return starts


def _hour_long(starts: list[Instant]) -> dict[str, Iterable[Any]]:
    ends = {start: start + HOUR for start in set(starts)}
    return {"start": starts, "end": map(ends.get, starts)}


def _published_prices(chunk: Chunk) -> list[Any]:
    starts = _hours(chunk, "datetime_beginning")
    nodes = {"pnode": chunk.values("pnode_id"), "pnode_name": chunk.values("pnode_name")}
    superseded = {line for line, flag in zip(chunk.lines, chunk.values("row_is_current"), strict=True) if flag is False}
    prices: list[Any] = []
    for market in ("DA", "RT"):
        if chunk.has(name := f"total_lmp_{market.lower()}"):
            rows = chunk.records({"market": repeat(market), **nodes, **_hour_long(starts), "lmp": chunk.values(name)})
            prices += [row for row in rows if row.lmp is not None and row.line not in superseded]
    return prices
