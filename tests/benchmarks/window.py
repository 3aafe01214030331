"""The window's speed on the sample day, each figure beside its yardstick in the same run.

    python tests/benchmarks/window.py [launch paging selecting update stalls week] [--second overview]

Without a display it draws off screen. Stalls are wall-clock times, so run it on a machine that is otherwise idle.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path

DEPENDENCIES = (
    "import PySide6.QtWidgets, pyqtgraph, pandas, sqlalchemy, alembic.command, apscheduler.schedulers.background"
)
SECOND = "OFFERDESK_BENCHMARK_SECOND_WINDOW"
LAUNCH = """
import os
from console.cli import main
from console.screens.overview.screen import Screen
show = Screen._show_capping
def leave_once_filled(screen, figures):
    show(screen, figures)
    screen.repaint()
    os._exit(0)
Screen._show_capping = leave_once_filled
main(["--sample"])
"""


def timed(call):
    start = time.perf_counter()
    call()
    return (time.perf_counter() - start) * 1000


def in_turn(ours, yardstick, rounds):
    """The median milliseconds of each."""
    pairs = [(timed(ours), timed(yardstick)) for _ in range(rounds)]
    return [statistics.median(each) for each in zip(*pairs, strict=True)]


def report(what, ours, yardstick, against, limit):
    print(f"{what}: {ours:,.1f} ms against {yardstick:,.1f} ms for {against}: {ours / yardstick:.2f}x (limit {limit}x)")


def wait(until):
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer = QEventLoop(), QTimer(interval=5)
    timer.timeout.connect(lambda: until() and loop.quit())
    timer.start()
    loop.exec()


def settle(window):
    from console.state import tasks

    window.session.refresh()
    wait(lambda: window.session.settled and not tasks.busy())


def open_window(store):
    from console.shell.window import ConsoleWindow
    from console.state.session import Session

    window = ConsoleWindow(Session(store, is_sample=True))
    window.memory.save = lambda: None  # each measurement starts from the same layout
    window.resize(1920, 1080)
    window.show()
    window.open_screen("board")
    settle(window)
    if second := os.environ.get(SECOND):
        window.workspace.detach_or_put_back(second)
        window.activateWindow()
        settle(window)
    return window


def sample_window(folder):
    """On a copy, so that no measurement sees another's runs."""
    from services.jobs import TrainingClock
    from services.sample import training_start
    from services.sample.store import sample_path
    from services.store import Store

    shutil.copy(sample_path(), folder / "sample.db")
    return open_window(Store.open(folder / "sample.db", clock=TrainingClock(training_start(), paused=True)))


def launch(folder):
    def process(code):
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, stderr=subprocess.DEVNULL)

    report("Launch to a filled Overview", *in_turn(process(LAUNCH), process(DEPENDENCIES), 5), "our imports", 2.5)


def paging(folder):
    from PySide6.QtGui import QStandardItem, QStandardItemModel
    from PySide6.QtWidgets import QApplication, QTableView

    window = sample_window(folder)
    grid, model, bare = window.page.grid, QStandardItemModel(), QTableView()
    for row in grid.rows:
        model.appendRow([QStandardItem(mark.text if mark else "") for mark in row.marks])
    bare.setModel(model)
    bare.horizontalHeader().setMinimumSectionSize(1)
    bare.horizontalHeader().setDefaultSectionSize(grid.hour_width)
    bare.verticalHeader().setDefaultSectionSize(grid.verticalHeader().defaultSectionSize())
    bare.resize(grid.size())
    bare.show()
    settle(window)

    def page(view):
        bar = view.verticalScrollBar()
        bar.setValue((bar.value() + bar.pageStep()) % bar.maximum())
        QApplication.processEvents()

    report("Paging the Board", *in_turn(lambda: page(grid), lambda: page(bare), 60), "a bare QTableView", 2)
    bare.close()
    return window


def selecting(folder):
    from PySide6.QtWidgets import QApplication

    window = sample_window(folder)
    grid = window.page.grid

    def select(row):
        grid.go_to(row, 16)
        QApplication.processEvents()  # the layouts,
        QApplication.processEvents()  # and the painting that they ask for

    start = time.process_time()
    times = sorted(timed(partial(select, row)) for row in range(1, len(grid.rows), 7))
    processor = (time.process_time() - start) * 1000 / len(times)
    spread = f"median {statistics.median(times):.0f} ms, 95% within {times[len(times) * 95 // 100]:.0f} ms"
    print(f"Selecting a resource: {spread} (a mean of {processor:.0f} ms of processor time; limit 50 ms)")
    return window


