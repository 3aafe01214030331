"""The Offer in each row of offers.

Most rows repeat another's terms for a different hour. So each distinct set of cells is read once and its Offer shared,
which saves most of a day's reading time and most of a month's memory.
"""

import re
from itertools import repeat
from math import nan
from operator import is_, itemgetter
from typing import Any

from models.offers import Offer
from services.intake import bounds
from services.intake.layouts import data_miner
from services.intake.layouts.case_tables import CURVE_POINTS
from services.intake.layouts.columns import Column
from services.intake.tables.chunks import Chunk, Distinct, build
from services.intake.tables.grid import Grid

Curve = tuple[float, ...] | None
Halves = list[float | None]
_FIXED_COSTS = ("no_load", "start_cold", "start_intermediate", "start_hot")


class _Curves(dict[tuple[float | None, ...], Curve]):
    """A row's points without the blank ones."""

    def __missing__(self, points: tuple[float | None, ...]) -> Curve:
        curve = self[points] = tuple([value for value in points if value is not None]) or None
        return curve


def _paired(mw: Halves, price: Halves) -> tuple[Halves, Halves]:
    """One point's columns, with NaN for the missing half of a point that has only one."""
    if list(map(is_, mw, repeat(None))) != list(map(is_, price, repeat(None))):
        for at, (output, cost) in enumerate(zip(mw, price, strict=True)):
            if (output is None) != (cost is None):
                (mw if output is None else price)[at] = nan
    return mw, price


def _is_unread(column: Column | None) -> bool:
    return column is not None and column.kind == "unread"


class OfferReader:
    def __init__(self, grid: Grid) -> None:
        published, named, places = grid.layout is data_miner.OFFERS, grid.layout.named, grid.header.places
        terms = data_miner.OFFER_FIELDS if published else {name: named[name] for name in Offer._fields if name in named}
        self._terms = {field: column for field, column in terms.items() if column.name in places}
        points = [(f"mw{at}", f"{'bid' if published else 'price'}{at}") for at in range(1, CURVE_POINTS + 1)]
        self._points = [halves for halves in points if not places.keys().isdisjoint(halves)]
        halves = [name for name in places if re.fullmatch(r"(mw|price|bid)\d+", name)]
        self._too_many = [name for name in halves if name not in named]
        self._places = [places[name] for name in (*halves, *(column.name for column in self._terms.values()))]
        others = [at for name, at in places.items() if at not in self._places and not _is_unread(named.get(name))]
        self.split = max(others, default=0) + 1  # past this many cells, a line holds only terms
        self._packed_places = [*(at for at in self._places if at < self.split), self.split]
        self._curves = _Curves()
        self._offers: dict[str, Offer] = {}

    def read(self, chunk: Chunk) -> list[Offer | None]:
        """None for a row with a fault in its terms."""
        if not self._places:
            return [Offer()] * len(chunk.rows)
        if len(self._curves) + len(self._offers) > bounds.CACHED_VALUES:
            self._curves.clear()
            self._offers.clear()
        known = self._offers
        places = self._packed_places if chunk.packed else self._places
        picked = map(itemgetter(*places), chunk.rows)
        keys = list(map("\0".join, picked) if len(places) > 1 else picked)  # no readable cell holds that mark
        if new := {key: row for key, row in zip(keys, chunk.rows, strict=True) if key not in known}:
            distinct = Distinct(chunk, keys, new)
            known.update(zip(new, self._read_distinct(distinct), strict=True))
            for at, key in enumerate(new) if distinct.faulty else ():
                if at in distinct.faulty:
                    del known[key]
        return list(map(known.get, keys))

    def _read_distinct(self, chunk: Chunk) -> list[Offer]:
        for name in self._too_many:
            for at, cell in enumerate(chunk.cells(name)):
                if cell.strip():
                    chunk.fault(at, name, f"A curve can have at most {CURVE_POINTS} points.")
        terms: dict[str, Any] = {field: chunk.read(column) for field, column in self._terms.items()}
        for field in filter(terms.__contains__, _FIXED_COSTS):
            # No rule refuses one, and a slip of the sign can decide a selection.
            if min(filter(None, terms[field]), default=0) < 0:
                at = next(at for at, cost in enumerate(terms[field]) if cost and cost < 0)
                said = "This cost is negative, which lowers the dispatch cost. It counts as written, as do any others."
                chunk.warn_once(at, self._terms[field].name, "negative", said)
        points = [
            _paired(chunk.values(mw), chunk.values(price))
            for mw, price in self._points
            if chunk.has(mw) or chunk.has(price)
        ]
        for name, columns in zip(("mw", "price"), zip(*points, strict=True), strict=False):
            terms[name] = map(self._curves.__getitem__, zip(*columns, strict=True))
        return build(Offer, terms) if terms else [Offer()] * len(chunk.rows)
