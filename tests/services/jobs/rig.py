"""A runner that a test prompts by hand, and small days for it."""

import csv
import errno
import sys
import time
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from models.facts import Commitment, Facts, OfferRow, Resource, SuppliedResult
from models.hours import hours_of
from models.offers import Offer
from services.jobs import Runner, folders_of
from tests.stores import at

DAY = date(2026, 7, 15)


def offers(name="UNIT", day=DAY):
    curves = {99: 50.0, 1: 40.0}
    rows = [
        OfferRow(day, name, schedule, Offer(mw=(100.0,), price=(price,), eco_min=50.0, eco_max=100.0))
        for schedule, price in curves.items()
    ]
    return Facts(resources=[Resource(name)], offers=rows)


def running(name="UNIT", day=DAY):
    """On its price schedule all day, and open to the online test from HE 2."""
    hours = hours_of(day)
    start = Commitment(name, "RT", hours.start, hours.stop, decided_at=hours.start - 7200)
    return offers(name, day) + Facts(commitments=[start])


def failing(start, end, name="UNIT", market="RT"):
    return Facts(tps_results=[SuppliedResult(market, name, at(start), at(end), "fail")])


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, seconds=600):
    """The limit only ends a test that hangs. It must not be one that a busy machine can reach."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.005)


class Rig:
    def __init__(self, store, clock):
        self.store, self.clock = store, clock
        self.landed, self.failures = [], []
        self.restart()

    def restart(self, **options):
        self.runner = Runner(self.store, self.landed.append, self.failures.append, settle_seconds=0, **options)

    def add(self, time, facts):
        self.clock.set(time)
        self.store.import_facts(facts)

    def tick(self, time=None):
        """The runs that it published."""
        if time is not None:
            self.clock.set(time)
        before = len(self.landed)
        self.runner.tick()
        self.runner.tick()
        return self.landed[before:]

    def under_way(self, time="2026-07-15 09:00", name="UNIT"):
        self.add("2026-07-14 09:00", running(name))
        self.tick(time)
        assert not self.failures

    def file(self, name, day=DAY):
        return folders_of(self.store).handoff / day.isoformat() / name


@contextmanager
def held_open(monkeypatch, path):
    """As Excel holds a file on Windows: it can be read, but not moved or replaced. Elsewhere that is imitated."""

    def refusing(move):
        def refuse(source, target):
            if path in (source, Path(target)):
                raise PermissionError(errno.EACCES, "Access is denied")
            return move(source, target)

        return refuse

    with path.open("rb"), monkeypatch.context() as patch:
        if sys.platform != "win32":
            patch.setattr(Path, "rename", refusing(Path.rename))
            patch.setattr(Path, "replace", refusing(Path.replace))
        yield
