"""`offerdesk clear`, and the solver's process."""

import json
import multiprocessing
import subprocess
import sys

import pytest

from console.cli import main
from models.errors import CancelledError, OfferdeskError
from models.facts import Commitment, Facts
from models.rule_sets import rule_set
from services.clearing import results
from services.clearing.effort import Effort
from services.clearing.pglib import read_pglib
from services.clearing.process import solve
from services.intake import read_paths, write_case
from services.rules import evaluate
from tests.places import ROOT, case
from tests.services.clearing.days import DAY, HOURS, PGLIB_COST, crossing, hard_pglib, pglib, studied


@pytest.fixture
def folder(tmp_path):
    write_case(crossing(), tmp_path / "case")
    return tmp_path / "case"


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard.json").write_text(json.dumps(hard_pglib()))
    return tmp_path / "hard.json"


def test_saved_commitments_give_the_status_quo_its_choice(folder, capsys):
    def choice():
        selection = evaluate(read_paths([folder]).facts, DAY, rule_set("status-quo")).selection("RIVER")
        return selection.schedule, selection.engine

    assert choice() == (99, False)
    assert (
        main(["clear", str(folder), "--rules", "status-quo", "--format", "json", "--save-commitments", str(folder)])
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert (printed["production_cost"], printed["logical_resources"], printed["status"]) == (69_600, 3, "gap_reached")
    assert 0.999 * 69_600 <= printed["lower_bound"] <= 69_600 and printed["seconds"] > 0
    assert [(each["resource"], each["schedule"], each["mw"]) for each in printed["commitments"]] == [
        ("RIVER", 1, [100] * 24)
    ]
    assert choice() == (1, True)

    saved = (folder / "commitments.csv").read_bytes()
    assert main(["clear", str(folder), "--save-commitments", str(folder)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (folder / "commitments.csv").read_bytes() == saved


def test_self_scheduled_hours_are_saved_as_such():
    own = Commitment("RIVER", "DA", HOURS[2], HOURS[5], self_scheduled=True)
    rows = results.commitments(studied(crossing() + Facts(commitments=[own])))
    spans = [(HOURS[0], HOURS[2], False), (HOURS[2], HOURS[5], True), (HOURS[5], HOURS.stop, False)]
    assert [(row.start, row.end, row.self_scheduled) for row in rows] == spans


def test_a_pglib_file_is_cleared_and_called_single_bus(tmp_path, capsys):
    (tmp_path / "day.json").write_text(json.dumps(pglib()))
    assert main(["clear", str(tmp_path / "day.json"), "--gap", "0"]) == 0
    printed = capsys.readouterr().out
    assert f"${PGLIB_COST:,.2f}" in printed and "single-bus" in printed


def test_a_case_without_load_is_refused(capsys):
    assert main(["clear", str(case("select-tps"))]) == 2
    assert "needs a load table" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--gap=-1", "--gap=nan", "--gap=1%", "--time-limit=0", "--time-limit=inf"])
def test_a_bad_option_is_refused(folder, option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["clear", str(folder), option])
    assert "is not a" in capsys.readouterr().err


def test_the_time_limit_ends_the_search(hard):
    standing, seconds, _ = solve(read_pglib(hard), Effort(gap=0, time_limit=1))
    assert standing.bound < standing.cost and seconds < 30
    assert multiprocessing.active_children() == []


def when_pricing(act):
    return lambda share, step: act() if step.startswith("Pricing") else None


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
