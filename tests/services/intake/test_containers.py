"""Folders, zips and workbooks, and the limits on them."""

import hashlib
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from console.cli import main
from models.errors import CancelledError
from services.intake import bounds, read_case, read_paths
from services.intake.layouts.case_tables import TABLES
from tests.services.intake.files import (
    CLEAN,
    COMMITMENTS,
    OFFERS,
    RESOURCES,
    as_excel_holds,
    content,
    rows_of,
    workbook_of,
    zipped,
)

CLUTTER = {
    "README.txt": "Our offers",
    "NOTICE.md": "x",
    ".DS_Store": b"\0",
    "~$offers.xlsx": b"\0",
    "__MACOSX/._a.csv": b"\0",
}


def test_clutter_beside_the_tables_is_passed_over(folder, clean):
    reading = folder.read({**CLEAN, **CLUTTER})
    assert (content(reading.facts), reading.warnings) == (clean, [])
    assert reading.files[1] == ("offers.csv", len(OFFERS), hashlib.sha256(OFFERS.encode()).hexdigest())


def test_a_zip_is_a_case(folder, clean):
    files = {f"july/{name}.csv": text for name, text in CLEAN.items()} | CLUTTER | {"july/old/offers.csv": OFFERS}
    reading = read_case(folder.save({"case.zip": zipped(files)}) / "case.zip")
    assert content(reading.facts) == clean
    assert reading.facts.offers[0].file == "case.zip/july/offers.csv"
    assert [warning.file for warning in reading.warnings] == ["case.zip/july/old"]


def test_files_of_one_name_are_told_apart_and_one_file_is_read_once(folder):
    first, second = (folder.save({"resources": f"resource\n{name}\n"}) for name in "AB")
    resources = read_paths([first, second, first / "resources.csv"]).facts.resources
    assert [row.file for row in resources] == [(path / "resources.csv").as_posix() for path in (first, second)]


def test_a_workbook_is_a_case(folder, clean):
    book = workbook_of({name.title(): text for name, text in CLEAN.items()} | {"Notes": "Ask Kim\n", "Sheet9": ""})
    book["Offers"].insert_rows(1, 2)
    book["Offers"]["A1"] = "July offers"
    book["Offers"].merge_cells("A1:D1")
    reading = read_case(folder.save({"case.xlsx": book}) / "case.xlsx")
    assert (content(reading.facts), reading.warnings) == (clean, [])
    assert reading.facts.offers[0][-2:] == ("case.xlsx[Offers]", 4)


def test_a_workbook_may_hold_one_table_under_its_own_name(folder, clean):
    assert folder.content({f"{name}.xlsx": workbook_of({"Sheet1": text}) for name, text in CLEAN.items()}) == clean


def test_cells_are_read_as_excel_shows_them(folder, clean):
    book = workbook_of(CLEAN)
    offers, commitments = book["offers"], book["commitments"]
    offers["B2"] = datetime.fromisoformat("2026-07-14 08:59:59.999")
    offers["J2"], offers["F4"], offers["G4"] = time(1, 30), time(23), timedelta(hours=24)
    commitments["A2"] = 7
    commitments["A2"].number_format = "000"
    commitments.merge_cells("A2:A3")
    assert folder.content({"case.xlsx": book}) == clean


@pytest.mark.parametrize(("value", "cause"), [("=1000+250", "no saved result"), ("#DIV/0!", "spreadsheet error")])
def test_a_formula_with_no_value_is_not_a_blank(folder, value, cause):
    book = workbook_of(CLEAN)
    book["offers"]["I2"] = value
    fault = folder.fault({"case.xlsx": book})
    assert fault[:3] == ("case.xlsx[offers]", 2, "no_load")
    assert cause in fault.message


