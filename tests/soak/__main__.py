"""Kill and stop a site's processes all through a shift, and check that nothing came of it. Linux only, outside CI.

python -m tests.soak [--signals 1000] [--seed 1] [--only sqlite|postgresql]
"""

import argparse
import os
import random
import re
import shutil
import signal
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

from services.jobs import folders_of
from services.store import Store
from services.store.runs import LEASE_SECONDS
from tests.services.jobs.rig import read
from tests.soak import children, shift
from tests.stores import postgresql_database
from tests.throwaway_server import throwaway_server

PATIENCE_SECONDS = 600
UPGRADES_SHARE = 0.08  # a shift has only one, so more are played by themselves
VARYING = ("run", "as_of", "late", "why")
"""Which run wrote a file, and so when it worded its reasons, is what a kill may change."""


def processor_seconds(pid):
    try:
        return time.clock_gettime(~pid << 3 | 2)  # Linux's id of another process's CPU clock
    except OSError:
        return 0.0


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not happen"
        time.sleep(0.05)


class Site:
    """One play of the shift. Without `dice`, nothing is disturbed."""

    def __init__(self, folder, db, dice, costs, sent):
        self.folder, self.db, self.dice, self.costs, self.sent = folder, db, dice, costs, sent
        self.context = children.processes()
        self.now = self.context.RawValue("q", shift.UPGRADE_AT)
        self.serves, self.stopped, self.store = {}, {}, None
        self.backend = "postgresql" if "://" in db else "sqlite"

    def play(self, only_upgrade):
        os.environ["OFFERDESK_HOME"] = str(self.folder)
        shift.lay_out_released_store(self.folder, self.db)
        try:
            self.upgrade()
            if only_upgrade:
                return self.trail()
            for name in ("serve-1", "serve-2"):
                self.start_serve(name)
            wait_for(lambda: self.store.runs.recall("jobs.checked"), "The jobs' first start")
            steps = shift.steps(self.folder / "cases")
            for step in steps:
                self.now.value = step.at
                self.disturb_jobs("jobs", times=1)
                self.do(step) if step.act else self.drop(step)
                self.disturb_jobs("jobs", times=1)
            self.finish()
            return self.outcome(steps)
        finally:
            for process in self.serves.values():
                process.kill()
            if self.store:
                self.store.close()

    def send(self, process, kind):
        """A stop ends by itself, now and then only after the server or the other `serve` has taken over."""
        is_action = kind not in ("jobs", "inbox")  # a stop lets it finish, and a kill has it tried again
        number = self.dice.choice([signal.SIGKILL, signal.SIGSTOP] + [signal.SIGKILL] * 2 * is_action)
        seconds = self.dice.choice([0.05, 0.1, 0.2, 0.3, 0.5, children.SILENT_WRITER_SECONDS + 0.5])
        if not process.is_alive():
            return
        os.kill(process.pid, number)
        self.sent[self.backend, kind, number.name] += 1
        if number == signal.SIGKILL:
            process.join()
        else:
            self.stopped[process] = threading.Timer(seconds, self.resume, [process])
            self.stopped[process].start()

    def resume(self, process):
        with suppress(ProcessLookupError):
            os.kill(process.pid, signal.SIGCONT)
        del self.stopped[process]

    def attempt(self, kind, action, disturb):
        """The signal comes at a random point of the processor time that the undisturbed action took."""
        acknowledged = self.context.RawValue("b", 0)
        process = self.context.Process(target=children.act, args=(self.db, self.now, self.folder, action, acknowledged))
        process.start()
        cost = self.dice.choice(self.costs[self.backend, kind]) if disturb else 0
        limit, used = self.dice.uniform(0.1, 1) * cost if disturb else PATIENCE_SECONDS, 0
        while (
            process.is_alive()
            and (disturb or not self.dice)
            and (used := processor_seconds(process.pid) or used) < limit
        ):
            time.sleep(0.002)
        if disturb and not acknowledged.value:
            self.send(process, kind)
        process.join(PATIENCE_SECONDS)
        assert process.exitcode in (0, -signal.SIGKILL), f"{kind} ended with {process.exitcode}"
        if not self.dice:
            self.costs.setdefault((self.backend, kind), []).append(used)
        return bool(acknowledged.value)

    def upgrade(self):
        while not self.attempt("migration", children.only_open, disturb=bool(self.dice)):
            pass
        self.store = Store.open(self.db, clock=lambda: self.now.value, operator=shift.OPERATOR)

    def entries(self, step):
        return [
            entry
            for entry in self.store.entries(text=step.tag)
            if (entry.action == "void") == (step.kind == "void") and entry.action != "run"
        ]

    def do(self, step):
        """As an operator would: when there is no answer, look in the trail, and repeat it if it is not there."""
        while not self.attempt(step.kind, step.act, disturb=bool(self.dice)):
            with self.store.database.writing():  # the server may still be committing for a client that has died
                if self.entries(step):
                    self.sent[self.backend, "stored, and not acknowledged", ""] += 1
                    return
        assert self.entries(step), f"{step.tag} was acknowledged, and lost"

    def drop(self, step):
        inbox = folders_of(self.store).inbox
        inbox.mkdir(parents=True, exist_ok=True)
        shutil.copytree(step.facts, inbox / "sending.part").rename(inbox / step.tag)
        self.disturb_jobs("inbox", times=3)

        def taken():
            if self.abandoned() and self.now.value + LEASE_SECONDS < step.at + shift.STEP_SECONDS - 1:
                self.now.value += LEASE_SECONDS
            return not (inbox / step.tag).exists()

        wait_for(taken, f"The import of {step.tag}")

    def abandoned(self):
        """The clock stands still, so a dead workstation's claim expires only when the clock is moved."""
        claims = [claim for claim in self.store.runs.claims() if claim.slot.job == "inbox"]
        if all(claim.expires_at <= self.now.value for claim in claims):
            return False
        time.sleep(3)
        return claims == [claim for claim in self.store.runs.claims() if claim.slot.job == "inbox"]

    def start_serve(self, name):
        self.serves[name] = self.context.Process(target=children.serve, args=(self.db, self.now, name, self.folder))
        self.serves[name].start()

    def disturb_jobs(self, kind, times):
        """Whichever `serve` first does a random amount of work, so that signals find it busy."""
        if not self.dice:
            time.sleep(0.3)
        for _ in range(times if self.dice else 0):
            work = self.dice.uniform(0.01, 0.25 if kind == "inbox" else 0.15)
            awake = {name: process for name, process in self.serves.items() if process not in self.stopped}
            limits = {name: processor_seconds(process.pid) + work for name, process in awake.items()}
            deadline, busy = time.monotonic() + 2, None
            while awake and not busy and time.monotonic() < deadline:
                time.sleep(0.004)
                busy = next((name for name in awake if processor_seconds(awake[name].pid) >= limits[name]), None)
            assert all(process.is_alive() for process in self.serves.values()), "A serve ended by itself"
            if busy:
                self.send(self.serves[busy], kind)
                if not self.serves[busy].is_alive():
                    self.start_serve(busy)

    def finish(self):
        """The two that were disturbed must catch up by themselves: it waits until they have gone quiet."""
        wait_for(lambda: not self.stopped, "The end of every stop")
        self.now.value = shift.END

        def quiet():
            before = self.store.last_entry(), [processor_seconds(each.pid) for each in self.serves.values()]
            time.sleep(3)
            spent = sum(processor_seconds(each.pid) for each in self.serves.values()) - sum(before[1])
            owed = [claim for claim in self.store.runs.claims() if claim.slot.job != "inbox"]
            idle = self.store.last_entry() == before[0] and spent < 0.5
            if idle and owed:
                self.now.value += LEASE_SECONDS
            return idle and not owed and self.store.runs.recall("jobs.checked")[0] == "2026-07-15"

        wait_for(quiet, "Catching up")
        for process in self.serves.values():
            process.terminate()
        for process in self.serves.values():
            process.join(PATIENCE_SECONDS)
            assert process.exitcode == 0, f"serve ended with {process.exitcode}"

    def trail(self):
        verdict = self.store.verify((self.folder / "head.txt").read_text(encoding="utf-8"))
        assert verdict.intact, verdict
        return {"actions": [(entry.action, entry.counts) for entry in self.store.entries() if entry.action != "run"]}

    def outcome(self, steps):
        store, folders = self.store, folders_of(self.store)
        assert not (wrong := [step.tag for step in steps if len(self.entries(step)) != 1]), f"Lost or doubled: {wrong}"
        assert "Unexpected" not in (self.folder / "offerdesk.log").read_text(encoding="utf-8"), "See offerdesk.log"
        assert not (drafts := [*folders.handoff.rglob("*.part"), *folders.inbox.rglob("*.part")]), drafts
        assert not list(folders.inbox.glob("rejected/*")), "A file was rejected"
        found = {str(path.relative_to(folders.handoff)): decisions(path) for path in folders.handoff.glob("*/[!.]*")}
        found["timed runs"] = sorted(run.slot for run in store.runs.find() if run.job not in ("refresh", "inbox"))
        return found | self.trail()


