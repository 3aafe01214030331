"""The table of LMPs that the gridstatus library makes of PJM's feeds. It follows that library's code."""

from models.facts import NodePrice
from services.intake.layouts.columns import Column, Layout

NODE_NAMES = ("location_name", "location", "location_short_name")
"""The most telling first."""

PRICES = Layout(
    "prices",
    NodePrice,
    "gridstatus LMPs",
    (
        Column("interval_start", "time", required=True),
        Column("interval_end", "time"),
        Column("market", "keyword", required=True, words=("DAY_AHEAD_HOURLY", "REAL_TIME_HOURLY")),
        Column("location_id", "name", required=True, serial=True),
        *(Column(name, "name", serial=True) for name in NODE_NAMES),
        Column("lmp", "number", unit="$/MWh"),
        *(Column(name, "unread") for name in ("time", "location_type", "energy", "congestion", "loss")),
    ),
    one_of=(("location_id", *NODE_NAMES),),
    signs=(("interval_start",), ("lmp",)),
)
