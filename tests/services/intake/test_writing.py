import re
import subprocess
import sys
from datetime import date
from math import nan
from typing import get_args, get_type_hints

import pytest

from models.facts import Approval, Facts, OfferRow
from models.offers import Offer
from services.intake import parse_time, read_paths, write_case
from services.intake.layouts.case_tables import TABLES
from tests.places import CASES, ROOT, case
from tests.services.intake.files import content


def test_every_table_and_field_is_declared():
    records = {name: get_args(hint)[0] for name, hint in get_type_hints(Facts).items()}
    assert {name: layout.record for name, layout in TABLES.items()} == records
    for layout in TABLES.values():
        fields = {*layout.record._fields, *(Offer._fields if layout.name == "offers" else ())}
        unwritten = {"file", "line", "id", "offer_id", "masked", "offer"}
        declared = {column.field.rstrip("0123456789") for column in layout.columns}
        assert declared == fields - unwritten
        needed = set(layout.record._fields) - set(layout.record._field_defaults) - unwritten
        assert {column.field for column in layout.columns if column.required} == needed


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if (path / "input").is_dir()))
def test_a_written_case_reads_back_the_same(tmp_path, name):
    reading = read_paths([case(name)])
    write_case(reading.facts, tmp_path)
    assert content(read_paths([tmp_path]).facts) == content(reading.facts)


def test_awkward_values_survive_and_formulas_stay_text(tmp_path):
    repeated = parse_time("2026-11-01T01:30:15-05:00")
    offer = Offer(mw=(1e-7, nan), price=(0.1 + 0.2, 5.0))
    facts = Facts(
        offers=[OfferRow(date(2026, 11, 1), "-Peña", 99, offer, repeated - 3600, ref="'=r")],
        approvals=[Approval(repeated, "'=r", "deny", "@kim", '=SUM(A1), "so"\nthere')],
    )
    write_case(facts, tmp_path)
    assert content(read_paths([tmp_path]).facts) == content(facts)
    assert "'@kim,\"'=SUM" in (tmp_path / "approvals.csv").read_text()


def test_reading_csv_loads_no_heavy_library():
    code = (
        "import sys; from services.intake import read_case; read_case(sys.argv[1]);"
        "print(*{'pandas', 'numpy', 'openpyxl', 'sqlalchemy', 'defusedxml'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", code, case("select-tps")], cwd=ROOT, capture_output=True, check=True)
    assert run.stdout.strip() == b""


def test_the_manual_lists_every_column_and_bolds_the_required_ones():
    rows = dict(re.findall(r"^\| `(\w+)` \| (.*) \|$", (ROOT / "docs" / "files.md").read_text("utf-8"), re.MULTILINE))
    for name, layout in TABLES.items():
        assert set(re.findall(r"\*\*(\w+)\*\*", rows[name])) == {c.name for c in layout.columns if c.required}
        assert set(re.findall(r"\w+", rows[name])) >= {column for column in layout.named if not column[-1].isdigit()}
