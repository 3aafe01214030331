import gc
import weakref

import pytest
from PySide6.QtCore import QTimer

from services import collector as module
from services.collector import Sweeper


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture
def sweeper(qapp):
    sweeper, timer = Sweeper(), QTimer(interval=1)
    timer.timeout.connect(lambda: sweeper.sweep(idle=True))
    timer.start()
    yield sweeper
    timer.stop()
    sweeper.stop()


def test_cycles_wait_for_the_windows_thread(sweeper, qtbot):
    cycles = [weakref.ref(Cycle()) for _ in range(2000)]
    assert all(cycle() for cycle in cycles)
    qtbot.waitUntil(lambda: not any(cycle() for cycle in cycles))


def test_a_cycle_frozen_with_the_records_is_freed_once_memory_has_grown(sweeper, qtbot, monkeypatch):
    blocks = [1000]
    monkeypatch.setattr(module, "_LOOK_SECONDS", 0)
    monkeypatch.setattr(module.sys, "getallocatedblocks", lambda: blocks[0])
    cycle = weakref.ref(Cycle())
    gc.freeze()
    qtbot.waitUntil(lambda: sweeper._blocks == 1000)
    blocks[0] = 1400
    qtbot.wait(20)
    assert cycle()
    blocks[0] = 1600
    qtbot.waitUntil(lambda: cycle() is None)


def test_the_collector_is_given_back(sweeper):
    assert not gc.isenabled()
    sweeper.stop()
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, 0)
