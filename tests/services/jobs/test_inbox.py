import errno
import os
import shutil
from pathlib import Path
from unittest.mock import Mock

import pytest

from models.errors import BadInputError
from services.desk import Desk
from services.jobs import alarms, differences, folders_of, headline, job_states, published
from services.jobs.arrivals import Arrivals
from services.store import BusyError, Store, StoreError
from services.store.backups.copies import back_up
from tests.places import case
from tests.services.jobs.rig import DAY, Rig, held_open

RESOURCES = "resource\nUNIT\n"
OFFERS = "day,resource,schedule,mw1,price1\n2026-07-15,UNIT,99,100,{}\n"


@pytest.fixture
def inbox(rig):
    rig.clock.set("2026-07-14 09:00")
    rig.runner.look_in_inbox()
    return folders_of(rig.store).inbox


def look(rig):
    rig.runner.look_in_inbox()
    rig.runner.look_in_inbox()


def filed(inbox, outcome):
    return sorted(path.name for path in inbox.glob(f"{outcome}/*/*"))


def waiting(inbox):
    return sorted({path.name for path in inbox.iterdir()} - {"done", "rejected"})


def test_files_dropped_together_are_one_import(rig, inbox):
    shutil.copytree(case("desk-dual-fuel"), inbox, dirs_exist_ok=True)
    names = waiting(inbox)
    look(rig)
    assert (waiting(inbox), filed(inbox, "done")) == ([], sorted([*names, "result.txt"]))
    assert len(rig.store.entries(action="import")) == 1
    assert "Refused (R16" in next(inbox.glob("done/*/result.txt")).read_text(encoding="utf-8")
    [run] = rig.landed
    assert sorted(row["file"] for row in published(rig.store, run).records()) == names
    with pytest.raises(BadInputError, match="decides nothing"):
        differences(rig.store, run)


@pytest.mark.parametrize("form", ["folder", "zip"])
def test_a_whole_case_is_imported_and_then_run(rig, inbox, form):
    if form == "zip":
        shutil.make_archive(inbox / "day", "zip", case("day-capping"))
    else:
        shutil.copytree(case("day-capping"), inbox / "day")
    look(rig)
    assert (waiting(inbox), rig.store.days()) == ([], [DAY])
    assert [run.job for run in rig.tick("2026-07-14 11:00")] == ["day-ahead"]


def test_a_bad_file_is_rejected_with_its_place_and_keeps_out_no_other(rig, inbox):
    (inbox / "resources.csv").write_text(RESOURCES)
    (inbox / "offers.csv").write_text(OFFERS.format("dear"))
    look(rig)
    assert filed(inbox, "done") == ["resources.csv", "result.txt"]
    assert filed(inbox, "rejected") == ["offers.csv", "reason.txt"]
    assert "offers.csv, line 2, column price1" in next(inbox.glob("rejected/*/reason.txt")).read_text()
    assert rig.store.days() == []
    assert headline(job_states(rig.store)) == "Inbox file rejected"
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    look(rig)
    assert rig.store.days() == [DAY]
    assert headline(job_states(rig.store)) == "Jobs on time"


def test_a_folder_with_a_bad_file_is_rejected_whole(rig, inbox):
    (inbox / "day").mkdir()
    (inbox / "day" / "resources.csv").write_text(RESOURCES)
    (inbox / "day" / "offers.csv").write_text(OFFERS.format("dear"))
    look(rig)
    assert (filed(inbox, "rejected"), rig.store.resources()) == (["day", "reason.txt"], [])


def test_a_correction_dropped_with_its_original_stands(rig, inbox):
    for name, owner, time in (("resources b.csv", "Old", 100), ("resources a.csv", "New", 200)):
        (inbox / name).write_text(f"resource,owner\nUNIT,{owner}\n")
        os.utime(inbox / name, (time, time))
    look(rig)
    assert [row.owner for row in rig.store.resources()] == ["New"]


def test_the_same_name_again_overwrites_nothing(rig, inbox):
    for price in (30, 31, 31):
        (inbox / "offers.csv").write_text(OFFERS.format(price))
        look(rig)
    assert sorted(path.read_text() for path in inbox.glob("done/*/offers.csv")) == [
        OFFERS.format(price) for price in (30, 31, 31)
    ]
    assert (len(rig.landed), len(rig.store.entries(action="import"))) == (3, 2)


def test_a_file_named_as_the_reason_is_kept(rig, inbox):
    (inbox / "reason.txt").write_text("mine")
    look(rig)
    assert next(inbox.glob("rejected/*/reason.txt")).read_text() == "mine"
    assert filed(inbox, "rejected") == ["_reason.txt", "reason.txt"]


