"""The real window on a real store.

def test_something(open_window):
    window = open_window("desk-dual-fuel", now="2026-07-15 09:40")
    screen = window.open_screen("approvals")
    window.settle()                     # the session and every task have answered
    window.clock.set("2026-07-15 10:05")
    window.settle()
"""

import gc
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from console.shell.window import ConsoleWindow
from console.state import tasks
from console.state.session import Session
from models.facts import Facts
from models.hours import HOUR, hours_of
from services.collector import Sweeper
from services.intake import parse_time, read_paths
from services.store import Store
from tests.console.seat import Operator
from tests.places import case
from tests.stores import postgresql

__all__ = ["postgresql"]

SWEEPER = pytest.StashKey()


class HandClock:
    """Stands still until it is set."""

    def __init__(self, now):
        self.set(now)

    def set(self, now):
        self.now = parse_time(now) if isinstance(now, str) else now

    def __call__(self):
        return self.now


@cache
def blank_store(created_at):
    """Copying a store is quicker than creating one."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "blank.db"
        Store.open(path, clock=lambda: created_at, operator="jdoe").close()
        return path.read_bytes()


def collect_after(module):
    """Qt objects must be freed on this thread, not by whichever worker of a later test next runs the collector.

    A full collection takes as long as most tests, so a sweeper keeps the collector here until the module is done.
    """

    def collect():
        sweeper = module.stash[SWEEPER]
        del module.stash[SWEEPER]
        sweeper.stop()
        gc.collect()

    if SWEEPER not in module.stash:
        module.stash[SWEEPER] = Sweeper()
        module.addfinalizer(collect)


@pytest.fixture
def open_window(qtbot, tmp_path, request, monkeypatch):
    """`source` is a worked case's name, a path, Facts, or None for an empty store. It is stored well before its day,
    so each row counts from its own time. `now` is noon of the first day unless given. The store's creator is `jdoe`,
    who holds every role; another `operator` is a viewer. `db` opens a store that an earlier window made.
    `screen` is the one on show; None is the one that an operator first sees. No jobs run here, so that they
    are overdue is an event only with `alarms`."""
    opened = []
    collect_after(request.node.getparent(pytest.Module))
    for stray in QApplication.topLevelWidgets():
        stray.hide()  # a dialog or a popup that another test left would take the keyboard

    def open_window(source=None, now=None, operator="jdoe", db=None, size=(1366, 768), screen="board", alarms=False):
        if not alarms:
            monkeypatch.setattr("services.shift.store_events.alarms", lambda store: [])
        if isinstance(source, str | Path):
            source = read_paths([case(source) if isinstance(source, str) else source]).facts
        days = source.offer_days() if isinstance(source, Facts) else []
        midnight = hours_of(days[0]).start if days else parse_time("2026-07-15 00:00")
        long_before = midnight - 1000 * HOUR
        if db is None:
            db = tmp_path / f"store-{len(opened)}.db"
            db.write_bytes(blank_store(long_before))
        if source is not None:
            with Store.open(db, clock=lambda: long_before, operator="jdoe") as store:
                store.import_facts(source)
        clock = HandClock(now or midnight + 12 * HOUR)
        window = ConsoleWindow(Session(Store.open(db, clock=clock, operator=operator)))
        opened.append(window)

        def settle():
            window.session.refresh()
            for _ in range(2):  # what one round delivers may start more work
                qtbot.waitUntil(lambda: window.session.settled and not tasks.busy(), timeout=60_000)
                qtbot.wait(1)

        window.clock, window.settle = clock, settle
        if screen:
            window.workspace.current = screen
        window.resize(*size)
        window.show()
        window.activateWindow()
        settle()
        # Shortcuts reach only the active window, and a widget shown before it has a parent takes that from it.
        qtbot.waitUntil(window.isActiveWindow, timeout=10_000)
        return window

    yield open_window
    for window in opened:
        window.close()
        window.session.store.close()
        window.deleteLater()
    opened.clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(scope="session")
def dual_fuel_store(tmp_path_factory):
    """Made once: copying a store is quicker than creating one."""
    path = tmp_path_factory.mktemp("stores") / "dual-fuel.db"
    with Store.open(path, clock=lambda: parse_time("2026-06-01 00:00"), operator="jdoe") as store:
        store.import_paths([case("desk-dual-fuel")])
    return path


@pytest.fixture
def sit(open_window, qtbot, dual_fuel_store, tmp_path):
    """Takes what `open_window` takes. By default, the dual-fuel case while only WAITING's request is open."""
    seated = []

    def sit(source=None, now="2026-07-15 09:00", **more):
        if source is None and "db" not in more:
            more["db"] = shutil.copy(dual_fuel_store, tmp_path / "dual-fuel.db")
        seated.append(Operator(open_window(source, now=now, **more), qtbot))
        return seated[-1]

    yield sit
    for store in (store for each in seated for store in each.others):
        store.close()
