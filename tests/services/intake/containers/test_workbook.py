from datetime import datetime, time, timedelta

import pytest

from services.intake import read_case
from tests.services.intake.files import (
    CLEAN,
    content,
    workbook_of,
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
