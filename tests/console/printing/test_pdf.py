"""The daily review as a PDF."""

import os
import shutil
import subprocess
import sys

import pytest

from console.printing.pdf import write_review
from tests.places import ROOT, case
from tests.services.review.making import period_of, plant
from tests.services.rules.making import NEXT_DAY

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def text_of(path):
    return subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, text=True, check=True).stdout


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
