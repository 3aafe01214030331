"""A real server and real clients, stopped and continued. The deadlines are shortened."""

import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from console.cli import main
from services.desk import Desk
from services.store import ConnectionLostError, Store
from services.store.backups.copies import back_up, copy
from services.waiting import watched
from tests.places import ROOT
from tests.services.store.rows import DAY, one_day
from tests.stores import postgresql_database
from tests.throwaway_server import throwaway_server

pytestmark = pytest.mark.linux_only("It stops and continues processes")

QUICK = """
import os, signal, sys, time
from services.store.database import postgresql
postgresql.SILENT_SERVER_SECONDS = 0.5
postgresql.SILENT_WRITER_SECONDS = 3
"""
SERVE = f"""{QUICK}
from console.cli import main
sys.exit(main(["serve", "--db", sys.argv[1]]))
"""
STOPS_MID_IMPORT = f"""{QUICK}
from services.store import Store, StoreError
from tests.services.store.rows import one_day

def stop(share, step):
    if step == "Storing offers":
        print("stopping", flush=True)
        os.kill(os.getpid(), signal.SIGSTOP)
        time.sleep(1)  # so that the thread which keeps the write alive hears the server first

try:
    Store.open(sys.argv[1], workstation="desk-2").import_facts(one_day(), progress=stop)
except StoreError as error:
    print(error)
"""


@pytest.fixture(scope="module")
def server():
    with throwaway_server() as started:
        yield started


@pytest.fixture
def url(server, monkeypatch):
    monkeypatch.setattr("services.store.database.postgresql.SILENT_SERVER_SECONDS", 0.5)
    with postgresql_database(server.url) as made:
        Store.open(made).close()
        yield made


def impatient(url):
    return f"{url}?connect_timeout=2"


@contextmanager
def client(code, url):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, url], cwd=ROOT, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_frozen_server_is_reported_and_the_store_recovers(server, url):
    with Store.open(impatient(url)) as store:
        said = []
        with server.frozen(), watched(said.append), pytest.raises(ConnectionLostError, match="does not answer"):
            store.last_entry()
        assert set(said) == {"Waiting for the database server to answer."}
        assert store.import_facts(one_day()).entry


def test_a_command_says_that_the_server_does_not_answer(server, url, capsys):
    with server.frozen():
        assert main(["jobs", "list", "--db", impatient(url)]) == 1
    assert "does not answer" in capsys.readouterr().err


def test_one_frozen_session_is_given_up_though_the_server_lives(server, url):
    with Store.open(url) as store, pytest.raises(ConnectionLostError, match="does not answer"):  # noqa: SIM117
        with store.database.connect() as connection, server.frozen(backends_only=True):
            connection.exec_driver_sql("SELECT 1")


@pytest.mark.parametrize("make", [back_up, copy])
def test_a_server_that_freezes_during_a_copy_is_blamed_and_the_file_is_not(server, url, tmp_path, make):
    with Store.open(url) as store:
        store.import_facts(one_day())
    with ExitStack() as thaw, pytest.raises(ConnectionLostError, match=r"^No connection to postgresql://"):
        frozen = []

        def freeze(share, step):
            if step.startswith("Copying") and not frozen:
                frozen.append(thaw.enter_context(server.frozen()))

        make(impatient(url), tmp_path / "copy.db", freeze)


def test_a_slow_statement_is_waited_for(url):
    with Store.open(url) as store, store.database.connect() as connection:
        assert connection.exec_driver_sql("SELECT 7 FROM pg_sleep(1.2)").scalar() == 7


def test_a_commit_that_gets_no_answer_does_not_claim_that_nothing_was_stored(server, url):
    frozen = server.frozen()
    with Store.open(impatient(url)) as store:
        try:
            with pytest.raises(ConnectionLostError, match="may have been stored"), store.database.writing():
                frozen.__enter__()
        finally:
            frozen.__exit__(None, None, None)


def test_serve_reports_a_frozen_server_and_still_obeys_a_signal(server, url):
    with client(SERVE, impatient(url)) as serve:
        assert "Serving" in serve.stdout.readline()
        with server.frozen():
            assert any("does not answer" in line for line in serve.stderr)
            serve.send_signal(signal.SIGTERM)
            assert serve.communicate(timeout=600)[0].endswith("Stopped.\n")
        assert serve.returncode == 0


def test_a_stopped_client_is_named_and_loses_the_lock(url):
    with Store.open(url) as store, client(STOPS_MID_IMPORT, url) as importer:
        assert importer.stdout.readline() == "stopping\n"
        said = []
        with watched(said.append):
            assert Desk(store).log_alert("hot_weather_alert", reason="Heat").entry
        assert said[0].endswith(f"held by postgres on desk-2 (process {importer.pid}), to import.")
        importer.send_signal(signal.SIGCONT)
        assert "stood still too long. Nothing was stored." in importer.communicate(timeout=600)[0]
        assert (store.days(), store.verify().intact) == ([], True)


def test_a_writer_that_is_only_thinking_keeps_the_lock(url, monkeypatch):
    monkeypatch.setattr("services.store.database.postgresql.SILENT_WRITER_SECONDS", 3)
    with Store.open(url) as store:
        store.import_facts(one_day(), progress=lambda share, step: step == "Storing offers" and time.sleep(3.5))
        assert store.days() == [DAY]


def test_the_server_is_told_to_drop_a_writer_that_leaves_the_network(url):
    with Store.open(url) as store, store.database.writing() as connection:
        assert connection.exec_driver_sql("SELECT current_setting('tcp_user_timeout')").scalar() == "30000"
