import multiprocessing
import os
import signal
import time

import pytest

from models.errors import CancelledError, Fault, UnreadableError
from models.hours import HOUR
from services.background import jobs
from services.background.jobs import JobsProcess
from services.background.process import StoreProcess, Worker
from services.intake import parse_time
from services.jobs import TrainingClock
from services.store import Store
from tests.places import case
from tests.services.jobs.rig import offers

FAULT = Fault("offers.csv", 3, "mw1", "It is not a number.")


class Chores(Worker):
    def who_and_when(self):
        return self.store.operator, self.store.clock()

    def fail(self):
        raise UnreadableError([FAULT])

    def think(self, seconds):
        time.sleep(seconds)

    def chatter_while_storing(self):
        def chatter(share, step):
            for _ in range(3):
                self.progress(share, "Chatter " * 100_000)
                time.sleep(0.1)

        self.store.import_facts(offers("LATE"), progress=chatter)

    def go_on(self):
        while True:
            self.progress(0.5, "Going on")
            time.sleep(0.01)


@pytest.fixture
def store(tmp_path):
    clock = TrainingClock(parse_time("2026-06-01 00:00"), paused=True)
    with Store.open(tmp_path / "s.db", clock=clock, operator="jdoe") as store:
        store.import_paths([case("desk-dual-fuel")])
        clock.set(parse_time("2026-07-15 00:41"))
        yield store


def wait_for(done):
    deadline = time.monotonic() + 90
    while not done():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_it_keeps_the_operator_the_clock_and_errors_and_can_be_cancelled(store):
    def cancel(share, step):
        if step == "Going on":
            raise CancelledError

    process = StoreProcess(store, Chores, "the chores")
    assert process.call(None, Chores.who_and_when) == ("jdoe", store.clock())
    store.clock.set(store.clock() - HOUR)
    assert process.call(None, Chores.who_and_when) == ("jdoe", store.clock())
    with pytest.raises(UnreadableError) as raised:
        process.call(None, Chores.fail)
    assert raised.value.faults == (FAULT,)
    with pytest.raises(CancelledError):
        process.call(cancel, Chores.go_on)
    process.close(30)
    assert multiprocessing.active_children() == []


def test_the_jobs_go_on_after_their_process_is_killed(store, monkeypatch):
    monkeypatch.setattr(jobs, "_RETRY_SECONDS", 0.5)
    runner = JobsProcess(store)
    runner.start()
    try:
        wait_for(lambda: runner.caught_up_to == store.clock())
        (child,) = multiprocessing.active_children()
        child.kill()
        wait_for(lambda: "ended early" in (runner.trouble or ""))
        store.clock.set(store.clock() + HOUR)
        wait_for(lambda: runner.caught_up_to == store.clock())
        assert (runner.trouble, store.runs.find(job="hourly")[-1].due) == (None, parse_time("2026-07-15 01:40"))
        assert runner.run_now("hourly").run.manual
    finally:
        runner.stop()
    assert multiprocessing.active_children() == []


@pytest.mark.linux_only("It stops a process")
def test_a_jobs_process_that_is_stopped_is_told_of_and_replaced(store, monkeypatch):
    monkeypatch.setattr(jobs, "_RETRY_SECONDS", 0.5)
    runner = JobsProcess(store)
    runner.start()
    try:
        wait_for(lambda: runner.caught_up_to == store.clock())
        with monkeypatch.context() as patch:
            patch.setattr("services.background.process._UNSAID_SECONDS", 0.2)
            os.kill(multiprocessing.active_children()[0].pid, signal.SIGSTOP)
            wait_for(lambda: runner.waiting == "Waiting for the process for the jobs to answer.")
            patch.setattr("services.background.process.SILENT_PROCESS_SECONDS", 0.2)
            wait_for(lambda: "did not answer, and has been ended" in (runner.waiting or ""))
        wait_for(lambda: runner.trouble is None and runner.waiting is None)
    finally:
        runner.stop()
    assert multiprocessing.active_children() == []


def test_work_that_reports_nothing_is_not_silence_and_a_parent_that_hears_nothing_holds_up_no_write(store, monkeypatch):
    def stop_listening(share, step):
        if step.startswith("Chatter"):
            wait_for(lambda: store.last_entry() > before)

    process, before = StoreProcess(store, Chores, "the chores"), store.last_entry()
    process.call(stop_listening, Chores.chatter_while_storing)
    assert store.entries()[-1].action == "import"
    monkeypatch.setattr("services.background.process.SILENT_PROCESS_SECONDS", 3)
    assert process.call(None, Chores.think, 3.5) is None
    process.close(30)
