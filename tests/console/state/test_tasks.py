import threading
import time

from PySide6.QtWidgets import QLineEdit, QWidget

from console.state.tasks import Latest
from console.widgets.form import FormDialog
from console.widgets.progress import TaskBar
from models.errors import BadInputError, CancelledError


def test_a_task_shows_progress_and_can_be_cancelled(qtbot):
    def endless(progress):
        while True:
            progress(0.5, "Reading offers")
            time.sleep(0.005)

    bar, ends = TaskBar(), []
    qtbot.addWidget(bar)
    bar.run("Importing", endless, ends.append, ends.append)
    qtbot.waitUntil(lambda: bar.step.text() == "Reading offers")
    bar.cancel_button.click()
    qtbot.waitUntil(lambda: bool(ends))
    assert isinstance(ends[0], CancelledError)
    assert bar.isHidden()


def test_latest_skips_work_that_was_overtaken(qtbot):
    owner, gate, results = QWidget(), threading.Event(), []
    qtbot.addWidget(owner)
    latest = Latest(owner)
    for number in range(4):
        latest.run(lambda _, number=number: gate.wait() and number, results.append)
    gate.set()
    qtbot.waitUntil(lambda: not latest.running)
    assert results == [0, 3]


class Release(FormDialog):
    def __init__(self, work):
        super().__init__(None, "Log a release", "Release")
        self.work = work
        self.reason = self.add_field("&Reason", QLineEdit())

    def why_not(self):
        return None if self.reason.text() else "Give a reason."

    def consequence(self):
        return f"It is released: {self.reason.text()}"

    def action(self):
        return self.work


def test_a_form_says_why_it_waits_then_what_it_will_do_and_acts_once(qtbot):
    threads = []
    form = Release(lambda: threads.append(threading.current_thread()))
    form.open()
    assert not form.confirm_button.isEnabled()
    assert form.why_not_label.text() == "Give a reason."
    qtbot.keyClicks(form.reason, "tube leak")
    assert form.consequence_label.text() == "It is released: tube leak"
    with qtbot.waitSignal(form.accepted):
        form.submit()
        form.submit()
    assert len(threads) == 1
    assert threads[0] is not threading.main_thread()


def test_a_refused_form_stays_open_with_what_was_typed(qtbot):
    def refuse():
        raise BadInputError("It is not committed.")

    form = Release(refuse)
    form.open()
    form.reason.setText("tube leak")
    form.confirm_button.click()
    qtbot.waitUntil(form.error_label.isVisible)
    assert (form.error_label.text(), form.reason.text()) == ("It is not committed.", "tube leak")
    form.reject()
