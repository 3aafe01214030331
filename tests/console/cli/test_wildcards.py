"""Wildcards in the names of files to read, where the shell has left them."""

import shutil

import pytest

from console.cli import main, wildcards
from tests.places import case


@pytest.fixture(autouse=True)
def as_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(wildcards, "_SHELL_EXPANDS", False)
    monkeypatch.chdir(tmp_path)
    shutil.copytree(case("desk-dual-fuel"), "day [1]")


def test_import_takes_every_match_but_excels_lock(tmp_path, capsys):
    (tmp_path / "day [1]" / "~$offers.csv").write_bytes(b"\x05owner\0")
    assert main(["import", "day [1]/*.c?v"]) == 0
    assert "Imported 9 resources, 41 offers" in capsys.readouterr().out


def test_a_pattern_that_matches_nothing_stops_the_import(capsys):
    assert main(["import", "day [1]", "*.xlsx"]) == 2
    assert capsys.readouterr() == ("", "No file matches *.xlsx.\n")


def test_where_one_path_is_wanted_one_must_match(tmp_path, capsys):
    assert main(["report", "selection", "--case", "day*"]) == 0
    (tmp_path / "day [2]").mkdir()
    assert main(["report", "selection", "--case", "day*"]) == 2
    assert "day* matches 2 files" in capsys.readouterr().err


def test_a_file_to_write_is_never_expanded(tmp_path):
    (tmp_path / "kept.csv").write_text("kept")
    main(["report", "selection", "--case", "day [1]", "--output", "*.csv"])
    assert (tmp_path / "kept.csv").read_text() == "kept"


def test_a_misplaced_url_is_not_echoed_as_a_pattern(capsys):
    assert main(["import", "postgresql://desk:s3cret@db/offers?sslmode=require"]) == 2
    assert "s3cret" not in capsys.readouterr().err
