"""The window, while the store is held or does not answer."""

import pytest
from PySide6.QtWidgets import QMessageBox

from console.shell.job_watch import JobWatch
from console.widgets.form import FormDialog
from models.roles import OPERATIONS
from services.desk import Desk
from services.jobs import Runner
from services.store import Store
from tests.stores import postgresql_database
from tests.throwaway_server import throwaway_server

PATIENCE_MS = 600_000


def test_a_form_that_waits_names_the_holder_and_can_be_cancelled(open_window, qtbot):
    window = open_window()
    store = window.session.store

    class Form(FormDialog):
        def consequence(self):
            return "A role is granted."

        def action(self):
            return lambda: Desk(store).grant("someone", "operations")

    form = Form(window, "Grant", "Grant")
    form.open()
    with Store.open(store.path, operator="jdoe", workstation="desk-2") as other, other.writing(OPERATIONS, "import"):
        form.submit()
        qtbot.waitUntil(lambda: "held by jdoe on desk-2" in form.why_not_label.text(), timeout=PATIENCE_MS)
        form.cancel_button.click()
        qtbot.waitUntil(form.error_label.isVisible, timeout=PATIENCE_MS)
    assert form.error_label.text() == "Cancelled. Nothing was stored."
    assert "someone" not in store.all_roles()
    form.reject()


@pytest.mark.parametrize(
    "dismiss", [lambda box: box.button(QMessageBox.StandardButton.Cancel).click(), QMessageBox.close]
)
def test_an_action_without_a_form_names_the_holder_and_can_be_cancelled(open_window, qtbot, dismiss):
    window, ended = open_window(), []
    store = window.session.store

    def waiting():
        return [box for box in window.findChildren(QMessageBox) if box.isVisible()]

    def grant():
        window.session.run(window, lambda: Desk(store).grant("someone", "operations"), ended.append, ended.append)
        qtbot.waitUntil(lambda: bool(waiting()), timeout=PATIENCE_MS)
        assert "held by jdoe on desk-2" in waiting()[0].text()

    with Store.open(store.path, operator="jdoe", workstation="desk-2") as other, other.writing(OPERATIONS, "import"):
        grant()
        dismiss(waiting()[0])
        qtbot.waitUntil(lambda: bool(ended), timeout=PATIENCE_MS)
        assert (str(ended.pop()), "someone" in store.all_roles()) == ("Cancelled. Nothing was stored.", False)
        grant()
    qtbot.waitUntil(lambda: bool(ended), timeout=PATIENCE_MS)
    assert (waiting(), "someone" in store.all_roles()) == ([], True)


def test_the_status_bar_says_who_holds_the_jobs_up(open_window, qtbot):
    window = open_window()
    store, item = window.session.store, window.findChild(JobWatch).item
    with Store.open(store.path, operator="jdoe", workstation="desk-2") as other, other.writing(OPERATIONS, "import"):
        window.session.runner = runner = Runner(store)
        runner.start()
        qtbot.waitUntil(lambda: item.text() == "Jobs held up", timeout=PATIENCE_MS)
        assert "held by jdoe on desk-2" in item.toolTip()
    qtbot.waitUntil(lambda: runner.waiting is None, timeout=PATIENCE_MS)
    runner.stop()


@pytest.mark.linux_only("It stops and continues a server")
def test_a_frozen_server_makes_the_window_stale_until_it_answers(open_window, qtbot, monkeypatch):
    with throwaway_server() as server, postgresql_database(server.url) as url:
        monkeypatch.setattr("services.store.database.postgresql.SILENT_SERVER_SECONDS", 0.5)
        window = open_window(db=f"{url}?connect_timeout=2")
        with server.frozen():
            qtbot.waitUntil(lambda: "does not answer" in (window.session.stale or ""), timeout=PATIENCE_MS)
        qtbot.waitUntil(lambda: not window.session.stale, timeout=PATIENCE_MS)
        window.close()
