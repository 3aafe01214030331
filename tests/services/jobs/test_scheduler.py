from collections import Counter
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

from services.clock import system_clock
from services.jobs import Runner, TrainingClock
from services.jobs.scheduler import start_scheduler
from services.jobs.timetable import TIMED_JOBS, next_turn
from services.store import Store
from tests.services.jobs.rig import failing, running, wait_for
from tests.stores import at


@contextmanager
def scheduled(clock):
    calls = Counter()
    work = {name: partial(calls.update, [name]) for name in ("take_turns", "sweep", "refresh", "inbox", "sum_up")}
    scheduler = start_scheduler(clock, **work, seconds=0.02)
    try:
        yield scheduler, calls
    finally:
        scheduler.shutdown()


def let_it_wake(calls):
    looks = calls["refresh"]
    wait_for(lambda: calls["refresh"] >= looks + 3)


def test_the_scheduler_knows_each_job_and_its_next_run():
    with scheduled(system_clock) as (scheduler, _):

        def agrees(job):
            return scheduler.get_job(job.name).next_run_time.timestamp() == next_turn(job.name, system_clock()).slot.due

        wait_for(lambda: all(map(agrees, TIMED_JOBS)))
        names = {job.id for job in scheduler.get_jobs()}
    assert names == {"day-ahead", "rebid", "intraday", "hourly", "sweep", "refresh", "inbox", "summaries"}


def test_the_triggers_follow_a_training_clock():
    clock = TrainingClock(at("2026-07-15 09:00"), paused=True, seconds=lambda: 0)
    with scheduled(clock) as (scheduler, calls):

        def seconds_to_go():
            let_it_wake(calls)
            time = scheduler.get_job("hourly").next_run_time
            return time and round((time - datetime.now(UTC)).total_seconds(), -1)

        assert seconds_to_go() is None
        clock.resume()
        assert seconds_to_go() == 2400
        clock.set_speed(60)
        assert seconds_to_go() == 40
        clock.set(at("2026-07-15 08:20"))
        assert (seconds_to_go(), calls["take_turns"], calls["sweep"]) == (20, 0, 0)
        clock.set(at("2026-07-15 08:40"))
        wait_for(lambda: calls["take_turns"] and calls["sweep"])
        assert (seconds_to_go(), calls["take_turns"], calls["sweep"]) == (60, 1, 1)
        assert not calls["sum_up"]
        clock.set(at("2026-07-16 00:45"))
        wait_for(lambda: calls["sum_up"])


def test_the_scheduler_goes_on_when_the_computers_clock_is_set_back():
    with scheduled(system_clock) as (scheduler, calls):
        scheduler.modify_job("refresh", next_run_time=datetime.now(UTC) + timedelta(hours=1))
        let_it_wake(calls)
        assert scheduler.get_job("refresh").next_run_time < datetime.now(UTC) + timedelta(minutes=1)


def test_a_turn_needs_no_sweep_and_nor_do_new_facts(db, monkeypatch):
    monkeypatch.setattr(Runner, "tick", lambda _: None)
    clock = TrainingClock(at("2026-07-15 09:10"), paused=True)
    with Store.open(db, clock=clock) as store:
        store.import_facts(running())
        runner = Runner(store, poll_seconds=0.02)
        runner.start()
        try:
            wait_for(lambda: runner.caught_up_to)
            clock.set(at("2026-07-15 09:40"))
            wait_for(lambda: store.runs.find(newest=1)[0].due == clock())
            store.import_facts(failing("2026-07-15 10:00", "2026-07-15 11:00"))
            wait_for(lambda: store.runs.find(job="refresh"))
        finally:
            runner.stop()
        assert [(run.job, run.late) for run in store.runs.find(newest=2)] == [("hourly", False), ("refresh", False)]
