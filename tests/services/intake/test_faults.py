"""What cannot be read is named with its file, line and column. What can is left for the rules to judge."""

from math import isnan

import pytest

from models.errors import UnreadableError
from services.intake import read_case, read_paths
from tests.services.intake.files import CLEAN, COMMITMENTS, HEAD, OFFERS, RESOURCES, SPAN


def offer(columns, values):
    return {"offers": f"{HEAD},{columns}\n2026-07-15,A,99,{values}\n"}


@pytest.mark.parametrize(
    ("files", "column", "cause"),
    [
        (offer("no_load", "lots"), "no_load", "not a number"),
        (offer("no_load", "NaN"), "no_load", "finite"),
        (offer("no_load", "-inf"), "no_load", "finite"),
        (offer("no_load", "1e999"), "no_load", "too large"),
        (offer("no_load", "9" * 400), "no_load", "too large"),
        (offer("no_load", "1_000"), "no_load", "not a number"),
        (offer("no_load", "-(5)"), "no_load", "not a number"),
        (offer("no_load", '"12,5"'), "no_load", "decimal comma"),
        (offer("min_run_time", "30 min"), "min_run_time", "not a number in h"),
        (offer("fuel", "#REF!"), "fuel", "spreadsheet error"),
        (offer("fuel", "g\x07s"), "fuel", "control character"),
        (offer("available", "maybe"), "available", "yes or no"),
        (offer("mw21,price21", "5,"), "mw21", "at most 20"),
        (offer("submitted_at", "2026-11-01 01:30"), "submitted_at", "repeated"),
        (offer("submitted_at", "2026-03-08 02:30"), "submitted_at", "skipped"),
        (offer("submitted_at", "2026-07-14 09:00 EST"), "submitted_at", "on EDT"),
        (offer("submitted_at", "14/07/2026 09:00"), "submitted_at", "day first"),
        (offer("submitted_at", "9999-12-31 23:00"), "submitted_at", "years"),
        (offer("submitted_at", "2026-02-30 09:00"), "submitted_at", "calendar"),
        (offer("from,to", "2026-07-15 06:00,"), "to", "no end"),
        (offer("from,to", ",2026-07-15 06:00"), "from", "no beginning"),
        (offer("from,to", "2026-07-15 06:00,2026-07-15 06:00"), "to", "not after"),
        (offer("from,to", "2026-07-15 06:00,2036-07-15 06:00"), "to", "400 days"),
        (offer("from,to", "soon,2026-07-15 06:00"), "from", "not a date"),
        (offer("he", "25"), "he", "no hour ending 25"),
        (offer("he", "2*"), "he", "no hour is repeated"),
        (offer("from,to,he", f"{SPAN},7"), "he", "disagrees"),
        ({"offers": f"{HEAD}\n2026-07-15,A,1.5\n"}, "schedule", "schedule number"),
        ({"offers": f"{HEAD}\n2026-07-15,,1\n"}, "resource", "required"),
        ({"offers": f"{HEAD}\n2026-07-15 06:00,A,1\n"}, "day", "time of day"),
        ({"offers": "day;resource;schedule;no_load\n2026-07-15;A;1;1.250\n"}, "no_load", "1.25 or 1250"),
        ({"offers": "day;resource;schedule\n01/07/2026;A;1\n"}, "day", "month or the day"),
        ({"load": "day,he,mw\n2026-03-08,3,5\n"}, "he", "skip"),
        ({"load": "he,mw\n3,5\n"}, "he", "needs its day"),
        ({"limits": "resource,day,min_run_time\nA,2026-07-15,1\n"}, "day", "no hours"),
        ({"dfax": "constraint,resource,dfax\nX,A,1.2\n"}, "dfax", "from -1 to 1"),
        ({"limits": "resource,min_run_time\nA,-1\n"}, "min_run_time", "0 or more"),
        ({"commitments": "resource,kind,from\nA,DA,2026-07-15 06:00\n"}, "to", "no end"),
        ({"resources": "resource,kind\nA,windmill\n"}, "kind", "hybrid or demand_response"),
        (offer("no_load", "1,250.00"), None, "beyond the header"),
        (offer("fuel", '"gas\n2026-07-15,B,99,oil'), None, "quotation mark"),
        ({"offers": f"{HEAD},mw1,price1\n2026-07-15,A,99,5"}, None, "cut short"),
        ({"resources": b"resource\nA\x00\n"}, None, "zero bytes"),
        ({"resources": b"resource\nA\x81\n"}, None, "not UTF-8"),
        ({"resources": "resource\nPeña ".encode() + b"\xf1\n"}, None, "mixes"),
    ],
)
def test_a_fault_has_its_place_and_cause(folder, files, column, cause):
    fault = folder.fault(files)
    assert fault[:3] == (f"{next(iter(files))}.csv", 2, column)
    assert cause in fault.message


@pytest.mark.parametrize(
    ("files", "column", "cause"),
    [
        ({"offers": "day,resorce,schedule\n"}, "resource", '"resorce"'),
        (offer("no_load,No Load", "1,2"), "no_load", "both headed"),
        (offer("min_run_time (minutes)", "90"), "min_run_time", "minutes"),
        (offer("submitted_at (UTC)", "2026-07-14 09:00"), "submitted_at", "Eastern"),
        (offer("hour", "7"), "hour", "hour_ending"),
        ({"offers": "2026-07-15,A,99\n"}, None, "No header"),
    ],
)
def test_a_fault_in_the_header(folder, files, column, cause):
    fault = folder.fault(files)
    assert fault[:3] == ("offers.csv", 1, column)
    assert cause in fault.message


