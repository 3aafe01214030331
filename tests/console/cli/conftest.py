import json
import shlex
from functools import partial

import pytest

from console.cli import main
from services.store import Store
from tests.services.desk.conftest import desk, desk_of  # noqa: F401
from tests.stores import clock, db, store  # noqa: F401


@pytest.fixture
def offerdesk(capsys, db, clock, monkeypatch):  # noqa: F811
    """Runs a command on the store, at the test's time, and returns what it printed."""
    monkeypatch.setattr(Store, "open", partial(Store.open, clock=clock))

    def run(line, *more, status=0):
        assert main([*shlex.split(line), *map(str, more), "--db", db]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--format json" in line else out

    return run
