"""What is due, what is missed, and what is published again."""

import gc
from datetime import date, timedelta

import pytest

from models.errors import BadInputError
from models.facts import Commitment, Facts
from models.hours import HOUR, hours_of
from services.desk import Desk
from services.jobs import changes, differences, headline, job_states, published, published_tests
from services.jobs.timetable import next_turn
from services.store import Follower
from tests.places import case
from tests.services.jobs.rig import DAY, failing, offers, read, running
from tests.stores import at


def jobs(runs):
    return [(run.job, run.late) for run in runs]


def changed(rig, run):
    return [row[0:1] + row[2:6] for row in changes(rig.store, run).rows]


def test_the_timetable_follows_the_clock_changes():
    assert next_turn("hourly", at("2026-07-14 23:00")).slot[1:3] == (DAY, at("2026-07-14 23:40"))
    assert next_turn("hourly", at("2026-03-08 01:40")).slot.due == at("2026-03-08 03:40")
    assert next_turn("hourly", at("2026-11-01 01:40")).slot.due == at("2026-11-01 01:40") + HOUR
    assert next_turn("day-ahead", at("2026-10-31 11:00")).slot[1:3] == (date(2026, 11, 2), at("2026-11-01 11:00"))
    assert next_turn("inbox", at("2026-07-14 23:00")) is None


def test_a_job_runs_when_due_and_only_once(rig):
    rig.add("2026-07-14 09:00", running())
    assert not rig.tick("2026-07-14 10:59:59")
    assert jobs(rig.tick("2026-07-14 11:00")) == [("day-ahead", False)]
    rig.restart()
    assert not rig.tick("2026-07-14 11:05")


def test_an_empty_store_and_old_history_run_nothing(rig):
    assert not rig.tick("2026-07-20 09:00")
    rig.add("2026-07-20 10:00", running())
    assert not rig.tick("2026-07-23 12:00")
    assert headline(job_states(rig.store)) == "Jobs idle"


def test_days_imported_after_they_were_due_were_not_missed(rig):
    rig.tick("2026-07-13 09:00")
    rig.add("2026-07-18 09:00", running())
    assert not rig.tick()


def test_a_first_start_runs_only_what_can_still_be_acted_on(rig):
    rig.add("2026-07-14 09:00", running())
    runs = rig.tick("2026-07-15 09:40")
    assert jobs(runs) == [("day-ahead", True), ("hourly", True), ("hourly", False)]
    assert [run.as_of for run in runs] == [at("2026-07-14 11:00"), at("2026-07-15 08:40"), at("2026-07-15 09:40")]


def test_offers_that_come_after_the_close_are_selected_at_once(rig):
    rig.tick("2026-07-14 09:00")
    assert not rig.tick("2026-07-14 11:10")
    rig.add("2026-07-14 11:30", offers())
    assert jobs(rig.tick()) == [("day-ahead", True)]


def test_a_day_without_commitments_has_no_hourly_runs_until_it_gets_one(rig):
    rig.add("2026-07-14 09:00", offers())
    rig.tick()
    assert {run.job for run in rig.tick("2026-07-15 09:45")} == {"day-ahead", "rebid", "intraday"}
    start = Commitment("UNIT", "RT", at("2026-07-15 10:00"), at("2026-07-15 12:00"), at("2026-07-15 09:50"))
    rig.add("2026-07-15 09:50", Facts(commitments=[start]))
    assert [run.summary for run in rig.tick()] == ["New results for HE 11. HE 11: 1 committed, 0 capped, 0 switches."]
    assert jobs(rig.tick("2026-07-15 10:40")) == [("hourly", False)]


def test_a_missed_run_sees_only_what_was_known_and_a_refresh_adds_the_rest(rig):
    rig.under_way()
    rig.add("2026-07-15 11:10", failing("2026-07-15 10:00", "2026-07-15 11:00"))
    first, second, refresh = (run for run in rig.tick() if run.day == DAY)
    assert jobs([first, second, refresh]) == [("hourly", True), ("hourly", True), ("refresh", False)]
    assert published(rig.store, first).records()[0]["capped"] is False
    assert refresh.summary == "New results for HE 11–12."
    assert changed(rig, refresh) == [("UNIT", he, "Capped", "price", "cost 1, capped") for he in ("11", "12")]
    assert differences(rig.store, first) == differences(rig.store, refresh) == []


