import json

import pytest

from services.intake import bounds, reader, row_limit
from tests.services.intake.files import workbook_of, zipped

LIMIT = 40


def names(count):
    return [f"U{number}" for number in range(count)]


def table(count, end="\n"):
    return end.join(["resource", *names(count)])


def records(count):
    record = '<UnitParameterLimits location="{}" day="2026-07-15"/>'
    return f"<SubmitRequest>{''.join(map(record.format, names(count)))}</SubmitRequest>"


FORMS = {
    "csv": lambda count: {"resources": table(count) + "\n"},
    "no last line end": lambda count: {"resources": table(count)},
    "crlf": lambda count: {"resources": table(count, "\r\n") + "\r\n"},
    "cr": lambda count: {"resources": table(count, "\r") + "\r"},
    "utf-16": lambda count: {"resources": (table(count) + "\n").encode("utf-16")},
    "two files": lambda count: {"resources_1": table(10), "resources_2": table(count - 10).replace("U", "V")},
    "json": lambda count: {"resources.json": json.dumps([{"resource": name} for name in names(count)])},
    "items": lambda count: {"resources.json": json.dumps({"items": [{"resource": name} for name in names(count)]})},
    "xml": lambda count: {"limits.xml": records(count)},
    "workbook": lambda count: {"case.xlsx": workbook_of({"resources": table(count)})},
    "zip in a zip": lambda count: {"a.zip": zipped({"b.zip": zipped({"resources.csv": table(count)})})},
}


@pytest.mark.parametrize("form", FORMS)
def test_one_row_too_many_is_refused_before_any_is_read(folder, monkeypatch, form):
    monkeypatch.setattr(bounds, "ROWS", LIMIT)
    monkeypatch.setattr(row_limit, "_BLOCK", 7)  # so that marks lie across blocks
    assert sum(folder.read(FORMS[form](LIMIT)).facts.counts().values()) == LIMIT
    monkeypatch.setattr(reader._Reader, "read_all", lambda *_: pytest.fail("Reading began."))
    files = FORMS[form](LIMIT + 1)
    fault = folder.fault(files)
    assert fault.file.startswith(max(files))
    assert f"More than {LIMIT} rows" in fault.message


def test_one_xml_record_cannot_fill_the_memory(folder, monkeypatch):
    monkeypatch.setattr(bounds, "XML_ELEMENTS", 10)
    assert len(folder.read({"limits.xml": records(30)}).facts.limits) == 30
    assert "10 elements" in folder.fault({"a.xml": f"<ScheduleOffer>{'<OfferSegment/>' * 11}</ScheduleOffer>"}).message


def test_running_out_of_memory_is_a_fault_that_names_the_file(folder, monkeypatch):
    def fill(*_, **__):
        raise MemoryError

    monkeypatch.setattr(reader, "case_records", fill)
    fault = folder.fault(FORMS["csv"](3))
    assert (fault.file, fault.message) == (
        "resources.csv",
        "There is not enough memory to read it. Import it in parts.",
    )
