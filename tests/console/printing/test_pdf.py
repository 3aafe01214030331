"""The daily review as a PDF."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from console.printing.pdf import write_review
from services.desk import Desk
from services.intake import parse_time
from services.reports.printed_review import daily_review
from tests.places import ROOT, case
from tests.services.review.making import period_of, plant
from tests.services.rules.making import NEXT_DAY, alert

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def text_of(path, order="-raw"):
    return subprocess.run(["pdftotext", order, path, "-"], capture_output=True, text=True, check=True).stdout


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
    environment["PYTHONPATH"] = str(ROOT)
    if sys.platform == "linux":  # elsewhere Qt has no xcb, and would wait for someone to close its complaint
        environment |= {"QT_QPA_PLATFORM": "xcb", "QT_QPA_PLATFORMTHEME": "gtk3"}

    def review(*more):
        command = [sys.executable, "-m", "console", "review", "--case", str(case("settle-credits")), *more]
        return subprocess.run(command, capture_output=True, text=True, env=environment, cwd=tmp_path, check=False)

    assert review().returncode == 0
    assert (tmp_path / "review-2026-07-15.pdf").read_bytes().startswith(b"%PDF")
    refused = review("--output", "nowhere/review.pdf")
    assert (refused.returncode, "there is no folder" in refused.stderr) == (2, True)


@needs_poppler
def test_the_days_decisions_are_listed_with_who_and_why(sit, tmp_path):
    me = sit(now="2026-07-15 11:30")
    done = Desk(me.store).log_release("EX1", parse_time("2026-07-15 12:00"), reason="Boiler tube leak")
    me.at("2026-07-15 11:35")
    Desk(me.store).void(done.entry.id, "Wrong unit")
    me.settle()
    me.screen("review").save_pdf(tmp_path / "review.pdf")
    me.settle()
    text = " ".join(text_of(tmp_path / "review.pdf", "-layout").split())
    assert re.search(r"APPROVED cost 1 HE 11–24 approved 15 Jul \d\d:\d\d EDT dispatch1 \w+", text)
    assert "WAITING cost 1 HE 11–24 not decided" in text
    assert re.search(r"11:30 EDT jdoe .*Boiler tube leak.* 11:35 EDT jdoe .*Wrong unit", text)


def test_those_left_on_price_are_rows_of_figures():
    paper = daily_review(period_of(plant("A"), plant("B"), alert()))
    tables = {each.title: each.table for each in paper.sections}
    rows = tables["Failed the test, and left on price: Status quo, Package A"].rows
    assert rows == [(name, "a supplied result", None, 0, 900, 1000) for name in "AB"]
    (declared,) = tables["Other decisions"].records()
    assert declared["what"] == "Hot Weather Alert: RTO, 15 Jul 12:00 EDT to 15 Jul 20:00 EDT."
