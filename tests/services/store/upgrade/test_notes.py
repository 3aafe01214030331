"""A store that release 0.1.0 wrote, from the worked cases shift-fuel, shift-timing and shift-resources under imm.

Its jobs ran until 12:10. The zip also has what that release made of each row, and the script that wrote it.
"""

import json
import shutil
import sys
from functools import partial
from pathlib import Path

import pytest

from console.cli import main
from models.facts import Commitment, Facts
from services.jobs import differences
from services.jobs.results import unpack
from services.shift.store_events import StoreEvents
from services.store import Store
from services.store.upgrade import notes
from tests.services.jobs.rig import DAY, Rig, read
from tests.stores import SetClock, at


@pytest.fixture
def old(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("shift-0.1.0.zip"), tmp_path)
    return tmp_path / "store.db"


def opened(db, time="2026-07-15 12:20"):
    return Store.open(db, create=False, clock=SetClock(time), operator="operator")


def named(store):
    return sorted(entry.summary.partition(":")[0] for entry in store.entries(action="upgrade") if entry.resource)


def test_exactly_the_rows_whose_outcome_changes_are_named_once(old):
    before = json.loads(old.with_name("outcomes.json").read_text(encoding="utf-8"))
    opened(old).close()
    with opened(old) as store:
        now = [each for day in store.days() for each in store.evaluate(day).judgements() if hasattr(each.row, "offer")]
        changed = [each.row for each in now if before.get(str(each.row.id), each.outcome) != each.outcome]
        places = sorted(f"{row.resource}, {row.day}, {row.file}, line {row.line}" for row in changed)
        assert [each.partition(" (")[0] for each in named(store)] == places
        assert "changes the outcome of 15, and may change that of 2 more" in store.entries()[-1].summary
        assert store.verify().intact
        events = StoreEvents(store).of_day(DAY, store.clock(), live=True)
        assert sum(event.kind == "desk" and event.is_open for event in events) == len(changed)


@pytest.mark.parametrize(("time", "resources"), [("2026-07-16 01:00", ["NIGHT"]), ("2026-07-17 01:00", [])])
def test_days_gone_by_are_not_named(old, time, resources):
    with opened(old, time) as store:
        assert [each.partition(",")[0] for each in named(store)] == resources


def test_notes_that_an_interruption_left_owed_come_at_the_next_opening(old, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(notes, "rejudged", lambda _: sys.exit())
        opened(old)
    with opened(old) as store:
        assert len(named(store)) == 17


def test_the_command_that_upgrades_says_so_and_verify_blames_the_earlier_rules(old, monkeypatch, capsys):
    monkeypatch.setattr(Store, "open", partial(Store.open, clock=SetClock("2026-07-15 12:20")))
    assert main(["jobs", "show", "7", "--format", "json", "--db", str(old)]) == 0
    shown, told = capsys.readouterr()
    assert {row["resource"]: row["schedule"] for row in json.loads(shown)}["BRIEF"] == 99
    assert "RELABEL, 2026-07-15, offers.csv, line" in told
    assert main(["jobs", "verify", "7", "--db", str(old)]) == 1
    said = capsys.readouterr().err
    assert said.startswith("Run 7 does not reproduce, but it was made under earlier rules, by Offerdesk 0.1.0.")
    assert "BRIEF differs in HE 13. Published: price. Now: cost 1" in said


def test_no_ended_hour_is_published_again_until_later_facts_change_it(old):
    with opened(old) as store:
        rig = Rig(store, store.clock)
        [refresh] = rig.tick()
        assert set(unpack(store.runs.result(refresh))) == {"selection", at("2026-07-15 12:00")}
        [number] = {int(row["run"]) for row in read(rig.file("schedules-he11.csv"))}
        assert number < refresh.id
        assert any(said.startswith("BRIEF differs in HE 11.") for said in differences(store, store.runs.get(number)))
        assert {run.job for run in rig.tick("2026-07-15 14:05")} == {"hourly"}
        release = Commitment("IDLE", "release", at("2026-07-15 11:00"), decided_at=at("2026-07-15 10:50"))
        rig.add("2026-07-15 14:10", Facts(commitments=[release]))
        [late] = [run for run in rig.tick() if run.day == refresh.day]
        assert min(unpack(store.runs.result(late))) == at("2026-07-15 11:00")
