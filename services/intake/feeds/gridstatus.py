"""The prices in gridstatus's table of LMPs."""

from models.facts import NodePrice
from models.hours import HOUR
from services.intake.feeds.hourly import beginnings, hour_long, nodes_of
from services.intake.layouts.gridstatus import NODE_NAMES
from services.intake.tables.chunks import Chunk

_MARKETS = {"DAY_AHEAD_HOURLY": "DA", "REAL_TIME_HOURLY": "RT"}


def gridstatus_prices(chunk: Chunk) -> list[NodePrice]:
    starts = beginnings(chunk, "interval_start")
    for at, (start, end) in enumerate(zip(starts, chunk.values("interval_end"), strict=True)):
        if at not in chunk.faulty and end not in (None, start + HOUR):
            chunk.fault(at, "interval_end", "The interval is not one hour long. Only hourly feeds are read.")
    named_by = max(NODE_NAMES, key=lambda name: (chunk.has(name), name in chunk.places))
    nodes = nodes_of(chunk, "location_id", named_by)
    markets = map(_MARKETS.get, chunk.values("market"))
    rows = chunk.records({"market": markets, **nodes, **hour_long(starts), "lmp": chunk.values("lmp")})
    return [row for row in rows if row.lmp is not None]
