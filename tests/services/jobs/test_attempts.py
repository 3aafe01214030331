"""Failures, outages, roles and other workstations."""

import threading
from unittest.mock import Mock

import pytest

from models.errors import CancelledError, OfferdeskError
from models.runs import Slot
from services.desk import Desk
from services.jobs import Runner, headline, job_states
from services.jobs.publisher import Publisher
from services.store import ConnectionLostError, NotAllowedError, Store
from tests.services.jobs.rig import DAY, Rig, failing, read, running
from tests.stores import at

HE_11 = Slot("hourly", DAY, at("2026-07-15 09:40"))


def state(store, job):
    return next(each for each in job_states(store) if each.job.name == job)


def break_turn(monkeypatch, slot):
    take_turn = Publisher.take_turn

    def broken(self, turn, manual=None):
        if turn.slot == slot and not manual:
            raise ZeroDivisionError("no relief")
        return take_turn(self, turn, manual)

    monkeypatch.setattr(Publisher, "take_turn", broken)


def test_a_failure_is_shown_retried_with_back_off_and_stops_no_later_job(rig, monkeypatch):
    rig.under_way()
    with monkeypatch.context() as patch:
        break_turn(patch, HE_11)
        for seconds in range(0, 600, 5):
            assert not rig.tick(HE_11.due + seconds)
        assert [failure.retry_at - HE_11.due for failure in rig.failures] == [15, 45, 105, 225, 465, 765]
        shown = state(rig.store, "hourly")
        assert shown.needs_attention
        assert "ZeroDivisionError: no relief" in shown.detail
        assert "6 tries" in shown.detail
        assert headline(job_states(rig.store)) == "Online test failing"
        assert [run.due for run in rig.tick("2026-07-15 10:40")] == [at("2026-07-15 10:40")]
    rig.restart()
    [run] = rig.tick("2026-07-15 10:46")
    assert (run.slot, run.as_of, run.late) == (HE_11, HE_11.due, True)
    assert headline(job_states(rig.store)) == "Jobs caught up"


def test_a_late_run_does_not_overwrite_a_newer_file(rig, monkeypatch):
    rig.under_way()
    with monkeypatch.context() as patch:
        break_turn(patch, HE_11)
        rig.tick(HE_11.due)
        rig.add("2026-07-15 09:45", failing("2026-07-15 10:00", "2026-07-15 11:00"))
        newer = rig.runner.run_now("hourly").run
    assert [run.slot for run in rig.tick("2026-07-15 09:46")] == [HE_11]
    assert [(row["run"], row["capped"]) for row in read(rig.file("schedules-he11.csv"))] == [(str(newer.id), "yes")]


def test_a_failed_refresh_is_recorded_and_tried_again(rig, monkeypatch):
    rig.under_way()
    rig.add("2026-07-15 09:10", failing("2026-07-15 09:00", "2026-07-15 10:00"))
    with monkeypatch.context() as patch:
        patch.setattr("services.jobs.results.Results.part", None)
        assert not rig.tick()
    assert state(rig.store, "refresh").condition == "failing"
    assert [run.job for run in rig.tick("2026-07-15 09:10:15")] == ["refresh"]
    assert not rig.store.runs.claims()


@pytest.mark.parametrize("calls", range(0, 48, 4))
def test_an_outage_at_any_point_loses_and_doubles_nothing(rig, monkeypatch, calls):
    rig.under_way()
    connect, left = rig.store.database.connect, [calls]

    def flaky():
        left[0] -= 1
        if left[0] < 0:
            raise ConnectionLostError("No connection.")
        return connect()

    with monkeypatch.context() as patch:
        patch.setattr(rig.store.database, "connect", flaky)
        rig.tick(HE_11.due)
        rig.tick()
        assert rig.runner.trouble == "No connection."
        assert [failure.error for failure in rig.failures if failure.job is None] == ["No connection."]
    rig.tick(HE_11.due + 20)
    assert rig.runner.trouble is None
    assert [run.slot for run in rig.store.runs.find() if run.as_of >= HE_11.due] == [HE_11]
    assert rig.file("switches-he11.xml").exists()
    assert not rig.store.runs.claims()