def decisions(path):
    if path.suffix == ".xml":
        return re.sub(r' (run|asOf|late)="[^"]*"|<Why>.*?</Why>', "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return [{name: value for name, value in row.items() if name not in VARYING} for row in read(path)]


def play(server, dice, costs, sent, only_upgrade, expected=None):
    """The folder of a play that fails is left, to be looked at."""
    folder = Path(tempfile.mkdtemp(prefix="offerdesk-soak-"))
    with ExitStack() as stack:
        db = stack.enter_context(postgresql_database(server.url)) if server else str(folder / "site.db")
        found = Site(folder, db, dice, costs, sent).play(only_upgrade)
    differing = [name for name in expected | found if expected.get(name) != found.get(name)] if expected else []
    assert not differing, (folder, [(name, expected.get(name), found.get(name)) for name in differing])
    shutil.rmtree(folder)
    return found


def signals_in(sent):
    return sum(count for (_, _, name), count in sent.items() if name)


def soak(server, signals, dice):
    costs, sent, shifts = {}, Counter(), 0
    upgraded, played = (play(server, None, costs, sent, only_upgrade) for only_upgrade in (True, False))
    print(
        "Played undisturbed.", {kind: round(sum(each) / len(each), 2) for (_, kind), each in costs.items()}, flush=True
    )
    while signals_in(sent) < signals * UPGRADES_SHARE:
        play(server, dice, costs, sent, only_upgrade=True, expected=upgraded)
    while signals_in(sent) < signals:
        play(server, dice, costs, sent, only_upgrade=False, expected=played)
        shifts += 1
        print(f"Shift {shifts} gave the same {len(played) - 2} hand-off files. Signals: {signals_in(sent)}", flush=True)
    for (backend, kind, name), count in sorted(sent.items()):
        print(f"{backend:<12}{kind:<30}{name:<9}{count:>5}")
    print(f"{signals_in(sent)} signals in {shifts} shifts. Nothing was lost or doubled.", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--signals", type=int, default=1000, help="at least so many, half on each kind of store")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    args = parser.parse_args()
    if args.only != "postgresql":
        soak(None, args.signals / 2, random.Random(args.seed))
    if args.only != "sqlite":
        with throwaway_server() as server:
            soak(server, args.signals / 2, random.Random(args.seed))


if __name__ == "__main__":
    main()
