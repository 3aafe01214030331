"""The separate check finds each kind of breach, and a study never reports a solution that has one."""

import pytest

from models.errors import OfferdeskError
from services.clearing.case import Posed
from services.clearing.check import check, check_unit
from services.clearing.effort import Effort, Standing
from services.clearing.problem import OFF, Before, Mode, Operation, Problem, Ramp, Reservoir, Solution
from services.clearing.process import Solved
from services.clearing.study import conclude
from services.clearing.units import charging_unit
from tests.services.clearing.tiny import flat, unit

BAND = flat(10, 100, 2, no_load=5, start_costs=(30,))
PLAIN = unit("A", BAND, 4)
TWO_MODES = (Mode("small", (BAND,) * 4), Mode("large", (BAND,) * 4, starts_offline=False))
NOTHING = (0,) * 4


def running(*mw, modes=None, reserve=NOTHING):
    return Operation(modes or tuple(0 if each else OFF for each in mw), mw, reserve)


def test_an_operation_costs_its_energy_no_load_and_starts():
    assert check_unit(PLAIN, running(10, 50, 0, 20)) == (80 * 2 + 3 * 5 + 2 * 30, [])


@pytest.mark.parametrize(
    ("changes", "operation", "breach"),
    [
        ({}, running(5, 0, 0, 0), "outside its economic limits in hour 1"),
        ({}, running(95, 0, 0, 0, reserve=(10, 0, 0, 0)), "outside its economic limits in hour 1"),
        ({}, running(0, 0, 0, 0, reserve=(0, 1, 0, 0)), "runs while offline or without an offer in hour 2"),
        ({"must_run": {2}}, running(0, 0, 0, 0), "though it must run in hour 3"),
        ({"min_up": 3}, running(10, 10, 0, 0), "minimum run time in hour 3"),
        ({"min_up": 3, "before": Before(0, 2)}, running(0, 0, 0, 0), "minimum run time in hour 1"),
        ({"min_down": 2}, running(10, 0, 10, 0), "minimum down time in hour 3"),
        ({"max_up": 2}, running(10, 10, 10, 0), "maximum run time in hour 3"),
        ({"max_starts": 1}, running(10, 0, 10, 0), "starts too often in hour 3"),
        ({"ramp_up": 20}, running(10, 31, 0, 0), "ramps up too fast in hour 2"),
        ({"ramp_down": 20, "before": Before(0, 5, 50)}, running(29, 0, 0, 0), "ramps down too fast in hour 1"),
        ({"start_limit": 20}, running(0, 21, 0, 0), "start limit in hour 2"),
        ({"stop_limit": 20}, running(21, 0, 0, 0), "stop limit in hour 2"),
        ({"ramp_segments": (Ramp(20, 20), Ramp(100, 10))}, running(10, 26, 0, 0), "segments allow in hour 2"),
        ({"modes": TWO_MODES}, running(10, 0, 0, 0, modes=(1, OFF, OFF, OFF)), "from offline in hour 1"),
        ({"modes": TWO_MODES}, running(10, 10, 0, 0, modes=(0, 1, OFF, OFF)), "does not have in hour 2"),
    ],
)
def test_each_breach_of_a_units_limits_is_named(changes, operation, breach):
    (found,) = check_unit(PLAIN._replace(**changes), operation)[1]
    assert found.startswith("A ") and found.endswith(breach)


def breaches(units, operations, load=NOTHING, reserve=NOTHING, reservoirs=()):
    return check(Problem(load, reserve, units, 1, 1, reservoirs), Solution(operations, *[NOTHING] * 4)).breaches


def test_the_systems_limits_are_checked():
    idle = running(*NOTHING)
    assert breaches([PLAIN], {0: idle}, load=(0, 1, 0, 0)) == ["Supply and load differ in hour 2"]
    assert breaches([PLAIN], {0: idle}, reserve=(0, 0, 1, 0)) == ["Reserve is short in hour 3"]
    both = [PLAIN._replace(schedule=1), PLAIN._replace(schedule=99)]
    assert breaches(both, {0: idle, 1: idle}) == ["A is not on exactly one schedule"]


def test_stored_energy_is_checked():
    units, store = [PLAIN, charging_unit(PLAIN, [50] * 4)], [Reservoir("A", 25, 10, 0.5)]
    operations = {0: running(10, 0, 0, 30), 1: running(-10, -50, 0, 0)}
    assert breaches(units, operations, load=(0, -50, 0, 30), reservoirs=store) == [
        "A charges and discharges in hour 1",
        "A is overdrawn or overfilled in hour 2",
        "A is overdrawn or overfilled in hour 3",
        "A ends the day with less stored than it began",
    ]


@pytest.mark.parametrize(("mw", "claimed", "message"), [(5, 1000, "economic limits"), (10, 20, "the solver said")])
def test_a_solution_that_fails_its_check_is_not_reported(mw, claimed, message):
    problem = Problem((mw, 0, 0, 0), NOTHING, (PLAIN,), 1, 1)
    standing = Standing("", claimed, 0, Solution({0: running(mw, 0, 0, 0)}, *[NOTHING] * 4))
    with pytest.raises(OfferdeskError, match=message):
        conclude(Posed(problem), Solved(standing, 0, 0), Effort())
