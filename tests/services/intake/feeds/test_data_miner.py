import json
from datetime import date

import pytest

from models.offers import Offer
from services.intake import parse_time, read_case, read_paths
from tests.places import real_data
from tests.services.intake.files import FEED, PRICES, items, rows_of, text_of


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
    reading = folder.read({"feed": FEED, "resources": "resource,owner\nU1,Elm Power\n"}, known_resources=["U2"])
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