def test_facts_that_change_nothing_published_make_no_run(rig):
    rig.under_way()
    rig.add("2026-07-15 09:10", failing("2026-07-15 10:00", "2026-07-15 11:00"))
    assert not rig.tick()
    [hourly] = rig.tick("2026-07-15 09:40")
    assert changed(rig, hourly) == [("UNIT", "11", "Capped", "price", "cost 1, capped")]


def test_a_stored_fact_refreshes_when_its_time_comes(rig):
    rig.under_way()
    release = Commitment("UNIT", "release", at("2026-07-15 10:00"), decided_at=at("2026-07-15 09:52"))
    rig.add("2026-07-15 09:10", Facts(commitments=[release]))
    rig.tick("2026-07-15 09:40")
    assert not rig.tick("2026-07-15 09:51")
    [refresh] = rig.tick("2026-07-15 09:52")
    assert changed(rig, refresh) == [("UNIT", "11", "No longer committed", "price", None)]
    assert read(rig.file("schedules-he11.csv")) == []


def test_a_late_day_ahead_result_publishes_the_selection_again(rig):
    rig.under_way("2026-07-14 11:00")
    rig.add("2026-07-14 11:02", failing("2026-07-15 10:00", "2026-07-15 11:00", market="DA"))
    [refresh] = rig.tick()
    assert changed(rig, refresh) == [("UNIT", None, "Capped", "price", "cost 1, capped")]
    assert read(rig.file("schedules-day-ahead.csv"))[0]["schedule"] == "1"
    assert published(rig.store, rig.landed[0]).records()[0]["schedule"] == 99


def test_late_data_refreshes_a_day_that_has_ended(rig):
    rig.under_way("2026-07-15 21:00")
    rig.tick("2026-07-18 09:00")
    rig.add("2026-07-18 10:00", failing("2026-07-15 22:00", "2026-07-15 23:00"))
    rig.restart()
    assert [(run.day, run.summary) for run in rig.tick()] == [(DAY, "New results for HE 23–24.")]


def test_a_change_of_rule_set_leaves_ended_hours_alone(rig):
    rig.add("2026-07-14 09:00", running() + failing("2026-07-15 05:00", "2026-07-15 06:00"))
    rig.tick("2026-07-15 07:00")
    rig.tick("2026-07-15 09:10")
    Desk(rig.store).change_settings(rules="imm")
    [refresh] = rig.tick()
    assert {row["he"] for row in published(rig.store, refresh).records()} == {"10"}
    assert differences(rig.store, rig.landed[1]) == []


def test_the_first_hour_switches_from_the_day_before(rig):
    overnight = Commitment("UNIT", "RT", at("2026-07-15 20:00"), at("2026-07-16 03:00"), at("2026-07-15 19:00"))
    rig.add("2026-07-14 09:00", offers() + Facts(commitments=[overnight]))
    rig.add("2026-07-15 19:00", failing("2026-07-15 22:00", "2026-07-15 23:00"))
    run = rig.tick("2026-07-15 23:40")[-1]
    assert (run.job, run.day) == ("hourly", date(2026, 7, 16))
    [switch] = read(rig.file("switches-he01.csv", run.day))
    assert (switch["switch"], switch["from_schedule"], switch["to_schedule"]) == ("uncapped", "1", "99")
    assert differences(rig.store, run) == []


def test_a_clock_set_back_publishes_nothing_older(rig):
    rig.under_way()
    rig.add("2026-07-15 09:30", failing("2026-07-15 09:00", "2026-07-15 10:00"))
    rig.tick()
    assert not rig.tick("2026-07-15 09:10")
    assert read(rig.file("schedules-he10.csv"))[0]["capped"] == "yes"


