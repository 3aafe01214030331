import io
import os
import signal
import subprocess
import sys
import time

import pytest

from console.cli import main
from console.cli.terminal import Printer, guarded_terminal
from models.hours import day_of
from services.store import Store
from tests.places import ROOT, case
from tests.services.jobs.rig import offers, wait_for


def test_an_escape_in_a_reason_is_not_echoed(db, capsys):
    Store.open(db).close()
    main(["log", "alert", "hot_weather_alert", "--reason", "Heat\x1b[2J\x9b", "--db", db])
    said = "".join(capsys.readouterr())
    assert "Heat" in said
    assert not {"\x1b", "\x9b"} & set(said)


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, "a b\n"), (False, "a\x1bb\n")])
def test_only_a_terminal_is_spared_control_characters(monkeypatch, is_terminal, shown):
    output = io.StringIO()
    output.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stdout", output)
    with guarded_terminal():
        print("a\x1bb")
    assert output.getvalue() == shown


def test_a_printer_that_is_held_up_says_how_much_it_left_out():
    reading, writing = os.pipe()
    with os.fdopen(reading) as source, os.fdopen(writing, "w") as stream:
        printer = Printer(stream)
        for _ in range(3000):
            printer.say("x" * 1000)
        printed = next(count for count, line in enumerate(source) if not line.startswith("x") and (last := line))
        printer.close(600)
    assert last.startswith(f"{3000 - printed:,} lines were left out")


@pytest.mark.linux_only("Windows cannot fill a pipe without waiting, or send this signal")
def test_serve_works_and_stops_while_its_output_is_held_up(db):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with pytest.raises(BlockingIOError):
        while os.write(writing, b"x"):
            pass
    os.set_blocking(writing, True)
    with Store.open(db) as store, os.fdopen(reading), os.fdopen(writing, "w") as full:
        store.import_facts(offers(day=day_of(int(time.time()) + 120)))
        words = [sys.executable, "-m", "console", "serve", "--db", db]
        with subprocess.Popen(words, cwd=ROOT, stdout=full, stderr=full) as serve:
            try:
                wait_for(lambda: store.runs.find(job="day-ahead") or serve.poll() is not None)
                serve.send_signal(signal.SIGTERM)
                assert serve.wait(600) == 0
            finally:
                serve.kill()


@pytest.mark.linux_only("Windows has no pseudo-terminal that a test can pause")
def test_an_import_is_stored_and_frees_the_store_while_its_terminal_is_paused(db):
    import termios

    screen, terminal = os.openpty()
    termios.tcflow(terminal, termios.TCOOFF)  # as Ctrl+S does
    words = [sys.executable, "-m", "console", "import", case("desk-dual-fuel"), "--db", db]
    with Store.open(db) as store, os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "w") as paused:  # noqa: SIM117
        with subprocess.Popen(words, cwd=ROOT, stdout=paused, stderr=paused) as importer:
            try:
                wait_for(lambda: store.days() or importer.poll() is not None)
                assert store.import_facts(offers()).entry
                assert importer.poll() is None
                termios.tcflow(terminal, termios.TCOON)
                said = b""
                while b"Audit entry" not in said:
                    said += shown.read(4096)
                assert importer.wait(600) == 0
            finally:
                importer.kill()
    assert said.index(b"Storing offers") < said.index(b" \rImported ")
