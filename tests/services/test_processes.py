import multiprocessing
import os
import time
from datetime import timedelta

import pytest

from models.errors import CancelledError
from models.rule_sets import rule_set
from services import processes
from services.background.process import StoreProcess, Worker
from services.days import CaseDays
from services.processes import Child, ProcessEndedError, greet
from services.review.period import Period
from services.review.trends import statistics_in
from services.sample import SAMPLE_DAY, sample_facts
from services.store import Store


def say_and_leave(pipe):
    greet(pipe)
    pipe.send("last words")
    os._exit(3)


def never_greet(pipe):
    time.sleep(600)


@pytest.fixture
def broken_python(tmp_path, monkeypatch):
    """Each new process dies before it has taken over its end of the pipe."""
    (tmp_path / "sitecustomize.py").write_text("import os, sys\nif '--multiprocessing-fork' in sys.argv: os._exit(7)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def test_an_ended_process_is_heard_out_and_then_reported():
    child = Child("the test", say_and_leave)
    child.await_greeting(lambda: None)
    child.end(600)
    assert child.hear() == "last words"
    for talk in (child.hear, lambda: child.send("more")):
        with pytest.raises(
            ProcessEndedError, match=r"^The process for the test ended early\. Its exit status was 3\.$"
        ):
            talk()


def test_the_wait_for_a_greeting_can_be_cancelled_and_has_a_bound(monkeypatch):
    def cancel():
        raise CancelledError

    child = Child("the test", never_greet)
    with pytest.raises(CancelledError):
        child.await_greeting(cancel)
    monkeypatch.setattr(processes, "_START_SECONDS", 0)
    with pytest.raises(ProcessEndedError, match="did not load"):
        child.await_greeting(lambda: None)
    assert multiprocessing.active_children() == []


def test_a_large_case_is_not_sent_to_a_process_that_died_while_starting(broken_python):
    period = Period(CaseDays(sample_facts(60)), SAMPLE_DAY, SAMPLE_DAY + timedelta(days=1), rule_set(), cores=2)
    with pytest.raises(ProcessEndedError, match="exit status was 7"):
        statistics_in(period)
    assert multiprocessing.active_children() == []


def test_nor_is_a_large_call_and_the_next_call_starts_another(broken_python, tmp_path, monkeypatch):
    with Store.open(tmp_path / "s.db") as store:
        process = StoreProcess(store, Worker, "the test")
        with pytest.raises(ProcessEndedError, match="exit status was 7"):
            process.call(None, Worker.close, "x" * 1_000_000)
        monkeypatch.delenv("PYTHONPATH")
        assert process.call(None, Worker.close) is None
        process.close(600)
