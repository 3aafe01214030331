import json
import multiprocessing
import subprocess
import sys

import pytest

from models.errors import CancelledError, OfferdeskError
from services.clearing.effort import Effort
from services.clearing.pglib import read_pglib
from services.clearing.process import solve
from tests.places import ROOT
from tests.services.clearing.days import hard_pglib


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard.json").write_text(json.dumps(hard_pglib()))
    return tmp_path / "hard.json"


def test_the_time_limit_ends_the_search(hard):
    standing, seconds, _ = solve(read_pglib(hard), Effort(gap=0, time_limit=1))
    assert standing.bound < standing.cost and seconds < 30
    assert multiprocessing.active_children() == []


def test_cancelling_ends_the_process(hard):
    def cancel():
        assert len(multiprocessing.active_children()) == 1
        raise CancelledError

    with pytest.raises(CancelledError):
        solve(read_pglib(hard), Effort(gap=0), when_pricing(cancel))
    assert multiprocessing.active_children() == []


def test_a_solver_that_dies_is_reported(hard):
    with pytest.raises(OfferdeskError, match="ended early"):
        solve(
            read_pglib(hard),
            Effort(gap=0),
            when_pricing(lambda: [each.kill() for each in multiprocessing.active_children()]),
        )


@pytest.mark.parametrize(
    ("highspy", "said"),
    [
        ("raise ImportError('DLL load failed while importing _core')", "cannot be loaded.*DLL load failed"),
        ("import os; os._exit(3)", r"ended early\. Its exit status was 3\.$"),
        pytest.param(
            "import os; os.kill(os.getpid(), 9)",
            "killed.*memory",
            marks=pytest.mark.linux_only("Windows has no signal for a lack of memory"),
        ),
    ],
)
def test_a_solver_that_cannot_load_is_reported_truly(hard, tmp_path, monkeypatch, capfd, highspy, said):
    (tmp_path / "highspy.py").write_text(highspy)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(OfferdeskError, match=said):
        solve(read_pglib(hard), Effort())
    assert "Traceback" not in capfd.readouterr().err


def test_a_solver_that_never_loads_is_given_up(hard, tmp_path, monkeypatch):
    (tmp_path / "highspy.py").write_text("import time; time.sleep(600)")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    monkeypatch.setattr("services.processes._START_SECONDS", 0.2)
    with pytest.raises(OfferdeskError, match="did not load"):
        solve(read_pglib(hard), Effort())
    assert multiprocessing.active_children() == []


def test_the_solver_does_not_outlive_a_killed_parent(hard):
    script = (
        "import sys, pathlib; from services.clearing import effort, pglib, process\n"
        "process.solve(pglib.read_pglib(pathlib.Path(sys.argv[1])), effort.Effort(gap=0),"
        " lambda share, step: print(step, flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, hard], cwd=ROOT, text=True, **pipes) as parent:
        next(line for line in parent.stdout if line.startswith("Committing"))
        parent.kill()
        # The solver shares these pipes, so they close only when it has gone too.
        assert "Traceback" not in parent.communicate(timeout=30)[1]


def when_pricing(act):
    return lambda share, step: act() if step.startswith("Pricing") else None
