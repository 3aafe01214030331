"""The `meter` table hour by hour, with blank prices filled from `prices`."""

from models.facts import Market, Meter
from models.hours import Instant, positions
from services.rules import OperatingDay
from services.settlement.nodes import NodePrices
from services.settlement.records import UNKNOWN, Reading


def _reading(row: Meter, hour: Instant, pnode: str | None, prices: NodePrices) -> Reading:
    notes = []

    def lmp(given: float | None, market: Market, name: str) -> float:
        if given is not None:
            return given
        found = prices.lmp(market, pnode, hour) if pnode else None
        if found is None:
            return UNKNOWN
        notes.append(f"The {name} LMP is that of node {pnode}.")
        return found

    da_lmp, rt_lmp = lmp(row.da_lmp, "DA", "day-ahead"), lmp(row.rt_lmp, "RT", "real-time")
    da_mw, rt_mw = row.da_mw or 0.0, row.rt_mw or 0.0
    if row.rt_mw is None:
        notes.append("Its real-time MW is blank, and is read as 0.")
    if da_mw < 0 or rt_mw < 0:
        notes.append("Only output counts, so negative MW are read as 0.")
    return Reading(
        da_mw=max(da_mw, 0.0),
        da_lmp=da_lmp,
        rt_mw=max(rt_mw, 0.0),
        rt_lmp=rt_lmp,
        desired_mw=row.desired_mw,
        other_revenue=row.other_revenue or 0.0,
        reduced=row.reduced,
        notes=tuple(notes),
        node_doubt=prices.node(pnode).doubt if pnode and None in (row.da_lmp, row.rt_lmp) else None,
    )


def readings_of(day: OperatingDay) -> dict[str, dict[Instant, Reading]]:
    """By resource, then by rising hour. Of two rows for one hour, the later stands."""
    rows: dict[str, dict[Instant, Meter]] = {}
    for row in day.facts.meter:
        for position in positions(day.hours, row.start, row.end):
            rows.setdefault(row.resource, {})[day.hours[position]] = row
    prices = NodePrices(day.facts.prices if rows else (), day.hours)
    pnodes = {name: resource.pnode for name, resource in day.resources.items()}
    return {
        name: {hour: _reading(hours[hour], hour, pnodes.get(name), prices) for hour in sorted(hours)}
        for name, hours in rows.items()
    }
