"""What leaves the review: spreadsheets."""

import csv

import pytest
from openpyxl import load_workbook

from models.table import Column, Table
from services import exports
from services.reports import over_period
from tests.services.review.making import period_of, plant

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", "\r=1", "-5"]


@pytest.fixture(params=["names", "reasons"])
def awkward(request):
    """A table, the column whose text looks like formulas, and one of negative numbers."""
    if request.param == "names":
        return over_period("settlement", period_of(*map(plant, FORMULAS))), "resource", "balancing_value"
    return Table([Column("why", "Why"), Column("n", "N", "money")], [(text, -1000.0) for text in FORMULAS]), "why", "n"


def test_csv_keeps_text_as_text_and_negative_numbers_as_numbers(awkward, tmp_path):
    table, text, number = awkward
    exports.save(table, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row[text] for row in rows] == [f"'{each}".replace("\r", "\n") for each in FORMULAS]
    assert {row[number] for row in rows} == {"-1000"}


def test_xlsx_keeps_text_as_text_and_negative_numbers_as_numbers(awkward, tmp_path):
    table, text, number = awkward
    exports.save(table, tmp_path / "out.xlsx")
    columns = {cells[0].value: cells[1:] for cells in load_workbook(tmp_path / "out.xlsx").active.columns}
    assert [(cell.data_type, cell.value.strip()) for cell in columns[text]] == [
        ("s", each.strip()) for each in FORMULAS
    ]
    assert {(cell.data_type, cell.value) for cell in columns[number]} == {("n", -1000)}
