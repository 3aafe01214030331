import re

import pytest

from services.intake import parse_day, parse_time
from services.store import Store
from tests.services.intake.files import CLEAN, POSTINGS


def cancelled(at):
    return POSTINGS.replace("<pjmDrill>false", f"<canceledTimestamp>{at}</canceledTimestamp><pjmDrill>false")


def spans(reading):
    return [(row.start, row.end) for row in reading.facts.conditions]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_alert_covers_its_applicable_day_and_a_drill_is_left_out(folder, encoding):
    reading = folder.read({"postings.xml": POSTINGS.encode(encoding)})
    (alert,) = reading.facts.conditions
    assert (alert.kind, alert.zone, alert.declared_at) == ("hot_weather_alert", "DOM", parse_time("2026-07-13 09:10"))
    assert spans(reading) == [(parse_time("2026-07-15"), parse_time("2026-07-16"))]
    assert [(each.line, each.message) for each in reading.warnings] == [
        (15, "This Cold Weather Alert is a drill, and was left out.")
    ]


@pytest.mark.parametrize(
    ("title", "kind"),
    [
        ("Maximum Generation Emergency/Load Management Alert", "max_gen_alert"),
        ("Max Gen Emergency/Load Mgmt Alert", "max_gen_alert"),
        ("MAXIMUM GENERATION EMERGENCY ACTION", "max_gen_emergency"),
        ("Cold Weather Alert", "cold_weather_alert"),
    ],
)
def test_each_region_of_each_kind_is_a_condition(folder, title, kind):
    text = POSTINGS.replace("Hot Weather Alert", title)
    text = text.replace("</Region>", "</Region><Region><regionName>MIDATL</regionName></Region>")
    rows = folder.read({"postings.xml": text}).facts.conditions
    assert [(row.kind, row.zone) for row in rows] == [(kind, "DOM"), (kind, "MIDATL")]


def test_other_postings_are_listed(folder):
    reading = folder.read({"postings.xml": re.sub(r"(Hot|Cold) Weather Alert", "Cold Weather Advisory", POSTINGS)})
    assert reading.facts.conditions == []
    assert '"Cold Weather Advisory" (2)' in reading.warnings[0].message


@pytest.mark.parametrize(
    ("at", "end"),
    [
        ("2026-07-15T18:20Z", "2026-07-15 14:20"),
        ("2026-07-14T12:00Z", "2026-07-15"),
        ("2026-07-17T12:00Z", "2026-07-16"),
    ],
)
@pytest.mark.parametrize("earlier_download", ["a.xml", "z.xml"])
def test_a_cancellation_ends_an_alert_whichever_download_is_read_first(folder, at, end, earlier_download):
    reading = folder.read({earlier_download: POSTINGS, "m.xml": cancelled(at)})
    assert spans(reading) == [(parse_time("2026-07-15"), parse_time(end))]


def test_a_posting_with_no_end_runs_to_midnight_and_says_so(folder):
    reading = folder.read({"postings.xml": re.sub(r"<(applicable\w+|effectiveEndTime)>.*", "", POSTINGS)})
    assert spans(reading) == [(parse_time("2026-07-13 09:10"), parse_time("2026-07-14"))]
    assert "no end yet" in reading.warnings[0].message


def test_a_download_with_no_postings_adds_nothing(folder):
    assert folder.content({"postings.xml": "<EmergencyProcedures/>"}) == {}


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("2026-07-15T04:00Z", "soon", "applicableStartTime", "not a date"),
        ("2026-07-15T04:00Z", "2026-07-17T04:00Z", "applicableEndTime", "not after it begins"),
        ("2026-07-15T04:00Z", "2020-07-15T04:00Z", "applicableEndTime", "400 days"),
        ("<regionName>DOM</regionName>", "", "regionName", "required"),
        (">false<", ">perhaps<", "pjmDrill", "yes or no"),
        ("<pjmDrill>false", "<isCancelled>true</isCancelled><pjmDrill>false", "isCancelled", "may be cancelled"),
    ],
)
def test_a_fault_names_its_element(folder, old, new, place, cause):
    fault = folder.fault({"postings.xml": POSTINGS.replace(old, new)})
    assert fault.column == place
    assert cause in fault.message


@pytest.mark.parametrize(("at", "ends"), [("2026-07-15T18:20Z", ["2026-07-15 14:20"]), ("2026-07-14T12:00Z", [])])
def test_a_later_download_ends_the_stored_alert(folder, at, ends):
    with Store.open(str(folder.path / "store.db")) as store:
        for files in (CLEAN, {"postings.xml": POSTINGS}):
            store.import_paths([folder.save(files)])
        assert [alert.zone for alert in store.evaluate(parse_day("2026-07-15")).alerts] == ["DOM"]
        store.import_paths([folder.save({"postings.xml": cancelled(at)})])
        assert [alert.end for alert in store.evaluate(parse_day("2026-07-15")).alerts] == list(map(parse_time, ends))
