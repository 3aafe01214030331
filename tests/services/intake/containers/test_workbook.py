import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from services.intake import read_case
from tests.services.intake.files import (
    CLEAN,
    content,
    workbook_of,
    zipped,
)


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


def parts_of(book):
    out = io.BytesIO()
    book.save(out)
    with zipfile.ZipFile(out) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_strict_open_xml_is_refused_by_name(folder):
    usual, strict = b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
    parts = {name: data.replace(usual, strict) for name, data in parts_of(workbook_of(CLEAN)).items()}
    assert "Strict Open XML" in folder.fault({"case.xlsx": zipped(parts)}).message


@pytest.mark.parametrize(("epoch", "serial"), [(WINDOWS_EPOCH, 46218), (MAC_EPOCH, 44756)])
def test_both_of_excels_calendars_give_the_same_hours(folder, epoch, serial):
    book = workbook_of({"load": f"day,from,to,mw\n{serial},0.75,1,300\n{serial + 1},0,0.25,200\n"})
    book.epoch = epoch
    for place in ("B2", "C2", "B3", "C3"):
        book["load"][place].number_format = "h:mm"
    book["load"]["A3"].number_format = "yyyy-mm-dd"  # the day above has lost its format
    hours = "from,to,mw\n2026-07-15 18:00,2026-07-16 00:00,300\n2026-07-16 00:00,2026-07-16 06:00,200\n"
    assert folder.content({"case.xlsx": book}) == folder.content({"load": hours})


def test_excels_escapes_are_undone(folder):
    book = workbook_of({"resources": "resource,owner\nELM 1_x000D_,Hale_x0020_Orr\n"})
    assert folder.content({"case.xlsx": book}) == folder.content({"resources": "resource,owner\nELM 1,Hale Orr\n"})


@pytest.mark.parametrize(
    ("number", "shown", "read"),
    [(2155501234, "0.00E+00", "2155501234"), (2160000000, "0.00E+00", None), (1234567890123450, "General", None)],
)
def test_an_id_held_as_a_number_is_read_unless_it_was_rounded(folder, number, shown, read):
    book = workbook_of({"resources": f"resource,pnode\nA,{number}\n"})
    book["resources"]["B2"].number_format = shown
    if read:
        assert folder.read({"case.xlsx": book}).facts.resources[0].pnode == read
    else:
        assert "rounded" in folder.fault({"case.xlsx": book}).message
