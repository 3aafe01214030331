import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from services.store import Store
from tests.places import ROOT
from tests.services.store.rows import DAY, one_day

pytestmark = pytest.mark.linux_only("Windows cannot suspend a program from the keyboard")

IMPORTER = """
import signal, sys, threading
from services.store import Store
from services.suspension import suspended_only_between_writes
from services.waiting import watched
from tests.services.store.rows import one_day

def hold(share, step):
    if step == "Storing offers" and not held:
        held.append(print("holding", flush=True))
        input()

def write():
    store.import_facts(one_day(), progress=hold)

held = []
signal.signal(signal.SIGTSTP, signal.SIG_DFL)
with Store.open(sys.argv[1]) as store, suspended_only_between_writes(), watched(lambda why: print(why, flush=True)):
    if sys.argv[2] == "main":
        write()
    else:
        thread = threading.Thread(target=write)
        thread.start()
        thread.join()
    print("stored", flush=True)
    input()
"""


@contextmanager
def pressed_mid_write(db, thread):
    """In a group of its own, as a shell starts it: the system does not suspend an orphaned group."""
    words, pipes = [sys.executable, "-c", IMPORTER, db, thread], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words, cwd=ROOT, text=True, bufsize=1, process_group=0, **pipes) as importer:
        try:
            assert importer.stdout.readline() == "holding\n"
            importer.send_signal(signal.SIGTSTP)
            assert "will be suspended when this write is done" in importer.stdout.readline()
            yield importer
        finally:
            importer.kill()


@pytest.mark.parametrize("thread", ["main", "other"])
def test_ctrl_z_takes_effect_once_the_store_is_free(tmp_path, thread):
    with Store.open(tmp_path / "s.db") as store, pressed_mid_write(tmp_path / "s.db", thread) as importer:
        importer.stdin.write("\n")
        assert os.WSTOPSIG(os.waitpid(importer.pid, os.WUNTRACED)[1]) == signal.SIGTSTP
        assert store.days() == [DAY]
        assert store.import_facts(one_day(price=1.0)).entry
        importer.send_signal(signal.SIGCONT)
        assert importer.communicate("\n", timeout=600)[0] == "stored\n"


def test_it_is_not_suspended_after_it_has_been_continued(tmp_path):
    with pressed_mid_write(tmp_path / "s.db", "main") as importer:
        importer.send_signal(signal.SIGCONT)
        assert importer.communicate("\n\n", timeout=600)[0] == "stored\n"
    assert importer.returncode == 0


def test_nor_when_it_hears_of_both_signals_at_once():
    script = (
        "import signal; from services import suspension\n"
        "suspension._go_on(); suspension._TOGETHER_SECONDS = 600; suspension._suspend(signal.SIGTSTP, None)"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, process_group=0) as process:
        status = os.waitpid(process.pid, os.WUNTRACED)[1]
        process.kill()
    assert status == 0