def update(folder):
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    from console.state.board_lines import LineMaker
    from models.facts import Facts
    from models.schedules import COST
    from services.rules import evaluate

    window = sample_window(folder)
    session, view = window.session, window.session.view
    capped = [name for name, line in session.lines.by_name.items() if 16 in line.capped_hours and view.opted_in(name)]
    rows = {
        row.resource: row for row in view.facts.offers if row.schedule == min(COST) and row.offer.mw and not row.start
    }
    ours, full = [], []

    def take_in():
        loop = QEventLoop()
        session.changed.connect(loop.quit)
        session.refresh()
        loop.exec()
        QApplication.processEvents()

    def evaluate_all():
        LineMaker().lines(evaluate(session.view.facts, view.day, view.rules, view.as_of, view.carried), session.now())

    for name in [name for name in capped if name in rows][:15]:
        row = rows[name]
        offer = type(row.offer)(mw=row.offer.mw, price=tuple(price + 1 for price in row.offer.price))
        row = row._replace(offer=offer, submitted_at=session.now(), start=view.hours[16], end=view.hours[18], ref=None)
        session.store.import_facts(Facts(offers=[row]))
        ours.append(timed(take_in))
        settle(window)
        assert session.view.judgements(name)[-1].row.submitted_at == row.submitted_at
        full.append(timed(evaluate_all))
    medians = statistics.median(ours), statistics.median(full)
    report("One update, from the store to the painted Board", *medians, "a full evaluation", 0.1)
    return window


def longest_stall(start, finished):
    from PySide6.QtCore import Qt, QTimer

    def beat():
        beats.append((time.perf_counter(), time.process_time()))

    beats, timer = [], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    beat()
    timer.start()
    start()
    wait(finished)
    beat()
    wall, processor = ([(b - a) * 1000 for a, b in pairwise(times)] for times in zip(*beats, strict=True))
    over = f"{sum(gap > 100 for gap in wall)} over 100 ms in {sum(wall) / 1000:.1f} s"
    return f"longest {max(wall):.0f} ms ({max(processor):.0f} ms of processor time); {over}"


def stalls(folder):
    from models.hours import HOUR
    from services.background.jobs import JobsProcess
    from services.intake import write_case
    from services.sample import SAMPLE_DAY, sample_facts

    write_case(sample_facts(day=SAMPLE_DAY + timedelta(days=1)), folder / "tomorrow")
    window = sample_window(folder)
    session, runner = window.session, JobsProcess(window.session.store)
    clock = session.store.clock

    def caught_up():
        return runner.caught_up_to == clock()

    print(
        "Stalls while the jobs catch up on the day:",
        longest_stall(runner.start, caught_up),
    )
    print("Stalls during an hour's job:", longest_stall(lambda: clock.set(clock() + HOUR), caught_up))
    dialog = window.import_paths([folder / "tomorrow"])
    print("Stalls during an import's preview:", longest_stall(dialog.show, dialog.import_button.isEnabled))
    print("Stalls during an import:", longest_stall(dialog.store, lambda: len(session.live_views) == 2))
    runner.stop()
    return window


def store_days(path, now, resources, days):
    from services.sample import sample_facts
    from services.store import Store

    with Store.open(path, clock=lambda: now) as store:
        for day in days:
            store.import_facts(sample_facts(resources, day))


def week(folder, resources, length):
    """Linux only: it reads the resident size from /proc."""
    from models.hours import HOUR, hours_of
    from services.jobs import Runner, TrainingClock
    from services.sample import SAMPLE_DAY
    from services.store import Store

    days = [SAMPLE_DAY + timedelta(days=number) for number in range(length + 1)]
    clock = TrainingClock(hours_of(SAMPLE_DAY).start - 20 * HOUR, paused=True)
    # In another process, so that what importing leaves behind does not hide the window's own growth.
    with ProcessPoolExecutor(1, get_context("spawn")) as other:
        other.submit(store_days, folder / "week.db", clock(), resources, days).result()
    store = Store.open(folder / "week.db", clock=clock)
    clock.set(hours_of(SAMPLE_DAY).start)
    window, runner = open_window(store), Runner(store, poll_seconds=0.05)
    runner.start()
    for day in days[:-1]:
        for hour in hours_of(day):
            clock.set(hour + HOUR * 3 // 4)
            wait(lambda: runner.caught_up_to == clock())
            settle(window)
            window.page.grid.go_to(hour // HOUR % 200, 16)
        size = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        print(f"Resident at the end of {day}: {size:,.0f} MB, in {sys.getallocatedblocks():,} objects", flush=True)
    runner.stop()
    pause = timed(window.sweeper.sweep_thoroughly)
    print(f"A thorough sweep then takes {pause:,.0f} ms, and leaves {sys.getallocatedblocks():,} objects")
    return window


def main():
    measures = {each.__name__: each for each in (launch, paging, selecting, update, stalls, week)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(measures), help=", ".join(measures))
    parser.add_argument("--resources", type=int, default=1400, help="the fleet for `week`, which takes minutes")
    parser.add_argument("--days", type=int, default=7, help="how long `week` goes on")
    parser.add_argument("--second", default="", metavar="SCREEN", help="open this screen in a second window")
    args = parser.parse_args()
    os.environ[SECOND] = args.second
    measures["week"] = partial(week, resources=args.resources, length=args.days)
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["OFFERDESK_HOME"] = home
        from PySide6.QtWidgets import QApplication

        from console.application import share_the_interpreter
        from services.sample import training_start
        from services.sample.store import open_sample_store

        app = QApplication([])
        app.setQuitOnLastWindowClosed(False)
        share_the_interpreter()
        open_sample_store(training_start).close()
        for name in args.names:
            if window := measures[name](Path(tempfile.mkdtemp(dir=home))):
                window.close()
                window.session.store.close()
                window.deleteLater()


if __name__ == "__main__":
    main()
