"""Two windows on one PostgreSQL database. Nothing here asks a window to refresh: it must notice by itself."""

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox
from sqlalchemy import make_url

from console.screens.registry import SCREENS
from services.desk import Desk
from tests.places import case
from tests.services.store.test_postgresql import as_superuser

NOTICED_MS = 30_000


@pytest.fixture
def site(postgresql, sit):
    """The database is asked for first, so that it outlasts the windows."""
    first = sit("desk-dual-fuel", db=postgresql)
    Desk(first.store).grant("asmith", "dispatcher")
    return first, sit(db=postgresql, operator="asmith")


def test_an_approval_at_one_desk_appears_at_the_other(site, qtbot):
    watching, deciding = site
    assert watching.cell("WAITING", 11) == "C1 capped waiting"
    deciding.press("F2")
    deciding.form()
    deciding.type("Pipeline cut")
    deciding.press("Alt+A")
    qtbot.waitUntil(lambda: watching.open_events("request") == [], timeout=NOTICED_MS)
    assert watching.cell("WAITING", 11) == "C2 capped"
    audit = watching.screen("audit").table
    assert [audit.texts(name)[0] for name in ("action", "operator")] == ["approve", "asmith"]


def test_a_lost_server_shows_as_stale_and_recovers_by_itself(site, postgresql, qtbot):
    name = make_url(postgresql).database

    def modes():
        return {each.window.header.mode.text() for each in site}

    as_superuser(
        postgresql,
        f"ALTER DATABASE {name} ALLOW_CONNECTIONS false",
        f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'",
        database="postgres",
    )
    qtbot.waitUntil(lambda: modes() == {"STALE"}, timeout=NOTICED_MS)
    assert "No connection to postgresql://" in site[0].line()
    as_superuser(postgresql, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true", database="postgres")
    qtbot.waitUntil(lambda: modes() == {"Live"}, timeout=NOTICED_MS)


def test_every_screen_opens_on_it(site, caplog):
    me = site[0]
    for name in SCREENS:
        assert me.screen(name).isVisible()
    assert me.session.stale is None
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
    assert [each for each in QApplication.topLevelWidgets() if isinstance(each, QMessageBox) and each.isVisible()] == []


def test_an_acknowledgement_and_a_handover_pass_between_desks(site, qtbot):
    leaving, coming = site
    leaving.press("F4")
    leaving.screen("handover").draft.setPlainText("WAITING is still to be decided.")
    leaving.press("Alt+O")
    qtbot.waitUntil(lambda: bool(coming.open_events("handover")), timeout=NOTICED_MS)
    assert [event.acknowledgement.operator for event in coming.open_events("request")] == ["jdoe"]
    assert coming.screen("handover").open.texts("operator") == ["jdoe"]
    coming.press("Alt+A")
    qtbot.waitUntil(lambda: leaving.open_events("handover") == [], timeout=NOTICED_MS)
    assert leaving.store.verify().intact


def test_an_imports_process_reaches_the_server(site):
    dialog = site[0].window.import_paths([case("desk-dual-fuel")])
    site[0].settle()
    assert dialog.summary.text() == "The store has all of this already."
