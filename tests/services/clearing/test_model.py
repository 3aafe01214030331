"""The model against brute force, and against the separate check."""

from math import inf
from random import Random

import pytest

from models.errors import BadInputError
from services.clearing.check import check
from services.clearing.effort import Effort
from services.clearing.problem import Before, Problem, Ramp, Renewable
from services.clearing.search import search
from tests.services.clearing.tiny import brute_force, draw, flat, unit


def agrees_with_brute_force(problem, decompose):
    least, effort = brute_force(problem), Effort(gap=0, decompose=decompose)
    if least == inf:
        with pytest.raises(BadInputError, match="no way to run"):
            search(problem, effort)
        return
    _, cost, bound, solution = search(problem, effort)
    audit = check(problem, solution)
    assert audit.breaches == []
    assert audit.offer_cost + audit.penalty_cost == pytest.approx(cost, abs=0.02)
    assert bound == pytest.approx(cost, abs=0.02)
    amounts = [mw for operation in solution.operations.values() for mw in operation.mw + operation.reserve]
    if all(abs(mw - round(mw)) < 1e-6 for mw in amounts):
        assert cost == pytest.approx(least, abs=0.02)
    else:
        assert cost <= least + 0.02  # brute force tries whole MW only


@pytest.mark.parametrize("seed", range(40))
def test_one_resource_agrees_with_brute_force(seed):
    agrees_with_brute_force(draw(Random(seed), 4, 1), decompose=seed % 2 == 0)


@pytest.mark.parametrize("seed", range(100, 140))
def test_two_resources_agree_with_brute_force(seed):
    agrees_with_brute_force(draw(Random(seed), 3, 2), decompose=seed % 4 != 0)


def cleared(units, load, **more):
    problem = Problem(tuple(load), (0,) * len(load), tuple(units), 1000, 500, **more)
    standing = search(problem, Effort(gap=0))
    assert check(problem, standing.solution).breaches == []
    return standing


def test_a_start_is_priced_by_the_time_offline():
    peaker = unit("A", flat(10, 10, 1, start_costs=(5, 50, 500)), 8, start_lags=(0, 2, 4), before=Before(0, 9, 10))
    assert cleared([peaker], [10, 0, 10, 0, 0, 0, 10, 10]).cost == pytest.approx(40 + 5 + 50)


def test_a_segmented_ramp_slows_where_its_segment_begins():
    coal = unit(
        "A", flat(50, 300, 1), 2, before=Before(0, 9, 50), min_down=2, ramp_segments=(Ramp(100, 100), Ramp(300, 20))
    )
    # Half an hour takes it to 100 MW, and the other half 10 MW further.
    assert cleared([coal], [300, 300]).solution.operations[0].mw == pytest.approx((110, 130))


def test_one_schedule_holds_for_the_whole_day():
    early, late = flat(0, 10, 1), flat(0, 10, 5)
    first, second = unit("A", early, 2, 1), unit("A", late, 2, 99)
    first = first._replace(modes=(first.modes[0]._replace(bands=(early, flat(0, 10, 7))),))
    second = second._replace(modes=(second.modes[0]._replace(bands=(late, early)),))
    standing = cleared([first, second], [10, 10])
    assert (standing.cost, list(standing.solution.operations)) == (pytest.approx(60), [1])


def test_load_beyond_the_fleet_is_priced_and_renewables_come_free():
    standing = cleared([unit("A", flat(0, 10, 2), 2)], [30, 4], renewables=(Renewable("W", (0, 0), (5, 5)),))
    assert standing.solution.unserved == pytest.approx((15, 0))
    assert standing.cost == pytest.approx(20 + 15 * 1000)
