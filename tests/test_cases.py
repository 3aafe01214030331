"""The worked cases in tests/cases, through the command line, from their files and from a store."""

import csv
import json

import pytest

from console.cli import main
from tests.places import CASES, case


def fields(text):
    return dict(item.split("=", 1) for item in text.split())


def agrees(value, text):
    if isinstance(value, list):
        return value == pytest.approx([float(part) for part in text.split("|")], abs=0.006)
    if isinstance(value, bool):
        return text == ("yes" if value else "no")
    if isinstance(value, int | float):
        return value == pytest.approx(float(text), abs=0.006)
    return text == ("null" if value is None else value)


def each_hour(where):
    first, _, last = where.get("he", "").partition("..")
    return [where | {"he": str(he)} for he in range(int(first), int(last) + 1)] if last else [where]


@pytest.mark.parametrize("stored", [False, True], ids=["case", "store"])
@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_worked_case(name, stored, tmp_path, capsys):
    source = ["--db", str(tmp_path / "store.db")] if stored else ["--case", str(case(name))]
    if stored:
        assert main(["import", str(case(name)), *source]) == 0
    reports = {}
    with (CASES / name / "expected.csv").open(newline="") as file:
        lines = list(csv.DictReader(file))
    assert lines
    for line in lines:
        asked = (line["report"], "--rules", line["rules"], "--day", line["day"], "--format", "json")
        asked += ("--as-of", line["as_of"]) if line["as_of"] else ()
        if asked not in reports:
            capsys.readouterr()
            assert main(["report", *asked, *source]) == 0
            reports[asked] = json.loads(capsys.readouterr().out)
        for where in each_hour(fields(line["where"])):
            rows = [row for row in reports[asked] if all(str(row[key]) == text for key, text in where.items())]
            assert len(rows) == (line["expect"] != "none"), line
            for column, text in fields(line["expect"]).items() if rows else ():
                assert agrees(rows[0][column], text), (line, rows[0])
