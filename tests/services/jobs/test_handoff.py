import os
import re
from datetime import date
from xml.etree import ElementTree

import pytest

from models.hours import hours_of
from services.desk import Desk
from services.jobs import alarms, folders_of
from services.jobs.handoff import HandOff
from services.jobs.handoff_files import NAMESPACE, names_of
from services.store import Store
from tests.services.jobs.rig import Rig, failing, held_open, read


def switches(rig, name):
    root = ElementTree.parse(rig.file(name)).getroot()
    assert root.tag == f"{{{NAMESPACE}}}ScheduleSwitches"
    return root


def test_the_switch_list_says_the_same_as_xml_and_csv(rig):
    rig.under_way()
    rig.add("2026-07-15 09:10", failing("2026-07-15 10:00", "2026-07-15 11:00"))
    [run] = rig.tick("2026-07-15 09:40")
    [row], root = read(rig.file("switches-he11.csv")), switches(rig, "switches-he11.xml")
    when = {"day": "2026-07-15", "hour": "2026-07-15T10:00:00-04:00", "he": "11", "rules": "package-b"}
    assert root.attrib == when | {
        "run": str(run.id),
        "asOf": "2026-07-15T09:40:00-04:00",
        "late": "false",
        "count": "1",
    }
    move = {"resource": "UNIT", "switch": "capped"}
    assert root[0].attrib == move | {"fromSchedule": "99", "toSchedule": "1", "capped": "true"}
    assert row.items() >= (when | move | {"from_schedule": "99", "to_schedule": "1", "why": root[0][0].text}).items()
    assert "failed the real-time TPS test" in row["why"]
    rig.tick("2026-07-15 10:40")
    assert (read(rig.file("switches-he12.csv")), len(switches(rig, "switches-he12.xml"))) == ([], 0)


def test_a_name_stays_text(rig):
    name = '=1+1 <b>&"É\x01'
    rig.under_way(name=name)
    rig.add("2026-07-15 09:10", failing("2026-07-15 10:00", "2026-07-15 11:00", name))
    rig.tick("2026-07-15 09:40")
    assert read(rig.file("switches-he11.csv"))[0]["resource"] == f"'{name}"
    assert switches(rig, "switches-he11.xml")[0].get("resource") == name.replace("\x01", "\ufffd")


def test_every_hour_has_names_of_its_own():
    names = [names_of(hour)[0] for hour in hours_of(date(2026, 11, 1))]
    assert names[:4] == [f"schedules-he{he}.csv" for he in ("01", "02", "02x", "03")]
    assert len(set(names)) == 25


@pytest.mark.linux_only("Windows has no mode bits")
def test_files_and_folders_are_private(rig):
    rig.under_way()
    root = folders_of(rig.store).handoff
    assert {path.stat().st_mode & 0o777 for path in (root, *root.rglob("*"))} == {0o700, 0o600}


def test_a_crash_between_publishing_and_writing_is_healed_on_restart(rig, monkeypatch):
    rig.under_way()
    rig.add("2026-07-15 09:10", failing("2026-07-15 09:00", "2026-07-15 10:00"))

    def crash(*_, **__):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(HandOff, "write", crash)
        rig.tick()
    assert read(rig.file("schedules-he10.csv"))[0]["capped"] == "no"
    rig.restart()
    assert not rig.tick()
    assert read(rig.file("schedules-he10.csv"))[0]["capped"] == "yes"


def test_a_removed_file_comes_back_the_same_on_restart_or_on_request(rig):
    rig.under_way()
    path, other = rig.file("switches-he10.xml"), rig.file("schedules-day-ahead.csv")
    content, inode = path.read_bytes(), other.stat().st_ino
    path.unlink()
    rig.restart()
    rig.tick()
    assert (path.read_bytes(), other.stat().st_ino) == (content, inode)
    path.unlink()
    assert rig.runner.run_now("handoff").message.startswith("Wrote 3 files")
    assert path.read_bytes() == content


def test_one_file_in_the_way_keeps_back_no_other(rig):
    rig.under_way()
    rig.file("schedules-he11.csv").mkdir()
    rig.tick("2026-07-15 09:40")
    rig.tick("2026-07-15 10:40")
    assert "schedules-he11.csv" in rig.failures[-1].error
    assert rig.file("schedules-he12.csv").is_file()


def test_each_store_has_folders_of_its_own(tmp_path, home):
    found = []
    for db in (None, tmp_path / "a" / "site.db", tmp_path / "b" / "site.db"):
        with Store.open(db) as store:
            found.append(folders_of(store))
    assert found[0] == (home / "inbox", home / "handoff")
    assert len(set(found)) == 3
    assert all(home in folder.parents for folders in found for folder in folders)


def test_a_file_held_open_fails_alone_and_says_so(rig, monkeypatch):
    rig.under_way()
    rig.add("2026-07-15 09:10", failing("2026-07-15 09:00", "2026-07-15 10:00"))
    with held_open(monkeypatch, rig.file("schedules-he10.csv")):
        [run] = rig.tick()
    assert switches(rig, "switches-he10.xml").get("run") == str(run.id)
    assert re.search(r"schedules-he10.csv: [\w ]+\. It may be open in another program", rig.failures[0].error)
    assert [alarm.text.partition(".")[0] for alarm in alarms(rig.store)] == ["Hand-off files: failing"]
    rig.tick(rig.failures[-1].retry_at)
    assert read(rig.file("schedules-he10.csv"))[0]["run"] == str(run.id)


def test_what_a_killed_writer_left_is_removed(rig):
    rig.under_way()
    draft, theirs = rig.file(f".{'0' * 32}.part"), rig.file(".theirs.part")
    draft.touch()
    theirs.touch()
    rig.tick("2026-07-15 09:40")
    assert (draft.exists(), theirs.exists()) == (False, True)


@pytest.mark.linux_only("Windows has no mode bits")
def test_a_shared_folder_is_shared_throughout(rig, tmp_path):
    share = tmp_path / "share"
    (share / "2026-07-15").mkdir(mode=0o700, parents=True)  # as the first release left it
    if os.geteuid() == 0:
        os.chown(share, -1, 4242)
    share.chmod(0o770)
    Desk(rig.store).change_settings(handoff=str(share))
    rig.under_way()
    rig.tick("2026-07-15 11:00")
    found = {(path.is_dir(), path.stat().st_mode & 0o777, path.stat().st_gid) for path in share.rglob("*")}
    assert found == {(True, 0o770, share.stat().st_gid), (False, 0o660, share.stat().st_gid)}


def test_a_workstation_that_wakes_puts_no_old_file_over_a_newer_one(rig, db, clock, monkeypatch):
    rig.under_way()
    fsync = os.fsync

    def suspended(descriptor):
        monkeypatch.setattr(os, "fsync", fsync)
        with Store.open(db, clock=clock, workstation="desk-2") as store:
            other = Rig(store, clock)
            other.add("2026-07-15 09:50", failing("2026-07-15 10:00", "2026-07-15 11:00"))
            other.tick()

    monkeypatch.setattr(os, "fsync", suspended)
    clock.set("2026-07-15 09:40")
    rig.runner.tick()
    assert [row["capped"] for row in read(rig.file("schedules-he11.csv"))] == ["yes"]
    assert (len(switches(rig, "switches-he11.xml")), rig.failures) == (1, [])