def test_unfinished_names_are_left_alone(rig, inbox):
    names = [".offers.csv", "offers.csv.crdownload", "offers.csv.part", "offers.TMP", "~$offers.xlsx"]
    for name in names:
        (inbox / name).write_text(OFFERS.format(30))
    (inbox / "day").mkdir()
    (inbox / "day" / "offers.csv.part").write_text(OFFERS.format(30))
    look(rig)
    assert (waiting(inbox), rig.landed) == (sorted([*names, "day"]), [])


def test_a_folder_that_stays_unfinished_is_told_of_and_keeps_back_no_other(rig, inbox):
    drop_case(inbox, "day", "UNIT")
    (inbox / "day" / "resources.csv~").touch()
    look(rig)
    assert "The folder day is not imported, since it holds the unfinished resources.csv~." in rig.failures[0].error
    drop_case(inbox, "later", "OTHER")
    look(rig)
    assert (waiting(inbox), headline(job_states(rig.store))) == (["day"], "Inbox failing")
    (inbox / "day" / "resources.csv~").unlink()
    look(rig)
    assert (waiting(inbox), rig.store.runs.claims()) == ([], [])


def test_a_folder_that_cannot_be_listed_is_rejected(rig, inbox, monkeypatch):
    def refusing(listing):
        def refuse(path):
            if Path(path).name == "private":
                raise PermissionError(errno.EACCES, "Permission denied", str(path))
            return listing(path)

        return refuse

    drop_case(inbox, "private", "UNIT")
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", refusing(os.scandir))
        patch.setattr(Path, "iterdir", refusing(Path.iterdir))
        look(rig)
    assert filed(inbox, "rejected") == ["private", "reason.txt"]
    assert "It cannot be opened: Permission denied." in alarms(rig.store)[0].text


def test_another_logins_folder_is_hidden_where_it_is(rig, inbox, monkeypatch):
    drop_case(inbox, "theirs", "UNIT")
    access = os.access
    monkeypatch.setattr(os, "access", lambda path, mode: path != inbox / "theirs" and access(path, mode))
    look(rig)
    look(rig)
    [hidden] = waiting(inbox)
    assert (inbox / hidden / "resources.csv").exists()
    assert f"stays in the inbox as {hidden}." in next(inbox.glob("done/*/result.txt")).read_text()
    assert ([run.summary for run in rig.landed], rig.failures) == (["Imported theirs."], [])


@pytest.mark.parametrize(("growing", "seconds"), [("large.csv", 15), ("case/large.csv", 3)])
def test_a_long_upload_keeps_a_complete_file_only_briefly(tmp_path, growing, seconds):
    now = [0]
    arrivals = Arrivals(3, lambda: now[0])
    (tmp_path / "case").mkdir()
    (tmp_path / "small.csv").write_text("a")
    while (tmp_path / growing).write_text("a" * (now[0] + 1)) and not (found := arrivals.complete(tmp_path)):
        now[0] += 1
    assert (now[0], [each.path.name for each in found]) == (seconds, ["small.csv"])


def test_a_file_is_complete_once_it_and_its_company_have_settled(tmp_path):
    now = [0]
    arrivals = Arrivals(3, lambda: now[0])

    def after(seconds):
        now[0] += seconds
        return [each.path.name for each in arrivals.complete(tmp_path)]

    (tmp_path / "small.csv").write_text("a")
    (tmp_path / "empty.csv").touch()
    assert after(0) == after(2) == []
    for size in range(1, 10):
        (tmp_path / "growing.csv").write_text("a" * size)
        assert after(1) == []
    assert sorted(after(3)) == ["growing.csv", "small.csv"]
    (tmp_path / "growing.csv").write_text("a")
    assert sorted(after(60)) == ["empty.csv", "small.csv"]


def test_a_file_that_grows_while_it_is_read_is_not_stored(rig, inbox, monkeypatch):
    (inbox / "offers.csv").write_text(OFFERS.format(3).strip())
    import_facts = rig.store.import_facts

    def finish_writing(*args, **options):
        (inbox / "offers.csv").write_text(OFFERS.format(30))
        return import_facts(*args, **options)

    with monkeypatch.context() as patch:
        patch.setattr(rig.store, "import_facts", finish_writing)
        look(rig)
    assert (rig.store.days(), waiting(inbox)) == ([], ["offers.csv"])
    look(rig)
    assert [row.offer.price for row in rig.store.load(DAY).offers] == [(30,)]


def test_a_store_outage_is_not_a_rejection(rig, inbox, monkeypatch):
    (inbox / "offers.csv").write_text(OFFERS.format(30))

    def busy(*_, **__):
        raise BusyError("The store is busy.")

    with monkeypatch.context() as patch:
        patch.setattr(rig.store, "import_facts", busy)
        look(rig)
    assert (waiting(inbox), filed(inbox, "rejected")) == (["offers.csv"], [])
    assert headline(job_states(rig.store)) == "Inbox failing"
    rig.clock.set(rig.failures[-1].retry_at)
    look(rig)
    assert (waiting(inbox), rig.store.days(), rig.store.runs.claims()) == ([], [DAY], [])


