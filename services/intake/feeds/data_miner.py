"""The records in PJM Data Miner's feeds. Their columns are in layouts/data_miner.py."""

from itertools import repeat
from typing import Any

from models.facts import Facts, Load, NodePrice, OfferRow, Resource
from models.hours import Instant, day_of, spoken
from models.schedules import PRICE
from services.intake.faults import Notes
from services.intake.feeds.hourly import beginnings, hour_long, nodes_of
from services.intake.layouts import data_miner
from services.intake.layouts.columns import squeezed
from services.intake.tables.chunks import Chunk
from services.intake.tables.offer_terms import OfferReader

_TOTALS = ("rto", "pjmrto")


def _hours(chunk: Chunk, prefix: str = "datetime_beginning") -> list[Instant]:
    """From the UTC column where there is one: the Eastern one repeats an hour in autumn."""
    return beginnings(chunk, f"{prefix}_utc" if f"{prefix}_utc" in chunk.places else f"{prefix}_ept")


class DataMiner:
    """The downloads of one reading. One download may come as several pages, each a file."""

    def __init__(self, facts: Facts, notes: Notes) -> None:
        self._facts, self._notes = facts, notes
        self._units: set[str] = set()
        self._areas: dict[Instant, Load] = {}  # the first row of each hour that is not a total
        self._totalled: set[Instant] = set()

    def offers(self, chunk: Chunk, terms: OfferReader) -> list[OfferRow]:
        starts = _hours(chunk, "bid_datetime_beginning")
        units = chunk.values("unit_code")
        for unit, line in zip(units, chunk.lines, strict=True):
            if unit and unit not in self._units:
                self._units.add(unit)
                self._facts.resources.append(Resource(unit, masked=True, file=chunk.grid.sheet.file, line=line))
        days = {start: day_of(start) for start in set(starts)}
        fields = {"day": map(days.get, starts), "resource": units, "schedule": repeat(PRICE), **hour_long(starts)}
        return chunk.records({**fields, "offer": terms.read(chunk)})

    def prices(self, chunk: Chunk) -> list[NodePrice]:
        fields: dict[str, Any] = {**nodes_of(chunk, "pnode_id", "pnode_name"), "version": chunk.values("version_nbr")}
        starts = _hours(chunk)
        current = dict(zip(chunk.lines, chunk.values("row_is_current"), strict=True))
        prices: list[NodePrice] = []
        for market in ("DA", "RT"):
            if chunk.has(name := f"total_lmp_{market.lower()}"):
                rows = chunk.records(
                    {"market": repeat(market), **fields, **hour_long(starts), "lmp": chunk.values(name)}
                )
                prices += [row for row in rows if row.lmp is not None and current[row.line] is not False]
        return prices

    def load(self, chunk: Chunk) -> list[Load]:
        """Only the market's total: the areas are parts of it, and some lie within others."""
        where = next(name for name in data_miner.AREAS if name in chunk.places)
        is_total = [squeezed(area or "") in _TOTALS for area in chunk.values(where)]
        mw = chunk.layout.named["mw" if "mw" in chunk.places else "hrly_da_demand_bid"]
        # A small area can have a blank, or export more than it uses. That is no fault in the total.
        totals = chunk.only(is_total)
        rows: list[Load] = totals.records({**hour_long(_hours(totals)), "mw": totals.read(mw)}) if any(is_total) else []
        self._totalled.update(row.start for row in rows)
        if not all(is_total):
            areas = chunk.only([not total for total in is_total])
            for row in areas.records({**hour_long(_hours(areas)), "mw": repeat(0.0)}):
                self._areas.setdefault(row.start, row)
        return rows

    def check_totals(self) -> None:
        lacking = [row for hour, row in self._areas.items() if hour not in self._totalled]
        for file in dict.fromkeys(row.file for row in lacking):
            first, *others = (row for row in lacking if row.file == file)
            more = f", nor do {len(others):,} more" if len(others) > 1 else ", nor does one more" if others else ""
            message = (
                f"The hour beginning {spoken(first.start)} has no total row (RTO or PJM_RTO){more}. "
                "Areas are never added up, since some may be missing. Download the feed with its total."
            )
            self._notes.fault(file, first.line, None, message)
