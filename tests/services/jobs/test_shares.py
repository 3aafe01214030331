"""A file server that stalls: a call to it neither returns nor fails."""

import os
import signal
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from services.jobs import alarms, folders_of, headline, job_states, runner, shares
from services.jobs.arrivals import Arrivals
from tests.services.jobs.rig import DAY, failing, offers, read, wait_for
from tests.services.jobs.test_inbox import OFFERS, filed, inbox, look, waiting  # noqa: F401


@contextmanager
def stalled(owner, name, when=lambda *_: True, seconds=1):
    """Yields the calls that are held. The limit is short only meanwhile, so that a busy machine cannot reach it."""
    call, back, held = getattr(owner, name), threading.Event(), []

    def stall(*arguments, **options):
        if when(*arguments):
            held.append(arguments)
            shares.SILENT_FOLDER_SECONDS = seconds
            back.wait()
        return call(*arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shares, "SILENT_FOLDER_SECONDS", shares.SILENT_FOLDER_SECONDS)
        patch.setattr(owner, name, stall)
        try:
            yield held
        finally:
            back.set()
    wait_for(lambda: all(thread.name != "folder" for thread in threading.enumerate()))


def inside(folder):
    return lambda path, *_: folder in (Path(path), *Path(path).parents)


@pytest.mark.parametrize("call", ["read_bytes", "mkdir", "replace"])
def test_a_stalled_hand_off_folder_is_reported_and_holds_up_no_run(rig, call):
    rig.under_way()
    root = folders_of(rig.store).handoff
    with stalled(Path, call, inside(root)) as held:
        assert [run.job for run in rig.tick("2026-07-15 09:40") + rig.tick("2026-07-15 10:40")] == ["hourly"] * 2
        assert rig.failures[-1].error == f"{root}: The folder does not answer. If it is shared, check its server."
        assert [alarm.text.partition(".")[0] for alarm in alarms(rig.store)] == ["Hand-off files: failing"]
        assert len(held) == 1
    rig.tick(rig.failures[-1].retry_at)
    assert [len(read(rig.file(f"schedules-he{he}.csv"))) for he in (11, 12)] == [1, 1]
    assert alarms(rig.store) == []


def test_a_write_that_wakes_after_it_was_given_up_is_dropped(rig):
    rig.under_way()
    before = rig.file("schedules-he10.csv").read_bytes()
    rig.add("2026-07-15 09:10", failing("2026-07-15 09:00", "2026-07-15 10:00"))
    with stalled(os, "fsync"):
        rig.tick()
        rig.store.runs.holds = lambda slot: True  # as during a later try
    assert (rig.file("schedules-he10.csv").read_bytes(), list(rig.file("").glob("*.part"))) == (before, [])
    rig.tick(rig.failures[-1].retry_at)
    assert read(rig.file("schedules-he10.csv"))[0]["capped"] == "yes"


@pytest.mark.parametrize("moment", ["listing", "reading", "storing", "filing"])
def test_a_stalled_inbox_is_reported_frees_the_store_and_rejects_nothing(rig, inbox, moment, monkeypatch):  # noqa: F811
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    begun = [True] * (moment in ("listing", "filing"))
    owner, name = (rig.store, "read") if moment == "reading" else (rig.store.database, "_lock")
    call = getattr(owner, name)

    def begin(*arguments, **options):
        if moment == "reading" or arguments[1].doing == "import":
            begun.append(True)
        return call(*arguments, **options)

    monkeypatch.setattr(owner, name, begin)
    with stalled(Path, "rename" if moment == "filing" else "stat", lambda path, *_: begun and inside(inbox)(path)):
        look(rig)
        assert "The folder does not answer" in rig.failures[-1].error
        assert headline(job_states(rig.store)) == "Inbox failing"
        assert rig.store.import_facts(offers("OTHER")).entry
    rig.clock.set(rig.failures[-1].retry_at)
    look(rig)
    assert (waiting(inbox), filed(inbox, "done"), filed(inbox, "rejected")) == ([], ["offers.csv", "result.txt"], [])
    assert sorted(row.resource for row in rig.store.load(DAY).offers) == ["OTHER", "OTHER", "UNIT"]
    assert rig.store.runs.claims() == []


def test_the_wait_is_told_of_and_a_stop_ends_it(rig, monkeypatch):
    monkeypatch.setattr(shares, "_UNSAID_SECONDS", 0)
    monkeypatch.setattr(runner, "_BRIEF_WAIT_SECONDS", 0)
    rig.under_way()
    rig.restart()
    root = folders_of(rig.store).handoff
    with stalled(Path, "read_bytes", inside(root), seconds=6000):
        rig.runner.start()
        wait_for(lambda: rig.failures)
        rig.runner.stop()
    assert [failure.error for failure in rig.failures] == [f"Waiting for the folder {root} to answer."]


def test_a_slow_folder_is_not_a_silent_one(tmp_path, monkeypatch):
    def look_at_many_files():
        for _ in range(30):
            time.sleep(0.05)
            shares.note_answer()
        return "done"

    monkeypatch.setattr(shares, "SILENT_FOLDER_SECONDS", 1)
    assert shares.Shares().ask(tmp_path, look_at_many_files) == "done"


@pytest.mark.linux_only("Windows has no leases")
def test_a_file_that_is_lent_to_its_sender_keeps_back_no_other(tmp_path):
    import fcntl

    for name in ("lent.csv", "free.csv"):
        (tmp_path / name).write_text("a")
    now, before = [0], signal.signal(signal.SIGIO, signal.SIG_IGN)
    arrivals = Arrivals(3, lambda: now[0])
    with (tmp_path / "lent.csv").open("r+") as lent:
        fcntl.fcntl(lent, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        arrivals.complete(tmp_path)
        now[0] = 3
        found = arrivals.complete(tmp_path)
    signal.signal(signal.SIGIO, before)
    assert [each.path.name for each in found] == ["free.csv"]
