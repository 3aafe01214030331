"""The `meter` table hour by hour, with blank prices filled from `prices`."""

from models.facts import Meter
from models.hours import Instant, positions
from services.rules import OperatingDay
from services.settlement.records import UNKNOWN, Reading

_Prices = dict[tuple[str, str, Instant], float]


def _node(pnode: str) -> str:
    return pnode.strip().casefold()


def _node_prices(day: OperatingDay) -> _Prices:
    """By market, node and hour. Where one node's name is another's id, the id wins."""
    by_id: _Prices = {}
    by_name: _Prices = {}
    for row in day.facts.prices:
        for at in positions(day.hours, row.start, row.end):
            by_id[row.market, _node(row.pnode), day.hours[at]] = row.lmp
            if row.pnode_name:
                by_name[row.market, _node(row.pnode_name), day.hours[at]] = row.lmp
    return by_name | by_id


def _reading(row: Meter, hour: Instant, pnode: str | None, prices: _Prices) -> Reading:
    notes = []

    def lmp(given: float | None, market: str, name: str) -> float:
        if given is not None:
            return given
        found = prices.get((market, _node(pnode), hour)) if pnode else None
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
    )


def readings_of(day: OperatingDay) -> dict[str, dict[Instant, Reading]]:
    """By resource, then by rising hour. Of two rows for one hour, the later stands."""
    rows: dict[str, dict[Instant, Meter]] = {}
    for row in day.facts.meter:
        for position in positions(day.hours, row.start, row.end):
            rows.setdefault(row.resource, {})[day.hours[position]] = row
    prices = _node_prices(day) if rows else {}
    pnodes = {name: resource.pnode for name, resource in day.resources.items()}
    return {
        name: {hour: _reading(hours[hour], hour, pnodes.get(name), prices) for hour in sorted(hours)}
        for name, hours in rows.items()
    }