def test_every_fault_is_listed_in_the_order_of_the_lines(folder):
    offers = f"{HEAD},no_load\n2026-07-15,A,99,x\nnever,B,99,x\n2026-07-15,C,99,1\n"
    faults = folder.faults({"offers": offers, "resources": "resource,dual_fuel\nA,2\n"})
    assert [fault[:3] for fault in faults] == [
        ("offers.csv", 2, "no_load"),
        ("offers.csv", 3, "day"),
        ("offers.csv", 3, "no_load"),
        ("resources.csv", 2, "dual_fuel"),
    ]


def test_an_unquoted_thousands_separator_is_caught_even_if_the_last_cell_is_blank(folder):
    text = f"{HEAD},no_load,start_cold,fuel\n2026-07-15,A,99,5,6,gas\n2026-07-15,B,99,1,250.00,6,\n"
    assert folder.fault({"offers": text}).line == 3


def test_breaches_of_market_rules_are_read_as_they_are(folder):
    text = f"{HEAD},eco_min,eco_max,min_run_time,mw1,price1,mw2,price2,mw3,price3\n"
    text += "2026-07-15,WHO,13,90,10,-1,50,9,40,8,,\n" * 2 + "2026-07-15,WHO,1,,,,,,50,,,7\n"
    reading = folder.read({"resources": RESOURCES, "offers": text})
    first, again, halves = reading.facts.offers
    assert (first.schedule, first.offer.mw, first.offer.min_run_time, again.offer) == (13, (50, 40), -1, first.offer)
    assert [list(map(isnan, half)) for half in (halves.offer.mw, halves.offer.price)] == [[False, True], [True, False]]
    assert [warning.message for warning in reading.warnings] == ['"WHO" is not a known resource. 3 rows name it.']


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({"offers": OFFERS.replace("no_load", "noload_cost")}, ("offers.csv", 1, "noload_cost"), 'mean "no_load"'),
        ({"limts": "what,ever\n1,2\n"}, ("limts.csv", None, None), 'mean "limits"'),
        ({"limts": "resource,min_run_time\nNA,2\n"}, ("limts.csv", None, None), 'read as "limits"'),
        ({"expected": "report,resource,value\nstatus,A,1\n"}, ("expected.csv", None, None), "No table"),
        ({"commitments": COMMITMENTS.replace("007", "07")}, ("commitments.csv", 2, "resource"), 'mean "007"'),
        ({"commitments": COMMITMENTS + COMMITMENTS.split("\n")[1]}, ("commitments.csv", 4, None), "repeats line 2"),
        ({"resources": RESOURCES.encode("cp1252")}, ("resources.csv", 2, None), "Windows-1252"),
        ({"limits": ",resource\n0,NA\n"}, ("limits.csv", 1, None), "no header"),
        ({"limits - Copy": "resource\nNA\n"}, ("limits - Copy.csv", None, None), "spare copy"),
        ({"resources": RESOURCES + "Total,,,,,2.5\n"}, ("resources.csv", 4, "resource"), "Is it one"),
        ({"old/offers.csv": OFFERS}, ("old", None, None), "not read"),
        (
            {"conditions": f"declared_at,kind,zone,from,to\n2026-07-14 08:00,max gen alert,BG&E,{SPAN}\n"},
            ("conditions.csv", 2, "zone"),
            'mean "BGE"',
        ),
    ],
)
def test_what_would_be_lost_silently_is_a_warning(folder, files, place, words):
    (warning,) = folder.read({**CLEAN, **files}).warnings
    assert warning[:3] == place
    assert words in warning.message


def test_a_case_needs_resources_and_offers(folder):
    with pytest.raises(UnreadableError, match="needs the resources table"):
        read_case(folder.save({"offers": OFFERS}))
    assert read_case(folder.save({"resources": RESOURCES, "offers": HEAD})).facts.offers == []


def test_nothing_to_read_is_a_fault(folder):
    with pytest.raises(UnreadableError, match="no such file"):
        read_paths([folder.path / "absent"])
    with pytest.raises(UnreadableError, match="No table is named"):
        read_paths([folder.save({"menu": "soup,bread\n"}) / "menu.csv"])
    assert "No table was found" in folder.fault({"README.md": "Hello"}).message
    assert "empty" in folder.fault({**CLEAN, "limits": ""}).message
    assert ".xlsx" in folder.fault({**CLEAN, "limits.xls": "x"}).message


@pytest.mark.parametrize("column", ["no_load", "start_cold", "start_intermediate", "start_hot"])
def test_a_negative_fixed_cost_counts_and_is_warned_of(folder, column):
    text = f'{HEAD},{column}\n2026-07-15,A,1,0\n2026-07-15,A,2,\n2026-07-15,A,99,"(5,000.00)"\n'
    reading = folder.read({"resources": "resource\nA\n", "offers": text})
    assert [warning[:3] for warning in reading.warnings] == [("offers.csv", 4, column)]
    assert getattr(reading.facts.offers[2].offer, column) == -5000
