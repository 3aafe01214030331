import hashlib

import pytest

from services.intake import read_case, read_paths
from tests.services.intake.files import (
    CLEAN,
    OFFERS,
    content,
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
