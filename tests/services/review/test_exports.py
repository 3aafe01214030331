"""What leaves the review: spreadsheets and the PDF."""

import csv
import os
import shutil
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from console.printing.pdf import write_review
from models.table import Column, Table
from services import exports
from services.reports import over_period
from tests.places import ROOT, case
from tests.services.review.making import crossing, meter, period_of
from tests.services.rules.making import NEXT_DAY, commit, fails, unit

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", "\r=1", "-5"]
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def plant(name):
    return [
        *(unit(name, owner=name), *crossing(name), fails("DA", name=name), commit("RT", 6, 7, name=name)),
        meter(6, 7, lmp=-10, name=name),
    ]


def text_of(path):
    return subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, text=True, check=True).stdout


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


@needs_poppler
def test_markup_stays_text_in_the_pdf(qapp, tmp_path):
    text = text_of(write_review(period_of(plant("<b>A&amp;B</b>"), rules="package-a"), tmp_path / "review.pdf", True))
    assert text.count("<b>A&amp;B</b>") == 3  # its finding, its credit, and left on price
    assert "SAMPLE" in text


@needs_poppler
def test_a_long_review_turns_pages_and_loses_no_resource(qapp, tmp_path):
    names = [f"UNIT{number:03}" for number in range(70)]
    period = period_of(*map(plant, names), plant("W" * 5000), last=NEXT_DAY)
    text = text_of(write_review(period, tmp_path / "review.pdf"))
    assert all(name in text for name in names)
    assert f"Page 1 of {text.count(chr(12))}" in text
    assert text.count(chr(12)) > 2


@needs_poppler
def test_a_day_with_nothing_in_it(qapp, tmp_path):
    assert "Nothing is metered." in text_of(write_review(period_of(), tmp_path / "review.pdf"))


def test_the_command_needs_no_display(tmp_path):
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    environment |= {"QT_QPA_PLATFORM": "xcb", "QT_QPA_PLATFORMTHEME": "gtk3", "PYTHONPATH": str(ROOT)}

    def review(*more):
        command = [sys.executable, "-m", "console", "review", "--case", str(case("settle-credits")), *more]
        return subprocess.run(command, capture_output=True, text=True, env=environment, cwd=tmp_path, check=False)

    assert review().returncode == 0
    assert (tmp_path / "review-2026-07-15.pdf").read_bytes().startswith(b"%PDF")
    refused = review("--output", "nowhere/review.pdf")
    assert (refused.returncode, "there is no folder" in refused.stderr) == (2, True)
