"""Real processes, and the commands."""

import json
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from console.cli import main
from models.hours import day_of
from services.intake import write_case
from services.jobs import folders_of
from services.store import Store
from tests.places import ROOT
from tests.services.jobs.rig import DAY, failing, offers, read, running, wait_for
from tests.stores import at

RACER = """
import sys, time
from services.jobs import Runner
from services.store import Store

now = [0]
with Store.open(sys.argv[1], clock=lambda: now[0], workstation=sys.argv[2]) as store:
    runner = Runner(store, on_failure=lambda failure: print(failure, file=sys.stderr))
    for line in sys.stdin:
        now[0] = int(line)
        while runner.caught_up_to != now[0] and not runner.trouble:
            runner.tick()
            time.sleep(0.01)
        print(runner.trouble, flush=True)
"""


def python(*words):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, *words], cwd=ROOT, text=True, **pipes)


def test_two_processes_racing_publish_each_run_once(any_store, any_db, clock):
    clock.set("2026-07-14 09:00")
    any_store.import_facts(running())
    racers = [python("-c", RACER, any_db, name) for name in ("desk-1", "desk-2")]

    def race(time):
        for racer in racers:
            print(at(time), file=racer.stdin, flush=True)
        assert [racer.stdout.readline() for racer in racers] == ["None\n"] * 2

    try:
        for moment in ("2026-07-14 10:00", "2026-07-14 11:00", "2026-07-15 02:45"):
            race(moment)
        clock.set("2026-07-15 02:50")
        any_store.import_facts(failing("2026-07-15 03:00", "2026-07-15 04:00"))
        race("2026-07-15 02:50")
        race("2026-07-15 02:51")
        assert [racer.communicate(timeout=600)[1] for racer in racers] == ["", ""]
    finally:
        for racer in racers:
            racer.kill()
    runs = any_store.runs.find()
    assert [run.job for run in runs] == ["day-ahead", "rebid", "intraday", *["hourly"] * 4, "refresh"]
    assert [run.due for run in runs] == sorted({run.due for run in runs})
    [row] = read(folders_of(any_store).handoff / DAY.isoformat() / "schedules-he04.csv")
    assert (row["run"], row["capped"]) == (str(runs[-1].id), "yes")


@pytest.mark.linux_only("Windows cannot send these signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_serve_imports_runs_and_stops_cleanly(db, stop):
    with Store.open(db) as store:
        inbox = folders_of(store).inbox
        facts = offers(day=day_of(int(time.time()) + 120))
        if stop == signal.SIGTERM:
            write_case(facts, inbox)
        else:
            store.import_facts(facts)
        code = "import sys; from console.cli import main; s = main(); sys.exit(s or 'PySide6' in sys.modules)"
        server = python("-c", code, "serve", "--db", db)
        try:
            wait_for(lambda: store.runs.find(job="day-ahead") or server.poll() is not None)
            server.send_signal(stop)
            out, errors = server.communicate(timeout=600)
        finally:
            server.kill()
        lines = out.splitlines()
        assert (server.returncode, errors, store.runs.claims()) == (0, "", [])
        assert str(inbox) in lines[0]
        assert lines[-1].endswith("Stopped.")
        assert len(lines) == len(store.runs.find()) + 2
        assert "1 resource selected, 0 capped." in out


def test_the_jobs_command(db, capsys, clock, monkeypatch):
    with Store.open(db, clock=lambda: at("2026-07-14 09:00")) as store:
        store.import_facts(running() + failing("2026-07-15 10:00", "2026-07-15 11:00", market="DA"))

    monkeypatch.setattr(Store, "open", partial(Store.open, clock=clock))

    def jobs(*words, status=0):
        assert main(["jobs", *words, "--db", db]) == status
        out, errors = capsys.readouterr()
        return json.loads(out) if "json" in words else out + errors

    assert "1 resource selected, 1 capped." in jobs("run", "day-ahead", "--day", "2026-07-15")
    [run] = jobs("runs", "--format", "json")
    assert (run["run"], run["job"], run["manual"]) == (1, "day-ahead", True)
    [line] = jobs("show", "1", "--format", "json")
    assert (line["resource"], line["schedule"], line["total_dispatch_cost"]) == ("UNIT", 1, 2000)
    assert "failed the day-ahead TPS test" in line["why"]
    assert [row["change"] for row in jobs("show", "1", "--part", "changes", "--format", "json")] == ["Capped"]
    assert "reproduces exactly" in jobs("verify", "1")
    assert {row["job"]: row["last_run"] for row in jobs("list", "--format", "json")}["day-ahead"] == 1
    assert "There is no run 7." in jobs("show", "7", status=2)
    assert "Inbox: " in jobs("folders")


def test_serve_refuses_a_viewer(db, capsys):
    Store.open(db, operator="someone-else").close()
    assert main(["serve", "--db", db]) == 1
    assert "lacks the market operations role" in capsys.readouterr().err
