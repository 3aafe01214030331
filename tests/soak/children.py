"""The soak's processes: one for each try at an action, and `offerdesk serve`. All read one clock, which it sets."""

import gc
import multiprocessing
import os
import sys
from functools import partial

from console.cli import main
from console.cli import serve as command
from models.errors import OfferdeskError
from services.jobs import Runner
from services.store import Store
from services.store.database import postgresql
from tests.soak.shift import OPERATOR

SILENT_WRITER_SECONDS = 2
_PRELOADED = ["alembic.command", "console.cli.serve", "services.jobs.scheduler", "sqlalchemy.dialects.postgresql"]


def processes():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "tests.soak.__main__", "sqlalchemy.dialects.sqlite", *_PRELOADED])
    return context


def act(db, now, home, action, acknowledged):
    """It acknowledges as a command does by printing its result: once the action has returned."""
    gc.freeze()  # or the collector copies every page that it shares with its parent
    os.environ["OFFERDESK_HOME"] = str(home)
    postgresql.SILENT_WRITER_SECONDS = SILENT_WRITER_SECONDS
    try:
        with Store.open(db, create=False, clock=lambda: now.value, operator=OPERATOR, workstation="desk") as store:
            action(store)
            acknowledged.value = 1
    except OfferdeskError as error:
        if not any(words in str(error) for words in ("No connection", "stood still")):
            raise


def only_open(store):
    """That is enough to migrate it."""


def serve(db, now, name, home):
    gc.freeze()
    os.environ["OFFERDESK_HOME"] = str(home)
    postgresql.SILENT_WRITER_SECONDS = SILENT_WRITER_SECONDS
    Store.open = partial(Store.open, clock=lambda: now.value, operator=OPERATOR, workstation=name)
    command.Runner = partial(Runner, poll_seconds=0.2, settle_seconds=0.1)
    with (home / f"{name}.txt").open("a", encoding="utf-8") as output:
        sys.stdout = sys.stderr = output
        sys.exit(main(["serve", "--db", db]))
