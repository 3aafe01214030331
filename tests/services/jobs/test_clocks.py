"""Clocks that are wrong."""

import time

import pytest

from models.facts import Commitment, Facts
from services.jobs import alarms, clock_skew, headline, job_states
from services.store import Store
from tests.services.jobs.rig import Rig, failing, offers, read, running
from tests.stores import SetClock, at


def commit(rig, time, name):
    start = Commitment(name, "RT", at("2026-07-15 11:00"), at("2026-07-15 15:00"), decided_at=at(time))
    rig.add(time, Facts(commitments=[start]))
    return rig.tick()


def committed(rig, he):
    return [row["resource"] for row in read(rig.file(f"schedules-he{he}.csv"))]


def test_a_clock_that_was_fast_leaves_no_file_stale_and_is_shown_until_its_time_comes(rig):
    rig.add("2026-07-14 09:00", offers("FIRST") + offers("SECOND"))
    rig.under_way("2026-07-15 10:00")
    commit(rig, "2026-07-15 11:07", "FIRST")
    commit(rig, "2026-07-15 10:10", "SECOND")
    assert committed(rig, 12) == ["FIRST", "SECOND", "UNIT"]
    [told] = rig.failures
    assert "57 minutes ahead of this clock" in told.error
    assert headline(job_states(rig.store)) == "Clocks disagree"
    assert [alarm.kind for alarm in alarms(rig.store)] == ["clock"]
    asked = rig.runner.run_now("hourly").run
    assert read(rig.file("schedules-he11.csv"))[0]["run"] == str(asked.id)
    assert not rig.tick("2026-07-15 11:07")
    assert alarms(rig.store) == []


def test_a_slow_workstation_and_a_right_one_do_not_undo_each_other(rig, db):
    rig.under_way()
    with Store.open(db, clock=(behind := SetClock("2026-07-15 08:45")), workstation="slow") as store:
        slow = Rig(store, behind)
        rig.add("2026-07-15 09:05", failing("2026-07-15 09:00", "2026-07-15 10:00"))
        assert [run.job for run in slow.tick() + rig.tick() + slow.tick() + rig.tick()].count("refresh") == 1
        assert "20 minutes ahead" in clock_skew(store).text
    assert read(rig.file("schedules-he10.csv"))[0]["capped"] == "yes"


def test_a_slip_of_a_year_is_shown_only_until_work_goes_on(rig):
    rig.add("2027-07-15 09:00", offers("OTHER"))
    rig.clock.set("2026-07-14 09:00")
    assert "366 days ahead" in clock_skew(rig.store).text
    rig.store.import_facts(running())
    assert clock_skew(rig.store) is None


@pytest.mark.parametrize(("seconds", "said"), [(3600, "60 minutes ahead of"), (-300, "5 minutes behind"), (20, None)])
def test_the_clock_is_set_against_the_servers(postgresql, monkeypatch, seconds, said):
    monkeypatch.setattr("services.jobs.clocks.system_clock", lambda: int(time.time()) + seconds)
    with Store.open(postgresql) as store:
        skew = clock_skew(store)
    assert f"{said} the database server's" in skew.text if said else skew is None
