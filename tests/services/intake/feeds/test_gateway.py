import re
from datetime import date

import pytest

from models.facts import Resource
from services.intake import Stored
from tests.services.intake.files import GATEWAY

OFFERS = """\
day,resource,schedule,he,slope,mw1,price1,mw2,price2,available,eco_min,eco_max,notification_time,min_run_time,\
max_run_time,min_down_time,start_time,max_daily_starts,max_weekly_starts,no_load,start_cold,start_intermediate,start_hot,fuel
2026-11-01,007,99,,yes,50,-2.5,100,30
2026-11-01,007,1,,,,,,,,50,100,0.5,2,20,3,1.5,4,14,100,900,800,700,Gas
2026-11-01,007,1,,,,,,,no
2026-11-01,007,1,2,,,,,,,40,90
2026-11-01,007,99,2,,,,,,,40,90
2026-11-01,007,1,2*,,,,,,,,,1
2026-11-01,007,99,2*,,,,,,,,,1
"""
LIMITS = "resource,from,to,min_run_time,turn_down_ratio\n007,2026-11-01,2026-11-02,2,1.5\n"
UPDATE = re.search(r"<UnitUpdate .*</UnitUpdate>", GATEWAY, re.DOTALL)[0]


@pytest.mark.parametrize(
    "save",
    [
        str,
        lambda text: text.encode("utf-16"),
        lambda text: "\n " + text.replace("UTF-8", "utf-16"),
        lambda text: re.sub(r"</?s:[^>]*>", "", text),
        lambda text: text.replace("SubmitRequest", "QueryResponse"),
        lambda text: re.sub(r"<(/?)(?=[A-Z])", r"<\1m:", text).replace("xmlns=", "xmlns:m="),
    ],
)
def test_xml_gives_what_the_tables_give(folder, save):
    assert folder.content({"bids.xml": save(GATEWAY)}) == folder.content({"offers": OFFERS, "limits": LIMITS})


def test_what_is_not_read_is_listed(folder):
    assert folder.read({"bids.xml": GATEWAY}, stored=Stored(resources=[Resource("007")])).warnings == []
    text = GATEWAY.replace("<Runtimes>", "<Runtimes><HotStartupTime>1</HotStartupTime>").replace(
        " slope", ' cap="1" slope'
    )
    text = text.replace("</SubmitRequest>", "<DemandBid><MW>4</MW></DemandBid><DemandBid/></SubmitRequest>")
    warnings = folder.read({"bids.xml": text}, stored=Stored(resources=[Resource("007")])).warnings
    assert [warning[1:3] for warning in warnings] == [
        (4, "ScheduleOffer@cap"),
        (9, "ScheduleDetail/Runtimes/HotStartupTime"),
        (30, "DemandBid"),
    ]
    assert "2 times" in warnings[2].message


def test_a_unit_update_alone_goes_to_the_schedules_that_the_store_has(folder):
    known = {("007", date(2026, 11, 1)): [99, 2]}
    rows = folder.read({"update.xml": UPDATE}, stored=Stored(schedules=lambda *key: known[key])).facts.offers
    assert [row.schedule for row in rows] == [2, 99, 2, 99]
    assert "no schedule" in folder.fault({"update.xml": UPDATE}).message


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        (' MW="50"', ' MW="lots"', (5, "OfferSegment@MW"), "not a number"),
        (">20<", ">NaN<", (10, "ScheduleDetail/Runtimes/MaximumRuntime"), "finite"),
        ('Offer location="007"', "Offer", (4, "ScheduleOffer@location"), "missing"),
        ('hour="02"', 'hour="25"', (22, "UnitUpdateHourly@hour"), "no hour ending 25"),
        ("</Runtimes>", "</Runtime>", (13, None), "well-formed"),
        ("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>', (1, None), "DTD"),
        ("?>", "?><!DOCTYPE a>", (1, None), "DTD"),
    ],
)
def test_a_fault_has_its_line_and_path(folder, old, new, place, cause):
    fault = folder.fault({"bids.xml": GATEWAY.replace(old, new)})
    assert fault[1:3] == place
    assert cause in fault.message


@pytest.mark.parametrize(
    "body",
    [
        "<Response><Error><Code>E12</Code><Text>The market is closed</Text><Line>4</Line></Error></Response>",
        "<faultcode>Client</faultcode><faultstring>The market is closed</faultstring>",
    ],
)
def test_a_saved_error_reply_shows_its_text(folder, body):
    assert "The market is closed" in folder.fault({"reply.xml": f"<Envelope><Body>{body}</Body></Envelope>"}).message
