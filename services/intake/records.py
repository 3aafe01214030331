"""From columns of values to the records of models.facts."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from math import nan
from operator import is_
from typing import Any

from models.facts import Facts, Resource
from models.hours import HOUR, Instant, day_of
from models.offers import Offer
from models.schedules import PRICE
from services.intake import bounds, data_miner
from services.intake.chunks import Chunk, Grid, build
from services.intake.headers import extra_points
from services.intake.spans import read_spans
from services.intake.tables import CURVE_POINTS

Curve = tuple[float, ...] | None


class _Curves(dict[tuple[float | None, ...], Curve]):
    """A row's points without the blank ones. Equal curves are one tuple, which is most of a month's memory."""

    def __missing__(self, points: tuple[float | None, ...]) -> Curve:
        curve = self[points] = tuple([value for value in points if value is not None]) or None
        return curve


class RecordMaker:
    """Adds one sheet's rows to the facts."""

    def __init__(self, grid: Grid, facts: Facts) -> None:
        self._grid, self._facts = grid, facts
        self._curves = _Curves()
        self._offers: dict[Offer, Offer] = {}
        self._units: set[str] = set()

    def read(self) -> Iterator[float]:
        """Yields the share done."""
        layout = self._grid.layout
        make = {data_miner.OFFERS: self._published_offers, data_miner.PRICES: _published_prices}.get(layout, self._rows)
        for chunk, done in self._grid.chunks():
            getattr(self._facts, layout.name).extend(make(chunk))
            yield done

    def _rows(self, chunk: Chunk) -> list[Any]:
        layout = chunk.layout
        own = [column for column in layout.columns if column.name in layout.record._fields]
        fields: dict[str, Any] = {column.name: chunk.read(column) for column in own}
        if "from" in layout.named:
            fields["start"], fields["end"] = read_spans(chunk, fields)
        if layout.name == "offers":
            terms = {name: chunk.values(name) for name in Offer._fields if name in layout.named and chunk.has(name)}
            fields["offer"] = self._shared_offers(chunk, terms, "price")
        return chunk.records(fields)

    def _shared_offers(self, chunk: Chunk, terms: dict[str, Any], price: str) -> Iterable[Offer]:
        for name in extra_points(self._grid.header):
            for at, cell in enumerate(chunk.cells[name]):
                if cell.strip():
                    chunk.fault(at, name, f"A curve can have at most {CURVE_POINTS} points.")
        if len(self._curves) + len(self._offers) > bounds.CACHED_VALUES:
            self._curves.clear()
            self._offers.clear()
        points = [
            _paired(chunk.values(f"mw{point}"), chunk.values(f"{price}{point}"))
            for point in range(1, CURVE_POINTS + 1)
            if chunk.has(f"mw{point}") or chunk.has(f"{price}{point}")
        ]
        for name, columns in zip(("mw", "price"), zip(*points, strict=True), strict=False):
            terms[name] = map(self._curves.__getitem__, zip(*columns, strict=True))
        if not terms:
            return repeat(Offer())
        offers = build(Offer, terms)
        return map(self._offers.setdefault, offers, offers)

    def _published_offers(self, chunk: Chunk) -> list[Any]:
        starts = _hours(chunk, "bid_datetime_beginning")
        units = chunk.values("unit_code")
        terms = {name: chunk.read(column) for name, column in data_miner.OFFER_FIELDS.items()}
        for unit, line in zip(units, chunk.lines, strict=True):
            if unit and unit not in self._units:
                self._units.add(unit)
                self._facts.resources.append(Resource(unit, masked=True, file=self._grid.sheet.file, line=line))
        days = {start: day_of(start) for start in set(starts)}
        fields = {"day": map(days.get, starts), "resource": units, "schedule": repeat(PRICE), **_hour_long(starts)}
        return chunk.records({**fields, "offer": self._shared_offers(chunk, terms, "bid")})


def _paired(mw: list[float | None], price: list[float | None]) -> tuple[list[float | None], list[float | None]]:
    """One point's columns, with NaN for the missing half of a point that has only one."""
    if (None in mw or None in price) and list(map(is_, mw, repeat(None))) != list(map(is_, price, repeat(None))):
        for at, (output, cost) in enumerate(zip(mw, price, strict=True)):
            if (output is None) != (cost is None):
                (mw if output is None else price)[at] = nan
    return mw, price


def _hours(chunk: Chunk, prefix: str) -> list[Instant]:
    """Data Miner's hours, from the UTC column where there is one: the Eastern one repeats an hour in autumn."""
    name = f"{prefix}_utc" if f"{prefix}_utc" in chunk.cells else f"{prefix}_ept"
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
