import csv
import io
import json
from datetime import date

import pytest
from openpyxl import load_workbook

from models.errors import OfferdeskError
from models.table import Column, Table
from services.exports import as_csv, as_json, as_text, save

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
