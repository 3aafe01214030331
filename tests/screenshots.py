"""Draws the manual's pictures from the sample day: `python -m tests.screenshots [FOLDER]`.

It needs no display, and uses a store and a layout of its own.
"""

import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from console.forms.elections import OverrideForm
from console.forms.fuel import ApprovalForm
from console.forms.responses import waiting_switches
from console.shell.window import ConsoleWindow
from console.state import tasks
from console.state.session import Place, Session
from console.widgets.theme import theme
from models.hours import HOUR, MINUTE, floor_hour
from services.desk import Desk
from services.jobs import Runner, TrainingClock
from services.sample import SAMPLE_DAY, sample_facts, training_start
from services.shift.events import acknowledge, events_of
from services.store import Store

IMAGES = Path(__file__).parent.parent / "docs" / "images"
SIZE = (1366, 768)
DESK = {"operator": "desk1", "workstation": "control-room"}
PATIENCE_SECONDS = 300


def sample_store(path: Path) -> Store:
    with Store.open(path, clock=lambda: training_start() - 48 * HOUR, sample=True, **DESK) as store:
        store.import_facts(sample_facts())
    store = Store.open(path, clock=TrainingClock(training_start(), paused=True), **DESK)
    work_the_morning(store)
    return store


def work_the_morning(store: Store) -> None:
    """Up to 13:10. What comes after noon is left for the pictures."""
    runner, desk, noon = Runner(store), Desk(store), floor_hour(training_start()) + 3 * HOUR
    for now in range(training_start(), noon + 71 * MINUTE, 30 * MINUTE):
        store.clock.set(now)
        runner.tick()
        if now < noon:
            for request in (each for each in desk.queue() if each.state == "waiting"):
                if desk.preview(request.row.id).obstacle:
                    desk.deny(request.row.id, "It has offered no other fuel")
                else:
                    desk.approve(request.row.id, "The pipeline has cut its gas")
            if waiting := [each for each in events_of(store, SAMPLE_DAY, store.rules(), now) if each.unacknowledged]:
                acknowledge(store, waiting)


def settle(session: Session) -> None:
    """Until nothing has been in hand for a few rounds: one answer may start more work."""
    quiet, deadline = 0, time.monotonic() + PATIENCE_SECONDS
    while quiet < 10:
        if time.monotonic() > deadline:
            raise TimeoutError("The window did not come to rest.")
        QApplication.processEvents()
        quiet = quiet + 1 if session.settled and not tasks.busy() else 0
        time.sleep(0.01)


def select_crossing_curves(window: ConsoleWindow) -> None:
    """The first resource that is capped now, and whose price offer starts below its cost offer and ends above it."""
    board, hour = window.open_screen("board", "Capped now"), floor_hour(window.session.now())
    names = [each.key for each in board.grid.rows]
    board.reveal("All resources")
    for name in names:
        board.reveal(Place(name, hour))
        curves = board.panel.details.curves
        price, in_force = curves[0], next((each for each in curves if each.stressed), curves[0])
        if price.price[0] < in_force.price[0] and price.price[-1] > 1.3 * in_force.price[-1]:
            return
    raise LookupError("No capped resource in the sample has curves that cross.")


def scenes(window: ConsoleWindow) -> Iterator[tuple[str, QWidget]]:
    session = window.session
    window.statusBar().clearMessage()
    yield "overview", window

    window.open_screen("events")
    yield "events", window

    select_crossing_curves(window)
    yield "board", window

    window.screens["board"].panel.test_link.click()
    yield "tps", window

    form = ApprovalForm(window, session, waiting_switches(session)[0])
    form.open()
    form.resize(1100, 600)  # the off-screen display is smaller than any real one
    form.reason.setText("The pipeline has cut its gas")
    yield "fuel-switch", form
    form.reject()

    elections = window.open_screen("elections")
    settle(session)
    elections.resources.select(lambda each: not each.opted_in and "turbine" in (each.resource.technology or ""))
    form = OverrideForm(window, session, elections.place())
    form.open()
    form.policy.setText("FCP-2041")
    form.reason.setText("Its fuel cost policy was approved late")
    yield "override", form
    form.reject()

    window.open_screen("handover").draft.setPlainText("Gas is short in the east: expect more calls to switch to oil.")
    yield "handover", window

    window.open_screen("offers", "refused")
    yield "offers", window

    theme().use("dark")
    window.open_screen("review")
    yield "review", window


def with_palette(image: QImage) -> QImage:
    """In 256 colours, for a third of the size: the commonest as they are, then one for each cluster of the others."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours = [colour for colour, _ in Counter(image.constBits().cast("I")).most_common()]
    clusters: dict[int, int] = {}
    for colour in colours:
        clusters.setdefault(colour & 0xF0F0F0, colour)
    palette = list(dict.fromkeys([*colours[:48], *clusters.values()]))[:256]
    return image.convertToFormat(QImage.Format.Format_Indexed8, palette)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["OFFERDESK_HOME"] = home
        app = QApplication(["offerdesk", "-platform", "offscreen"])
        with sample_store(Path(home) / "sample.db") as store:
            window = ConsoleWindow(Session(store, is_sample=True))
            try:
                window.resize(*SIZE)
                window.show()
                settle(window.session)
                for name, widget in scenes(window):
                    settle(window.session)
                    path = folder / f"{name}.png"
                    picture = with_palette(widget.grab().toImage())
                    if not picture.save(str(path), quality=0):  # for a PNG, the tightest compression
                        raise OSError(f"{path} cannot be written.")
                    print(f"{path}: {path.stat().st_size // 1000} KB")
            finally:
                window.close()
        app.shutdown()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else IMAGES)
