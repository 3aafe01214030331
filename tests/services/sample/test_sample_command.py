"""`offerdesk sample FOLDER`."""

import os
import subprocess
import sys

import pytest

from console.cli import main
from services.intake import parse_day, read_paths
from services.sample import sample_facts
from services.sample.fleet import invent_fleet


def write(folder, *more):
    return main(["sample", str(folder), "--resources", "40", *more])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("day", ["2026-07-15", "2026-03-08", "2026-11-01", "2000-02-01", "2099-11-30"])
def test_the_folder_reads_back_as_the_same_facts(tmp_path, day):
    assert write(tmp_path, "--day", day) == 0
    reading = read_paths([tmp_path])
    assert [str(warning) for warning in reading.warnings] == []
    for name, rows in sample_facts(40, parse_day(day)).tables().items():
        assert [row._replace(file="", line=0) for row in getattr(reading.facts, name)] == rows


def test_another_process_writes_the_same_bytes(tmp_path):
    write(tmp_path / "here")
    command = [sys.executable, "-m", "console", "sample", tmp_path / "there", "--resources", "40"]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"})
    assert contents(tmp_path / "there") == contents(tmp_path / "here")


def test_the_largest_fleet_has_no_name_twice():
    assert len({unit.name for unit in invent_fleet(14_000, 1)}) == 14_000


def test_an_earlier_sample_is_replaced_whole_and_other_files_are_kept(tmp_path):
    used, new = tmp_path / "used", tmp_path / "new"
    write(used)
    (used / "notes.txt").write_text("mine")
    assert write(used, "--resources", "1") == write(new, "--resources", "1") == 0
    assert contents(used) == contents(new) | {"notes.txt": b"mine"}


@pytest.mark.parametrize("name", ["offers.csv", "Offers.CSV", "TPS results.xlsx"])
def test_a_users_table_is_never_overwritten(tmp_path, capsys, name):
    (tmp_path / name).write_text("mine")
    assert write(tmp_path) == 2
    assert name in capsys.readouterr().err
    assert contents(tmp_path) == {name: b"mine"}


def test_an_edited_sample_is_the_users(tmp_path, capsys):
    write(tmp_path)
    with (tmp_path / "limits.csv").open("a") as file:
        file.write("edited\n")
    before = contents(tmp_path)
    assert write(tmp_path, "--seed", "2") == 2
    assert "limits.csv" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_bad_requests_make_no_folder(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert write(tmp_path / "file") == 2
    assert write(tmp_path / "file" / "under") == 1
    assert write(tmp_path / "none", "--resources", "0") == 2
    assert "Unexpected" not in capsys.readouterr().err
    assert list(contents(tmp_path)) == ["file"]
