"""Slips at the command line, which must cost nothing and be explained."""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from console.cli import main
from tests.places import case


@pytest.fixture
def offerdesk(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        said = "".join(capsys.readouterr())
        assert "Unexpected" not in said
        return said

    return run


@pytest.fixture
def filled(offerdesk, db):
    offerdesk("import", case("desk-dual-fuel"), "--db", db)
    return db


@pytest.mark.parametrize("command", ["report status --format csv", "audit list --format json", "review"])
def test_output_never_replaces_a_store(offerdesk, filled, command):
    assert "is a database" in offerdesk(*command.split(), "--db", filled, "--output", filled, status=2)
    assert "intact" in offerdesk("audit", "verify", "--db", filled)


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("new/", 2, "is a folder"),
        ("", 2, "name a file"),
        ("sqlite:new.db", 2, "sqlite:///path"),
        ("sqlite:///new.db?mode=ro", 2, "how its file is opened"),
        pytest.param(
            "~no-such-login/new.db",
            2,
            "home folder",
            marks=pytest.mark.linux_only("Windows guesses where a home folder is"),
        ),
        pytest.param("x" * 300, 1, "cannot be used", id="long"),
    ],
)
def test_a_name_that_cannot_be_a_store_makes_none(offerdesk, tmp_path, name, status, said):
    assert said in offerdesk("import", case("desk-dual-fuel"), "--db", name, status=status)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.linux_only("Windows has no such modes")
def test_an_empty_file_becomes_a_private_store(offerdesk, db):
    Path(db).touch()
    Path(db).chmod(0o644)
    offerdesk("import", case("desk-dual-fuel"), "--db", db)
    assert Path(db).stat().st_mode & 0o777 == 0o600


def test_backups_go_into_a_folder_that_is_not_there_yet(offerdesk, filled):
    for _ in range(2):
        offerdesk("backup", "nightly/", "--db", filled)
    assert len(list(Path("nightly").iterdir())) == 2
    # Windows finds fault with so long a name only when the file is made.
    said = "could not be written" if sys.platform == "win32" else "cannot be used"
    assert said in offerdesk("backup", "x" * 300, "--db", filled, status=1)
    assert "no backup file" in offerdesk("restore", "none.db", "--db", filled, status=2)


@pytest.mark.parametrize("harm", ["DROP TABLE audit", "DROP TABLE approvals", "DELETE FROM offerdesk_version"])
def test_a_store_with_a_part_missing_is_damaged_and_can_be_restored(offerdesk, filled, harm):
    offerdesk("backup", "kept.db", "--db", filled)
    with closing(sqlite3.connect(filled)) as file:
        file.executescript(harm)
    assert "is damaged" in offerdesk("report", "status", "--db", filled, status=1)
    offerdesk("restore", "kept.db", "--db", filled)
    assert "intact" in offerdesk("audit", "verify", "--db", filled)


def test_refusals_are_listed_in_the_order_of_their_lines(offerdesk, db):
    said = offerdesk("import", case("desk-dual-fuel"), "--db", db)
    assert [line.split(":")[0].split()[-1] for line in said.splitlines() if "Refused (" in line] == [
        "6",
        "7",
        "37",
        "42",
    ]


def test_a_number_too_large_for_the_store_is_a_usage_error(filled, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["election", "countersign", "9" * 20, "--db", filled])
    assert "not a whole number from 1" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    ["backup {}", "restore {}", "import {}", "report status --case {}", "audit verify {}", "copy a.db {}", "audit {}"],
)
@pytest.mark.parametrize("url", ["postgresql://me:s3cret@host/db", "postgresql://host/db?password=s3cret"])
def test_a_misplaced_url_is_neither_shown_nor_taken_for_a_file(line, url, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        sys.exit(main([*line.format(url).split(), "--db", "store.db"]))
    assert "s3cret" not in "".join(capsys.readouterr())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", ["report status", "review"])
def test_output_never_replaces_a_part_of_its_case(offerdesk, tmp_path, command):
    shutil.copytree(case("desk-dual-fuel"), "day")
    shutil.make_archive("day", "zip", "day")
    for source, output in (
        ("day", "day/offers.csv"),
        (tmp_path / "day", "day/../day/offers.csv"),
        ("day.zip", "day.zip"),
    ):
        before = Path(output).read_bytes()
        assert "facts of the case" in offerdesk(*command.split(), "--case", source, "--output", output, status=2)
        assert Path(output).read_bytes() == before


def test_an_earlier_report_beside_the_case_is_replaced(offerdesk):
    shutil.copytree(case("desk-dual-fuel"), "day")
    for name in ("status", "summary"):
        offerdesk("report", name, "--case", "day", "--output", "day/out.csv")
    assert "capped_mw" in Path("day/out.csv").read_text(encoding="utf-8-sig")


def test_an_empty_answer_says_why(offerdesk, filled):
    assert "no offers before 2026-07-15" in offerdesk("report", "selection", "--db", filled, "--day", "2025-07-15")
    offerdesk("template", "blank.xlsx")
    assert "no rows below their headers" in offerdesk("import", "blank.xlsx", "--db", filled)
