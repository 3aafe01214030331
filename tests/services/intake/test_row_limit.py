import io
import json
import zipfile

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


@pytest.mark.parametrize("packed", [False, True])
def test_an_endless_line_is_refused_before_the_file_is_loaded(folder, monkeypatch, packed):
    monkeypatch.setattr(row_limit, "_BLOCK", 2 * bounds.LINE_BYTES)
    monkeypatch.setattr(reader._Reader, "read_all", lambda *_: pytest.fail("Reading began."))
    files = {"resources.csv": f"{table(2)}\n{'x' * 4 * bounds.LINE_BYTES}"}
    fault = folder.fault({"a.zip": zipped(files)} if packed else files)
    assert (fault.line, fault.message) == (4, "The line is longer than 100,000 bytes, which is the limit.")


def test_a_row_wider_than_excels_is_refused_before_it_is_built(folder, monkeypatch):
    def with_cells(count):
        workbook_of({"resources": table(1)}).save(saved := io.BytesIO())
        with zipfile.ZipFile(saved) as book:
            parts = {name: book.read(name) for name in book.namelist()}
        wide = b"<row>" + b"<c/>" * count + b"</row></sheetData>"
        return {"case.xlsx": zipped({name: part.replace(b"</sheetData>", wide) for name, part in parts.items()})}

    assert len(folder.read(with_cells(16_384)).facts.resources) == 1
    monkeypatch.setattr(reader._Reader, "read_all", lambda *_: pytest.fail("Reading began."))
    assert "more than 16,384 cells" in folder.fault(with_cells(100_000)).message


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
