"""Days played through the real scheduler, against a replay from the files."""

from collections import defaultdict
from datetime import date

import pytest

from models.facts import Facts
from models.hours import HOUR, MINUTE, hour_ending, hours_of
from models.rule_sets import rule_set
from models.settings import settings_on
from services.desk import Desk
from services.intake import read_case, write_case
from services.jobs import Runner, TrainingClock, differences, folders_of, headline, job_states, published_tests
from services.jobs.handoff_files import names_of
from services.jobs.timetable import turns_of
from services.rules import decided_at, evaluate
from services.sample import sample_facts
from services.store import Store
from tests.places import case
from tests.services.jobs.rig import DAY, read, running, wait_for
from tests.stores import SetClock, at


def arrivals(facts, day, start):
    """The facts by the time at which each becomes known, and is imported: at the start, or within half an hour."""
    results, batches = settings_on(day).windows(day).results, defaultdict(Facts)
    for table, rows in facts.tables().items():
        for row in rows:
            if table == "commitments":
                time = decided_at(row, hours_of(day), results)
            else:
                time = next(filter(None, (getattr(row, f"{verb}_at", 0) for verb in ("submitted", "decided"))), 0)
            if time < hours_of(day).stop:
                getattr(batches[max(time + -time % (30 * MINUTE), start)], table).append(row)
    return batches


class Gated(Runner):
    """The clock leaps and the facts arrive between its jobs, so that no outcome hangs on which thread is quicker."""

    def __init__(self, store, failures):
        super().__init__(store, on_failure=failures.append, poll_seconds=0.02)
        self.gate = self._jobs_lock


def play(db, facts, day, rules, down):
    """Returns the store, open. Between the two times of `down` nothing runs, and then a new process would."""
    start = turns_of(day)[0].slot.due - 30 * MINUTE
    clock, failures, batches = SetClock(start), [], arrivals(facts, day, start)
    store = Store.open(db, clock=clock)
    if rules != store.rules().name:
        Desk(store).change_settings(rules=rules)
    runner = Gated(store, failures)
    runner.start()
    try:
        for time in sorted({*batches, *(turn.slot.due for turn in turns_of(day)), *down, hours_of(day).stop}):
            if time == down[0]:
                runner.stop()
                store.close()
                store = Store.open(db, clock=clock)
                runner = Gated(store, failures)
            with runner.gate:
                clock.set(time)
                if time in batches:
                    store.import_facts(batches[time])
                clock.set(time + 1)
            if time == down[1]:
                runner.start()
            if not down[0] <= time < down[1]:
                wait_for(lambda: failures or runner.caught_up_to == clock())  # noqa: B023
    finally:
        runner.stop()
    assert not failures
    return store


def check(store, facts, day, rules, down):
    replay, folder = evaluate(facts, day, rule_set(rules)), folders_of(store).handoff / day.isoformat()
    expected = {
        (name, hour_ending(status.hour)): (
            str(status.schedule or ""),
            "yes" if status.capped else "no",
            str((status.choice and status.choice.reference) or ""),
        )
        for name in replay.resources
        for status in replay.statuses(name)
    }
    runs = store.runs.find(day)
    hourly = [run for run in runs if run.job == "hourly"]
    handed = {
        (row["resource"], row["he"]): (row["schedule"], row["capped"], row["reference"])
        for run in hourly
        for row in read(folder / names_of(run.due + 20 * MINUTE)[0])
    }
    assert expected
    assert handed == expected
    selected = {row["resource"]: int(row["schedule"]) for row in read(folder / "schedules-day-ahead.csv")}
    assert selected == {name: choice.schedule for name in replay.resources if (choice := replay.selection(name))}
    assert [run.due for run in hourly] == [hour - 20 * MINUTE for hour in hours_of(day)]
    assert [run.job for run in runs if run.job != "refresh"][:3] == ["day-ahead", "rebid", "intraday"]
    timed = [run for run in runs if run.job != "refresh"]
    assert all(run.as_of == run.due for run in timed)
    assert [run.due for run in timed if run.late] == [run.due for run in timed if down[0] <= run.due < down[1]]
    assert any(run.late for run in timed)
    assert not store.runs.claims()
    return runs


@pytest.mark.parametrize(
    ("name", "day", "rules", "hours"),
    [
        ("day-capping", DAY, "imm", 24),
        ("desk-dual-fuel", DAY, "package-b", 24),
        ("desk-dual-fuel", DAY, "imm", 24),
        ("day-clock-change", date(2026, 3, 8), "package-b", 23),
        ("day-clock-change", date(2026, 11, 1), "status-quo", 25),
    ],
)
def test_a_day_with_a_restart_gives_the_hours_of_a_replay(db, name, day, rules, hours):
    facts = read_case(case(name)).facts
    down = [hours_of(day).start + offset * HOUR + 5 * MINUTE for offset in ((1, 4) if hours != 24 else (10, 14))]
    with play(db, facts, day, rules, down) as store:
        runs = check(store, facts, day, rules, down)
        assert sum(run.job == "hourly" for run in runs) == hours
        # Under imm those units run on their price offers, so the late approval finds no request and changes nothing.
        assert (name, rules) != ("desk-dual-fuel", "package-b") or "refresh" in {run.job for run in runs}
        checked = [run for run in runs if run.late or run.job != "hourly"]
        assert [differences(store, run) for run in checked] == [[]] * len(checked)
        assert store.verify().intact


def test_so_does_a_sample_day_with_computed_tests(any_db, tmp_path):
    write_case(sample_facts(30), tmp_path / "case")
    facts = read_case(tmp_path / "case").facts
    down = at("2026-07-15 11:15"), at("2026-07-15 15:05")
    with play(any_db, facts, DAY, "package-b", down) as store:
        runs = check(store, facts, DAY, "package-b", down)
        assert any(published_tests(store, run).rows for run in runs if run.job == "hourly")
        assert [differences(store, run) for run in runs[::7]] == [[]] * len(runs[::7])


def test_a_fast_training_clock_misses_nothing_and_is_not_late(db):
    real = [0.0]
    clock = TrainingClock(at("2026-07-14 22:00"), speed=18_000, paused=True, seconds=lambda: real[0])
    with Store.open(db, clock=clock) as store:
        store.import_facts(running())
        runner = Runner(store, poll_seconds=0.02)
        runner.start()
        try:
            wait_for(lambda: runner.caught_up_to)
            clock.resume()
            while clock() <= hours_of(DAY)[6]:
                real[0] += 0.5  # hours of the day pass between two ticks
                wait_for(lambda: runner.caught_up_to == clock())
            clock.pause()
            assert not any(state.needs_attention for state in job_states(store)), headline(job_states(store))
        finally:
            runner.stop()
        hourly = store.runs.find(DAY, "hourly")
        dues = [due for hour in hours_of(DAY) if (due := hour - 20 * MINUTE) <= clock()]
        assert [(run.as_of, run.late) for run in hourly] == [(due, False) for due in dues]
        assert not store.runs.find(job="refresh")
