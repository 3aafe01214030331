import csv
import json
from datetime import date

import pytest

from models.facts import Resource
from models.offers import Offer
from services.intake import Stored, parse_time, read_case, read_paths
from tests.places import real_data
from tests.services.intake.files import DEMAND_BIDS, FEED, METERED, PRICES, items, rows_of, text_of


def test_each_row_is_an_hourly_price_offer_of_a_masked_resource(folder):
    reading = read_case(folder.save({"download": FEED}))
    assert reading.warnings == []
    assert [(row.resource, row.owner, row.masked) for row in reading.facts.resources] == [
        ("U1", None, True),
        ("U2", None, True),
    ]
    first, repeated, late = reading.facts.offers
    assert first.offer == Offer(
        None, None, True, (40, 90), (-3, 21.5), 100, 700, 800, 900, None, 40, 90, min_run_time=0.5, max_daily_starts=2
    )
    assert (first.schedule, first.submitted_at, first.start) == (99, None, parse_time("2026-11-01T01:00-04:00"))
    assert (repeated.start, repeated.end) == (first.end, first.end + 3600)
    assert (late.day, late.offer.eco_min) == (date(2026, 11, 2), -810)


def twenty_points(text):
    extra = [f"{half}{point}" for half in ("mw", "bid") for point in range(4, 21)]
    header, *rows = rows_of(text)
    return text_of([header + extra, *(row + [""] * len(extra) for row in rows)])


@pytest.mark.parametrize(
    "save",
    [
        twenty_points,
        lambda text: text.upper().encode("utf-8-sig"),
        lambda text: text.replace("11/1/2026 5:00:00 AM", "2026-11-01T05:00:00"),
        lambda text: json.dumps(items(text)),
        lambda text: json.dumps({"links": [{"rel": "self"}], "items": items(text), "totalRows": 3}, indent=2),
        lambda text: json.dumps([{k: v for k, v in item.items() if v is not None} for item in items(text)]).encode(
            "utf-16"
        ),
    ],
)
def test_other_downloads_give_the_same(folder, save):
    assert folder.content({"feed.txt": save(FEED)}) == folder.content({"feed": FEED})


def test_a_described_resource_is_not_masked(folder):
    reading = folder.read(
        {"feed": FEED, "resources": "resource,owner\nU1,Elm Power\n"}, stored=Stored(resources=[Resource("U2")])
    )
    assert [(row.owner, row.masked) for row in reading.facts.resources] == [("Elm Power", False)]


def test_json_faults_have_a_line_or_an_item_number(folder):
    rows = items(FEED)
    rows[1]["bid2"] = float("nan")
    assert folder.fault({"feed.json": json.dumps(rows)})[1:3] == (2, "bid2")
    assert folder.fault({"feed.json": json.dumps(rows, indent=1)})[1:3] == (len(rows[0]) + 4, "bid2")
    assert "not valid JSON" in folder.fault({"feed.json": json.dumps(rows)[:-40]}).message
    assert "not valid JSON" in folder.fault({"feed.json": "// saved\n" + json.dumps(rows)}).message
    assert "nested" in folder.fault({"feed.json": "[" * 100_000}).message


def test_one_page_of_a_longer_download_is_a_warning(folder):
    (warning,) = folder.read({"feed.json": json.dumps({"items": items(FEED), "totalRows": 50})}).warnings
    assert "3 of the download's 50" in warning.message


@pytest.mark.parametrize("market", ["DA", "RT"])
def test_only_current_prices_count(folder, market):
    text = PRICES.replace("lmp_rt", f"lmp_{market.lower()}")
    prices = folder.read({"lmps": text}).facts.prices
    assert [(row.market, row.pnode, row.pnode_name, row.lmp) for row in prices] == [
        (market, "42", "ELM HUB", 21.5),
        (market, "42", "ELM HUB", -4),
    ]
    assert folder.content({"lmps.json": json.dumps(items(text))}) == folder.content({"lmps": text})


def test_a_node_saved_as_a_decimal_is_the_same_node(folder):
    saved = {"lmps": PRICES.replace(",42,", ",42.0,"), "resources": "resource,pnode\n1.0,42.0\n"}
    facts = folder.read(saved).facts
    assert (facts.prices[0].pnode, facts.resources[0].pnode, facts.resources[0].resource) == ("42", "42", "1.0")


def test_a_download_without_its_units_says_so(folder):
    assert folder.fault({"feed": FEED.replace("unit_code", "unit")}).column == "unit_code"


def test_five_minute_prices_are_refused(folder):
    assert "hourly" in folder.fault({"lmps": PRICES.replace("6:00:00", "6:05:00")}).message


