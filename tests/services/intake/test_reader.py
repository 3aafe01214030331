import subprocess
import sys

import pytest

from models.errors import CancelledError
from services.intake import bounds, read_paths
from tests.places import ROOT, case
from tests.services.intake.files import (
    CLEAN,
    COMMITMENTS,
    OFFERS,
    RESOURCES,
    workbook_of,
    zipped,
)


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


def test_reading_csv_loads_no_heavy_library():
    code = (
        "import sys; from services.intake import read_case; read_case(sys.argv[1]);"
        "print(*{'pandas', 'numpy', 'openpyxl', 'sqlalchemy', 'defusedxml'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", code, case("select-tps")], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.strip() == b""