def test_a_file_needs_the_role_that_importing_it_would(rig, inbox, db):
    Desk(rig.store).grant("ops", "operations")
    shutil.copytree(case("day-capping"), inbox, dirs_exist_ok=True)
    with Store.open(db, clock=rig.clock, operator="guest") as store:
        look(Rig(store, rig.clock))
    assert len(waiting(inbox)) == 4
    with Store.open(db, clock=rig.clock, operator="ops") as store:
        look(Rig(store, rig.clock))
    assert filed(inbox, "rejected") == ["commitments.csv", "reason.txt"]
    assert "needs the dispatcher role" in next(inbox.glob("rejected/*/reason.txt")).read_text()


def test_run_now_waits_for_a_file_just_dropped(rig, inbox):
    assert rig.runner.run_now("inbox").run is None
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    run, message = rig.runner.run_now("inbox")
    assert (run.manual, message) == (True, "Imported offers.csv.")


def test_a_store_too_full_to_record_the_failure_is_told_of_once(rig, inbox, monkeypatch):
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    rig.tick()
    with monkeypatch.context() as patch:
        patch.setattr(rig.store.database, "writing", Mock(side_effect=StoreError("The disk is full.")))
        for _ in range(2):
            look(rig)
            rig.tick()
        assert [failure.error for failure in rig.failures] == [rig.runner.trouble] == ["The disk is full."]
    look(rig)
    assert (rig.runner.trouble, rig.store.days()) == (None, [DAY])


def test_an_inbox_never_holds_the_store(rig, clock, tmp_path):
    with pytest.raises(BadInputError, match="holds the store"):
        Desk(rig.store).change_settings(inbox=rig.store.path.parent)
    Desk(rig.store).change_settings(inbox=tmp_path / "drop")
    back_up(rig.store, tmp_path / "drop" / "moved.db")
    with Store.open(tmp_path / "drop" / "moved.db", clock=clock) as moved:
        there = Rig(moved, clock)
        look(there)
        assert "holds the store" in str(there.failures[0])
        assert moved.path.exists()
        assert not filed(tmp_path / "drop", "rejected")


def drop_case(inbox, name, resource):
    (inbox / name).mkdir()
    (inbox / name / "resources.csv").write_text(f"resource\n{resource}\n")


def test_a_file_held_open_keeps_back_no_other_and_is_stored_once(rig, inbox, monkeypatch):
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    drop_case(inbox, "with it", "UNIT")
    with held_open(monkeypatch, inbox / "offers.csv"):
        look(rig)
        assert "offers.csv is stored, and cannot be moved to done" in rig.failures[0].error
        assert "may be open in another program" in rig.failures[0].error
        drop_case(inbox, "later", "OTHER")
        look(rig)
        assert waiting(inbox) == ["offers.csv"]
    rig.clock.set(rig.failures[-1].retry_at)
    look(rig)
    assert (waiting(inbox), len(rig.store.entries(action="import")), rig.store.runs.claims()) == ([], 3, [])
    assert next(inbox.glob("done/*/offers.csv")).with_name("result.txt").read_text().startswith("Imported 1 offer")


def test_a_file_too_large_for_memory_is_rejected_alone(rig, inbox, monkeypatch):
    read = rig.store.read

    def run_out(paths, progress):
        if any(path.name == "offers.csv" for path in paths):
            raise MemoryError
        return read(paths, progress)

    monkeypatch.setattr(rig.store, "read", run_out)
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    (inbox / "resources.csv").write_text(RESOURCES)
    look(rig)
    assert (filed(inbox, "done"), rig.failures) == (["resources.csv", "result.txt"], [])
    [alarm] = alarms(rig.store)
    assert "rejected offers.csv" in alarm.text
    assert "too large for the memory" in alarm.text


def test_a_file_that_gets_the_process_killed_stops_keeping_others_back(rig, inbox, monkeypatch):
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    (inbox / "resources.csv").write_text(RESOURCES)
    read = rig.store.read

    def killed(paths, progress):
        if any(path.name == "offers.csv" for path in paths):
            raise SystemExit
        return read(paths, progress)

    monkeypatch.setattr(rig.store, "read", killed)
    for minute in (10, 20, 30):
        rig.clock.set(f"2026-07-14 09:{minute}")
        rig.restart()
        with pytest.raises(SystemExit):
            look(rig)
    assert waiting(inbox) == ["offers.csv"]


@pytest.mark.parametrize("restarted", [False, True])
def test_a_result_that_could_not_be_written_at_first_still_says_what_was_stored(rig, inbox, monkeypatch, restarted):
    (inbox / "offers.csv").write_text(OFFERS.format(30))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left on device")))
        look(rig)
    if restarted:
        rig.restart()
    rig.clock.set(rig.failures[-1].retry_at)
    look(rig)
    assert "Imported 1 offer" in next(inbox.glob("done/*/result.txt")).read_text()
