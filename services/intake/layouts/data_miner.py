"""The PJM Data Miner feeds that are read."""

from models.facts import Load, NodePrice, OfferRow
from services.intake.layouts.case_tables import CURVE_POINTS
from services.intake.layouts.columns import Column, Layout

_HOUR = ("datetime_beginning_utc", "datetime_beginning_ept")
_BID_HOUR = ("bid_datetime_beginning_utc", "bid_datetime_beginning_ept")
AREAS = ("area", "load_area", "zone", "mkt_region", "nerc_region")
"""The columns that may say where a load is, the narrowest first."""


def _beginning(utc: str, eastern: str) -> tuple[Column, Column]:
    return Column(utc, "utc", required=True), Column(eastern, "time", required=True)


def _unread(names: str) -> list[Column]:
    return [Column(name, "unread") for name in names.split()]


OFFER_FIELDS = {
    "slope": Column("bid_slope_flag", "flag"),
    "no_load": Column("no_load_cost", "number", unit="$/h"),
    "start_cold": Column("cold_start_cost", "number", unit="$"),
    "start_intermediate": Column("inter_start_cost", "number", unit="$"),
    "start_hot": Column("hot_start_cost", "number", unit="$"),
    "max_daily_starts": Column("max_daily_starts", "number"),
    "min_run_time": Column("min_runtime", "number", unit="h"),
    "eco_min": Column("avg_ecomin", "number", unit="MW"),
    "eco_max": Column("avg_ecomax", "number", unit="MW"),
}
"""The column that gives each field of an Offer."""

OFFERS = Layout(
    "offers",
    OfferRow,
    "energy_market_offers",
    (
        *_beginning(*_BID_HOUR),
        Column("unit_code", "name", required=True),
        *OFFER_FIELDS.values(),
        *(Column(f"mw{point}", "number", unit="MW") for point in range(1, CURVE_POINTS + 1)),
        *(Column(f"bid{point}", "number", unit="$/MWh") for point in range(1, CURVE_POINTS + 1)),
        *_unread("max_ecomax min_ecomax max_ecomin min_ecomin"),
    ),
    submission=True,
    one_of=(_BID_HOUR, ("bid1", "bid2"), ("mw1", "mw2")),
    signs=(("unit_code", "bid_datetime_beginning_utc"),),
)

PRICES = Layout(
    "prices",
    NodePrice,
    "da_hrl_lmps, rt_hrl_lmps, rt_unverified_hrl_lmps",
    (
        *_beginning(*_HOUR),
        Column("pnode_id", "name", required=True, serial=True),
        Column("pnode_name", "name"),
        Column("total_lmp_da", "number", unit="$/MWh"),
        Column("total_lmp_rt", "number", unit="$/MWh"),
        Column("row_is_current", "flag"),
        Column("version_nbr", "whole", low=0),
        *_unread("voltage equipment type zone"),
        *_unread("system_energy_price_da congestion_price_da marginal_loss_price_da"),
        *_unread("system_energy_price_rt congestion_price_rt marginal_loss_price_rt"),
    ),
    one_of=(_HOUR, ("pnode_id", "pnode_name")),
    signs=(("total_lmp_da", "total_lmp_rt"),),
)

METERED_LOAD = Layout(
    "load",
    Load,
    "hrl_load_metered",
    (
        *_beginning(*_HOUR),
        *(Column(name, "name") for name in AREAS[1:]),
        Column("mw", "number", required=True, unit="MW", low=0),
        *_unread("is_verified"),
    ),
    one_of=(_HOUR,),
    signs=(_HOUR, ("mw",), AREAS[1:]),
)

DEMAND_BIDS = Layout(
    "load",
    Load,
    "hrl_dmd_bids",
    (
        *_beginning(*_HOUR),
        Column("area", "name", required=True),
        Column("hrly_da_demand_bid", "number", required=True, unit="MW", low=0),
    ),
    one_of=(_HOUR,),
    signs=(("hrly_da_demand_bid",),),
)

FEEDS = (OFFERS, PRICES, METERED_LOAD, DEMAND_BIDS)
NAMES = tuple(name for feed in FEEDS for name in feed.help.split(", "))
"""As Data Miner calls them, and names their downloads."""
