"""Nothing but SQLite may open a store's files: doing so drops the locks that keep its log alive."""

import os
from pathlib import Path

import pytest

from models.errors import BadInputError
from services.clearing.pglib import read_pglib
from services.exports import write_atomically
from services.intake import read_paths
from services.jobs.arrivals import Arrivals
from services.store import Store
from tests.services.store import children

PROCESSES = children.processes()


def import_file(store):
    with pytest.raises(BadInputError, match="is a database"):
        store.import_paths([store.path])


def import_companions(store):
    for ending in ("-wal", "-shm"):
        with pytest.raises(BadInputError, match="is a database"):
            read_paths([f"{store.path}{ending}"])


def import_folder(store):
    (store.path.parent / "resources.csv").write_text("resource\nA\n")
    reading = read_paths([store.path.parent])
    assert reading.facts.counts() == {"resources": 1}
    assert {fault.file for fault in reading.warnings if "is a database" in fault.message} == {
        "store",
        "store-shm",
        "store-wal",
    }


def import_link(store):
    os.link(store.path, link := store.path.with_name("offers.csv"))
    with pytest.raises(BadInputError, match="is a database"):
        read_paths([link])


def clear_file(store):
    with pytest.raises(BadInputError, match="is a database"):
        read_pglib(store.path)


def export_over(store):
    for ending in ("", "-wal"):
        with pytest.raises(BadInputError, match="is a database"):
            write_atomically(Path(f"{store.path}{ending}"), b"resource\n")


def watch_as_inbox(store):
    arrivals = Arrivals(settle=1, seconds=iter(range(2)).__next__)
    assert [len(arrivals.complete(store.path.parent)) for _ in range(2)] == [0, 3]


def entries_seen_by_another_process(db):
    start, results = PROCESSES.Barrier(1), PROCESSES.Queue()
    child = PROCESSES.Process(target=children.race, args=(Store.last_entry, db, start, results))
    child.start()
    entries = results.get(timeout=600)
    child.join()
    return entries


@pytest.mark.parametrize(
    "slip", [import_file, import_companions, import_folder, import_link, clear_file, export_over, watch_as_inbox]
)
def test_an_action_after_a_slip_with_the_stores_file_is_not_lost(slip, tmp_path):
    db = str(tmp_path / "store")  # with no ending, as a table may be named
    with Store.open(db, clock=children.CLOCK) as store:
        children.import_case(store)
        slip(store)
        assert entries_seen_by_another_process(db) == 2  # its last connection closes here
        children.approve(store)
        assert entries_seen_by_another_process(db) == 3
