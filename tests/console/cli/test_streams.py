"""What a program that reads our output gets, on any system."""

import io
import os
import subprocess
import sys
from subprocess import PIPE

import pytest

from console.cli import main, streams
from tests.places import ROOT, case

OFFERDESK = [sys.executable, "-m", "console"]


def test_pipes_get_utf_8_whatever_the_code_page(tmp_path):
    (tmp_path / "resources.csv").write_text("resource,supplier\nŁódź,S\n", encoding="utf-8")
    (tmp_path / "offers.csv").write_text(
        "resource,day,schedule,mw1,price1\nŁódź,2026-07-15,1,100,20\nŁódź,2026-07-15,99,100,25\n", encoding="utf-8"
    )

    def report(folder):
        command = [*OFFERDESK, "report", "selection", "--case", folder, "--format", "csv"]
        return subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)

    assert report(tmp_path).stdout.decode().splitlines()[1].startswith("Łódź,")
    assert "Łódź" in report(tmp_path / "Łódź").stderr.decode()


def test_a_terminal_keeps_its_own_encoding(monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Terminal(), encoding="cp1252", write_through=True))
    streams.set_encodings()
    print("Łó", end="")
    assert sys.stdout.buffer.getvalue() == b"\\u0141\xf3"


@pytest.mark.parametrize("report", ["summary", "offer"])  # within the stream's buffer, and beyond it
def test_a_reader_that_leaves_is_no_error(report):
    command = [*OFFERDESK, "report", report, "--case", case("desk-dual-fuel")]
    with subprocess.Popen(command, cwd=ROOT, stdout=PIPE, stderr=PIPE) as offerdesk:
        offerdesk.stdout.close()
        assert (offerdesk.stderr.read(), offerdesk.wait()) == (b"", 1)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (["report", "selection", "--case", str(case("desk-dual-fuel")), "--output"], "it is a folder"),
        (["template"], "already exists"),
    ],
)
def test_a_folder_is_no_file_to_write(tmp_path, capsys, command, said):
    (tmp_path / "out.xlsx").mkdir()
    assert main([*command, str(tmp_path / "out.xlsx")]) == 2
    assert said in capsys.readouterr().err


def test_a_command_works_with_no_output_at_all(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["import", str(case("day-capping")), "--db", str(tmp_path / "s.db")]) == 0
    for stream in (sys.stdout, sys.stderr):
        stream.close()
