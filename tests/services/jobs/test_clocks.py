"""Clocks that are wrong."""

import time

import pytest

from models.errors import BadInputError
from models.facts import Commitment, Facts
from services.desk import Desk
from services.jobs import alarms, clock_skew, differences, headline, job_states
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


@pytest.mark.parametrize("put_right_at", ["02:30", "14:00", "18:26"])
@pytest.mark.parametrize("jobs_ran_meanwhile", [True, False])
def test_an_outlook_that_was_published_before_its_time_takes_in_what_came_by_then(
    rig, put_right_at, jobs_ran_meanwhile
):
    def outlook():
        return {row["resource"] for row in read(rig.file("schedules-outlook.csv"))}

    def commit_day_ahead(time, name):
        row = Commitment(name, "DA", at("2026-07-15 01:00"), at("2026-07-15 05:00"), decided_at=at(time))
        rig.add(time, Facts(commitments=[row]))

    rig.add("2026-07-14 02:00", offers("FIRST") + offers("SECOND") + offers("LATE"))
    commit_day_ahead("2026-07-14 02:00", "FIRST")
    rig.tick("2026-07-14 18:31")
    commit_day_ahead(f"2026-07-14 {put_right_at}", "SECOND")
    *_, run = rig.tick(None if jobs_ran_meanwhile else "2026-07-14 18:33")
    assert (outlook(), run.job) == ({"FIRST", "SECOND"}, "refresh")
    assert not differences(rig.store, run)
    commit_day_ahead("2026-07-14 19:00", "LATE")
    rig.tick()
    assert outlook() == {"FIRST", "SECOND"}


def test_an_outlook_that_was_overtaken_to_no_effect_takes_in_nothing_after_its_time(rig):
    def commitment(name, decided_at):
        return Facts(
            commitments=[Commitment(name, "DA", at("2026-07-15 01:00"), at("2026-07-15 05:00"), at(decided_at))]
        )

    rig.add("2026-07-14 02:00", offers("FIRST") + offers("LATE") + commitment("FIRST", "2026-07-14 02:00"))
    rig.tick("2026-07-14 18:31")
    rig.add("2026-07-14 14:00", offers("OTHER"))
    rig.tick("2026-07-14 18:45")
    rig.add("2026-07-14 22:00", commitment("LATE", "2026-07-14 22:00"))
    rig.tick()
    assert {row["resource"] for row in read(rig.file("schedules-outlook.csv"))} == {"FIRST"}


def test_the_desk_names_what_a_fast_clock_has_dated_and_a_void_takes_it_out(rig):
    rig.add("2026-07-14 09:00", offers("FIRST"))
    rig.under_way("2026-07-15 10:00")
    desk = Desk(rig.store)
    rig.clock.set("2026-07-15 11:07")
    entry = desk.log_commitment("FIRST", at("2026-07-15 11:00"), None, reason="Load").entry
    rig.tick()
    rig.clock.set("2026-07-15 10:10")
    with pytest.raises(BadInputError, match=rf"no commitment.*audit entry {entry.id} \(FIRST\).*void it"):
        desk.log_release("FIRST", at("2026-07-15 11:00"))
    with pytest.raises(BadInputError) as unrelated:
        desk.log_release("NOPE")
    assert "clock" not in str(unrelated.value)
    desk.void(entry.id, "The clock was fast")
    rig.tick()
    assert committed(rig, 12) == ["UNIT"]
    with pytest.raises(BadInputError, match=r"released from at 15 Jul 11:00 EDT\.$"):
        desk.log_release("FIRST", at("2026-07-15 11:00"))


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
    assert "15 Jul 2027 09:00 EDT, 366 days ahead" in clock_skew(rig.store).text
    rig.store.import_facts(running())
    assert clock_skew(rig.store) is None


@pytest.mark.parametrize(("seconds", "said"), [(3600, "60 minutes ahead of"), (-300, "5 minutes behind"), (20, None)])
def test_the_clock_is_set_against_the_servers(postgresql, monkeypatch, seconds, said):
    monkeypatch.setattr("services.jobs.clocks.system_clock", lambda: int(time.time()) + seconds)
    with Store.open(postgresql) as store:
        skew = clock_skew(store)
    assert f"{said} the database server's" in skew.text if said else skew is None
