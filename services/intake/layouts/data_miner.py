"""PJM Data Miner's feeds: `energy_market_offers`, and the hourly day-ahead and real-time LMPs."""

from models.facts import NodePrice, OfferRow
from services.intake.layouts.case_tables import CURVE_POINTS
from services.intake.layouts.columns import Column, Layout


def _beginning(prefix: str) -> tuple[Column, Column]:
    return Column(f"{prefix}_utc", "utc", required=True), Column(f"{prefix}_ept", "time", required=True)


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
    "Data Miner offers",
    (
        *_beginning("bid_datetime_beginning"),
        Column("unit_code", "name", required=True),
        *OFFER_FIELDS.values(),
        *(Column(f"mw{point}", "number", unit="MW") for point in range(1, CURVE_POINTS + 1)),
        *(Column(f"bid{point}", "number", unit="$/MWh") for point in range(1, CURVE_POINTS + 1)),
        *_unread("max_ecomax min_ecomax max_ecomin min_ecomin"),
    ),
    submission=True,
)

PRICES = Layout(
    "prices",
    NodePrice,
    "Data Miner prices",
    (
        *_beginning("datetime_beginning"),
        Column("pnode_id", "name", required=True, serial=True),
        Column("pnode_name", "name"),
        Column("total_lmp_da", "number", unit="$/MWh"),
        Column("total_lmp_rt", "number", unit="$/MWh"),
        Column("row_is_current", "flag"),
        *_unread("voltage equipment type zone version_nbr"),
        *_unread("system_energy_price_da congestion_price_da marginal_loss_price_da"),
        *_unread("system_energy_price_rt congestion_price_rt marginal_loss_price_rt"),
    ),
)

SIGNS = {OFFERS: {"unitcode", "biddatetimebeginningutc"}, PRICES: {"totallmpda", "totallmprt"}}
"""Headers, squeezed, that only the feed has."""

ONE_OF = {
    OFFERS: (("bid_datetime_beginning_utc", "bid_datetime_beginning_ept"), ("bid1", "bid2"), ("mw1", "mw2")),
    PRICES: (("datetime_beginning_utc", "datetime_beginning_ept"),),
}
"""Columns of which a download needs at least one."""
