import csv
import io
import json
from datetime import date

import pytest
from openpyxl import load_workbook

from models.errors import OfferdeskError
from models.table import Column, Table
from services import exports
from services.exports import as_csv, as_json, as_text, save
from services.reports import over_period
from tests.services.review.making import period_of, plant

COLUMNS = [
    Column(name, name, kind)
    for name, kind in zip("abcdefg", ("text", "money", "flag", "list", "time", "day", "count"), strict=True)
]
ROW = ('é "100%s"\n\x1b', -0.1 - 0.2, True, (1.0, 2.5), 1793512800, date(2026, 11, 1), 0)
TABLE = Table(COLUMNS, [ROW, (None,) * 7])


def test_json_keeps_types_and_drops_noise():
    first, second = json.loads(as_json(TABLE))
    assert list(first.values()) == [ROW[0], -0.3, True, [1, 2.5], "2026-11-01T01:00:00-05:00", "2026-11-01", 0]
    assert set(second.values()) == {None}
    assert json.loads(as_json(Table(COLUMNS, []))) == []


def test_a_terminal_gets_no_control_characters():
    lines = as_text(TABLE).splitlines()
    assert len(lines) == 4
    assert all(line.isprintable() for line in lines)
    assert as_text(Table(COLUMNS, [])).endswith("(no rows)\n")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", "\t=1", "#N/A", "a\r=1"])
def test_text_stays_text_and_numbers_stay_numbers(text, tmp_path):
    table = Table(COLUMNS[:2], [(text, -5.0)])
    _, (cell, number) = csv.reader(io.StringIO(as_csv(table), newline=""))
    assert (cell[0] not in "=+-@\t", number) == (True, "-5")
    save(table, tmp_path / "a.xlsx")
    cell, number = load_workbook(tmp_path / "a.xlsx").active[2]
    assert (cell.data_type, cell.value.split(), number.value) == ("s", text.split(), -5)


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.csv").write_text("earlier")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OfferdeskError, match="No space left"):
        save(TABLE, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("earlier", [path])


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