def test_a_listener_that_raises_fails_no_job(store, clock):
    clock.set("2026-07-14 11:00")
    store.import_facts(running())
    runner = Runner(store, on_run=lambda run: 1 / 0)
    runner.tick()
    assert (len(store.runs.find()), store.runs.claims(), runner.trouble) == (1, [], None)


def test_a_viewer_runs_nothing_and_is_told_why_until_granted_the_role(rig, db, clock):
    rig.add("2026-07-14 09:00", running())
    with Store.open(db, clock=clock, operator="guest") as store:
        guest = Rig(store, clock)
        assert not guest.tick("2026-07-14 11:05")
        assert "guest (viewer) lacks the market operations role" in guest.runner.trouble
        assert len(guest.failures) == 1
        assert headline(job_states(store)) == "Day-ahead selection overdue"
        with pytest.raises(NotAllowedError):
            guest.runner.run_now("day-ahead")
        Desk(rig.store).grant("guest", "operations")
        assert [run.operator for run in guest.tick()] == ["guest"]
        assert guest.runner.trouble is None


def test_another_workstation_takes_over_when_one_dies(any_store, any_db, clock):
    rig = Rig(any_store, clock)
    rig.under_way()
    clock.set(HE_11.due)
    with Store.open(any_db, clock=clock, workstation="desk-2") as other:
        other.runs.claim(HE_11)
    assert not rig.tick(HE_11.due + 100)
    assert state(any_store, "hourly").detail.startswith("Running on desk-2")
    clock.set(HE_11.due + 120)
    assert state(any_store, "hourly").condition == "overdue"
    assert [(run.slot, run.late) for run in rig.tick()] == [(HE_11, True)]


def test_two_workstations_publish_each_result_once(any_store, any_db, clock):
    first = Rig(any_store, clock)
    first.under_way()
    with Store.open(any_db, clock=clock, workstation="desk-2") as store:
        second = Rig(store, clock)
        assert len(second.tick(HE_11.due)) == 1
        assert not first.tick()
        first.add("2026-07-15 09:45", failing("2026-07-15 10:00", "2026-07-15 11:00"))
        assert len(first.tick()) == 1
        assert not second.tick("2026-07-15 09:46")


def test_a_folder_that_cannot_be_written_loses_no_run_and_heals(rig, tmp_path):
    share = tmp_path / "share"
    (share / "out").mkdir(parents=True)
    Desk(rig.store).change_settings(handoff=str(share / "out"))
    rig.under_way()
    share.rename(tmp_path / "unmounted")
    assert len(rig.tick(HE_11.due)) == 1
    assert not share.exists()
    assert str(share / "out") in state(rig.store, "handoff").detail
    with pytest.raises(OfferdeskError, match=r"Run \d+ is kept, but its hand-off files are not written"):
        rig.runner.run_now("hourly")
    (tmp_path / "unmounted").rename(share)
    assert not rig.tick(HE_11.due + 50)
    assert rig.file("switches-he11.xml").exists()
    assert headline(job_states(rig.store)) == "Jobs caught up"  # the selection was late


def test_stopping_during_a_retry_leaves_the_run_owed(rig, monkeypatch):
    rig.under_way()
    with monkeypatch.context() as patch:
        break_turn(patch, HE_11)
        rig.tick(HE_11.due)
        patch.setattr(Publisher, "take_turn", Mock(side_effect=CancelledError))
        assert not rig.tick("2026-07-15 11:05")
    rig.restart()
    assert rig.tick()[0].slot == HE_11


def test_a_runner_stopped_before_it_starts_stays_stopped(rig):
    threads = threading.active_count()
    rig.runner.stop()
    rig.runner.start()
    assert threading.active_count() <= threads