def test_catching_up_stops_at_a_week_and_lets_old_days_go(rig):
    days = [DAY + timedelta(days=offset) for offset in range(10)]
    for day in (days[0], days[5], days[9]):
        rig.add("2026-07-14 09:00", offers(day=day))
    rig.tick()
    runs = rig.tick(hours_of(days[-1]).start)
    assert [run.day for run in runs if run.job == "day-ahead"] == [days[5], days[6], days[9]]
    assert [run.due for run in runs] == sorted(run.due for run in runs)
    gc.collect()
    kept = [each for each in gc.get_objects() if isinstance(each, Follower) and each._others is rig.store._followers]
    assert 0 < len(kept) <= 3


def test_a_run_keeps_its_tests(rig):
    rig.clock.set("2026-07-14 09:00")
    rig.store.import_paths([case("select-tps")])
    [run] = rig.tick("2026-07-14 11:00")
    tests = rig.store.evaluate(DAY).tests()
    expected = {
        (test.need.constraint, score.supplier, score.supply_mw, score.score, score.failed)
        for test in tests
        if test.need.market == "DA"
        for score in test.scores
    }
    kept = published_tests(rig.store, run).records()
    assert {
        (r["constraint"], r["supplier"], r["supply_mw"], r["score"], r["result"] == "fail") for r in kept
    } == expected
    assert {row["result"] for row in kept} == {"pass", "fail"}


def test_a_run_that_would_now_come_out_otherwise_is_found(rig, monkeypatch):
    rig.under_way()
    monkeypatch.setattr("services.jobs.results.why_status", lambda *_: "Otherwise.")
    assert differences(rig.store, rig.landed[-1]) == ["Only the reason differs in HE 10 for UNIT."]


def test_run_now_stands_beside_the_timed_run(rig):
    rig.under_way()
    rig.clock.set("2026-07-15 09:10")
    runs = [rig.runner.run_now("hourly").run for _ in range(2)]
    assert [(run.manual, run.late, run.sequence, run.as_of) for run in runs] == [
        (True, False, number, at("2026-07-15 09:10")) for number in (1, 2)
    ]
    assert changed(rig, runs[1]) == []
    assert read(rig.file("schedules-he10.csv"))[0]["run"] == str(runs[1].id)
    assert rig.runner.run_now("refresh") == (None, "Nothing has changed since the last run.")
    assert rig.runner.run_now("day-ahead", date(2026, 8, 1)) == (None, "There is nothing to decide for 2026-08-01.")
    with pytest.raises(BadInputError, match="no job 'daily'"):
        rig.runner.run_now("daily")
    assert not rig.store.runs.claims()


def test_a_selection_made_early_gives_way_to_the_one_at_the_close(rig):
    rig.add("2026-07-14 09:00", offers())
    assert rig.runner.run_now("day-ahead").run.day == DAY
    [timed] = rig.tick("2026-07-14 11:00")
    assert read(rig.file("schedules-day-ahead.csv"))[0]["run"] == str(timed.id)


def test_a_day_of_history_is_published_on_request(rig):
    rig.add("2026-12-01 12:00", running())
    assert rig.runner.run_now("refresh", DAY).message == "New results for the day-ahead selection and HE 1–24."
    assert rig.file("switches-he24.xml").exists()


def test_the_clearing_engines_choice_is_published_when_its_time_comes(rig):
    Desk(rig.store).change_settings(rules="status-quo")
    cleared = Commitment("UNIT", "DA", at("2026-07-15 06:00"), at("2026-07-15 12:00"), schedule=99)
    facts = offers() + failing("2026-07-15 10:00", "2026-07-15 11:00", market="DA") + Facts(commitments=[cleared])
    rig.add("2026-07-14 09:00", facts)
    rig.tick("2026-07-14 11:00")
    assert not rig.tick("2026-07-14 13:29")
    [refresh] = rig.tick("2026-07-14 13:30")
    assert changed(rig, refresh) == [("UNIT", None, "No longer capped", "cost 1, capped", "price, failed TPS")]
