"""The records in PJM Data Miner's feeds. Their columns are in layouts/data_miner.py."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

from models.facts import Facts, Resource
from models.hours import HOUR, Instant, day_of
from models.schedules import PRICE
from services.intake.layouts.data_miner import OFFERS, PRICES
from services.intake.tables.chunks import Chunk
from services.intake.tables.grid import Grid
from services.intake.tables.records import RecordMaker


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


class _Offers(RecordMaker):
    def __init__(self, grid: Grid, facts: Facts) -> None:
        super().__init__(grid, facts)
        self._units: set[str] = set()

    def _records(self, chunk: Chunk) -> list[Any]:
        starts = _hours(chunk, "bid_datetime_beginning")
        units = chunk.values("unit_code")
        for unit, line in zip(units, chunk.lines, strict=True):
            if unit and unit not in self._units:
                self._units.add(unit)
                self._facts.resources.append(Resource(unit, masked=True, file=self._grid.sheet.file, line=line))
        days = {start: day_of(start) for start in set(starts)}
        fields = {"day": map(days.get, starts), "resource": units, "schedule": repeat(PRICE), **_hour_long(starts)}
        return chunk.records({**fields, "offer": self._offers.read(chunk)})


class _Prices(RecordMaker):
    def _records(self, chunk: Chunk) -> list[Any]:
        starts = _hours(chunk, "datetime_beginning")
        nodes = {"pnode": chunk.values("pnode_id"), "pnode_name": chunk.values("pnode_name")}
        superseded = {
            line for line, flag in zip(chunk.lines, chunk.values("row_is_current"), strict=True) if flag is False
        }
        prices: list[Any] = []
        for market in ("DA", "RT"):
            if chunk.has(name := f"total_lmp_{market.lower()}"):
                rows = chunk.records(
                    {"market": repeat(market), **nodes, **_hour_long(starts), "lmp": chunk.values(name)}
                )
                prices += [row for row in rows if row.lmp is not None and row.line not in superseded]
        return prices


MAKERS = {OFFERS: _Offers, PRICES: _Prices}