def test_the_template_explains_every_column_and_reads_back_when_filled(folder, clean):
    path = folder.path / "blank.xlsx"
    assert main(["template", str(path)]) == 0
    blank = read_paths([path])
    assert (blank.tables, blank.facts.counts(), blank.warnings) == (set(TABLES), {}, [])
    book = openpyxl.load_workbook(path)
    explained = {row[:2] for row in book["About"].iter_rows(values_only=True) if row[3] and row[4]}
    assert explained >= {(name, column) for name, layout in TABLES.items() for column in layout.named}
    for name, text in CLEAN.items():
        header, *rows = rows_of(text)
        for row in rows:
            cells = dict(zip(header, row, strict=True))
            book[name].append([as_excel_holds(cells.get(column, "")) for column in TABLES[name].named])
    book.save(path)
    assert main(["template", str(path)]) == 2
    assert content(read_case(path).facts) == clean


@pytest.mark.parametrize(
    ("bound", "value", "files", "words"),
    [
        ("FILE_BYTES", 100, {"offers": OFFERS}, "larger than"),
        ("FILE_BYTES", 500, {"a.zip": zipped({"offers.csv": OFFERS * 9})}, "larger than"),
        ("UNPACKED_BYTES", 500, {"a.zip": zipped({"offers.csv": OFFERS * 9})}, "unpacks to"),
        ("UNPACKED_BYTES", 500, {"a.xlsx": workbook_of(CLEAN)}, "unpacks to"),
        ("WORKBOOK_PART_BYTES", 500, {"a.xlsx": workbook_of(CLEAN)}, "texts or styles"),
        ("ROWS", 4, CLEAN, "More than 4 rows"),
        ("FILES", 2, CLEAN, "More than 2 files"),
        ("LINE_BYTES", 90, {"offers": OFFERS}, "line is longer"),
        ("COLUMNS", 5, {"resources": RESOURCES}, "more than 5 columns"),
        ("ZIP_DEPTH", 1, {"a.zip": zipped({"b.zip": zipped({"offers.csv": OFFERS})})}, "nested"),
        ("NESTING", 2, {"a.xml": "<a><b><c/></b></a>"}, "nested"),
        ("FAULTS", 1, {"commitments": COMMITMENTS.replace("2026", "x")}, "stopped after 1 faults"),
    ],
)
def test_past_a_limit_the_refusal_names_it(folder, monkeypatch, bound, value, files, words):
    monkeypatch.setattr(bounds, bound, value)
    assert words in folder.faults(files)[-1].message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
        (zipped({"a.csv": "x"})[:-9], "damaged"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
        (b"<!DOCTYPE html><html>Sign in</html>", "web page"),
    ],
)
def test_a_file_of_another_kind_is_called_what_it_is(folder, data, words):
    assert words in folder.fault({"offers.xlsx": data}).message


def test_progress_rises_to_the_end_and_can_cancel(folder, monkeypatch):
    monkeypatch.setattr(bounds, "CHUNK_ROWS", 100)
    files = {"resources": "resource\n" + "".join(f"UNIT NUMBER {number}\n" for number in range(3000)), "offers": OFFERS}
    shares = []
    folder.read(files, progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(set(shares)) > 6

    def cancel(share, _):
        if share > 0.5:
            raise CancelledError

    for saved in (files, {"case.xlsx": workbook_of(files)}):
        with pytest.raises(CancelledError):
            folder.read(saved, progress=cancel)


def test_a_file_named_twice_is_read_once(folder, monkeypatch):
    case = folder.save(CLEAN)
    monkeypatch.chdir(case)
    reading = read_paths([case, "offers.csv", f"../{case.name}"])
    assert (reading.facts, reading.warnings) == (read_paths([case]).facts, [])


def test_a_copy_of_a_file_is_pointed_out(folder):
    offers = "day,resource,schedule,mw1,price1\n2026-07-15,A,99,100,30\n"
    [warning] = folder.read({"offers": offers, "offers_2": offers}).warnings
    assert str(warning).startswith("offers_2.csv: It is a copy of offers.csv.")