def test_pjms_published_offers():
    reading = read_case(real_data("pjm/energy_market_offers_2023-02-28.csv"))
    offers = [row.offer for row in reading.facts.offers]
    assert (reading.facts.counts(), reading.warnings) == ({"resources": 457, "offers": 10_968}, [])
    assert sum(len(offer.mw) == 1 for offer in offers) == 1_628
    assert sum(len(offer.mw) > 10 for offer in offers) == 264


def test_pjms_published_prices():
    prices = read_paths([real_data("pjm/rt_hrl_lmps_2024.csv")]).facts.prices
    assert len(prices) == len({row.start for row in prices}) == 23 + 24 + 25


def as_json(text):
    return json.dumps({"items": items(text)})


def without(text, word):
    return "".join(line for line in text.splitlines(keepends=True) if word not in line)


@pytest.mark.parametrize("feed", [METERED, DEMAND_BIDS])
@pytest.mark.parametrize(("name", "save"), [("download.csv", str), ("download.json", as_json), ("load.csv", str.upper)])
def test_load_is_the_total_rows_alone(folder, feed, name, save):
    reading = folder.read({name: save(feed)})
    first = parse_time("2026-11-01T01:00-04:00")
    assert [(row.start - first, row.end - first, row.mw) for row in reading.facts.load] == [
        (0, 3600, 60.25),
        (3600, 7200, 50),
    ]
    assert reading.warnings == []


@pytest.mark.parametrize("feed", [METERED, DEMAND_BIDS])
@pytest.mark.parametrize("dropped", ["RTO", "60.25"])
def test_an_hour_of_load_without_its_total_is_a_fault(folder, feed, dropped):
    fault = folder.fault({"download": without(feed, dropped)})
    assert fault.line == 2
    assert "no total row" in fault.message


def test_an_hours_total_may_be_on_the_next_page(folder):
    header, first, *rest = METERED.splitlines(keepends=True)
    assert folder.content({"page1": header + first, "page2": header + "".join(rest)}) == folder.content(
        {"all": METERED}
    )


def test_two_load_feeds_that_differ_conflict(folder):
    assert "conflicts" in folder.fault({"a": METERED, "b": DEMAND_BIDS.replace("60.25", "61")}).message


def test_pjms_published_load():
    path = real_data("pjm/hrl_load_metered_2019-11.csv")
    totals = [
        float(row["mw"]) for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()) if row["zone"] == "RTO"
    ]
    load = read_paths([path]).facts.load
    assert [row.mw for row in load] == totals
    assert [row.start - load[0].start for row in load] == list(range(0, 49 * 3600, 3600))


NAMED = "datetime_beginning_utc,pnode_name,total_lmp_rt\n7/15/2026 4:00:00 AM,NORTH HUB,31.25\n"


def test_prices_may_name_their_node_without_an_id(folder):
    prices = folder.read({"feed": NAMED + "7/15/2026 5:00:00 AM,NORTH HUB,28.50\n"}).facts.prices
    assert [(row.pnode, row.lmp) for row in prices] == [("NORTH HUB", 31.25), ("NORTH HUB", 28.5)]


def test_two_nodes_of_one_name_need_their_ids(folder):
    assert "with their ids" in folder.fault({"feed": NAMED + "7/15/2026 4:00:00 AM,NORTH HUB,75\n"}).message


@pytest.mark.parametrize("name", ["constraints_input", "constraints", "download"])
@pytest.mark.parametrize(
    "header",
    [
        "datetime_beginning_utc,datetime_beginning_ept,monitored_facility,shadow_price",
        "datetime_beginning_utc,datetime_beginning_ept,fuel_type,mw",
        "datetime_beginning_utc,datetime_beginning_ept,load_area,prelim_load_avg_hourly",
        "evaluated_at_datetime_utc,forecast_datetime_beginning_ept,forecast_area,forecast_load_mw",
        "pnode_id,pnode_name,zone,effective_date",
    ],
)
def test_a_feed_that_is_not_read_is_told_which_are(folder, name, header):
    message = folder.faults({name: f"{header}\n1,2,3,4\n"})[-1].message
    assert "Data Miner feed that is not read" in message
    assert all(feed in message for feed in ("energy_market_offers", "da_hrl_lmps", "hrl_load_metered", "hrl_dmd_bids"))


def test_a_table_may_keep_a_column_from_data_miner(folder):
    text = "datetime_beginning_utc,day,he,mw\n7/15/2026 4:00:00 AM,2026-07-15,1,300\n"
    assert [row.mw for row in folder.read({"load": text}).facts.load] == [300]
