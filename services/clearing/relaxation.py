"""The linear relaxation, solved resource by resource (Dantzig-Wolfe decomposition).

Only load and reserve tie the resources together. At given prices for those, each resource's best plan is a small
program of its own, and the plans' profits give a lower bound on the day's cost. A master program blends the plans
found so far, and its duals are the next prices. On a large fleet this takes a fraction of the simplex method's time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from models.errors import BadInputError, OfferdeskError
from services.clearing.model import Model
from services.clearing.model.matrix import SYSTEM, Floats, Index, Mask, sums

_BATCH_COLUMNS = 4000
_FIRST_STEP = 0.03  # of the highest price: how far a price may move in a round, until it presses on that limit
_SMALLEST_STEP = 1e-3  # $/MWh
_TOLERANCE = 1e-6
_OPTIMAL = highspy.HighsModelStatus.kOptimal


class _Plan(NamedTuple):
    resource: int
    values: Floats  # of the resource's columns


class _Batch(NamedTuple):
    """Several resources' programs side by side, in a solver that keeps its basis from round to round."""

    columns: Index
    highs: highspy.Highs


class Relaxation:
    def __init__(self, model: Model, seed: int) -> None:
        matrix = self._matrix = model.matrix
        self._model, self._seed = model, seed
        self.bound = -np.inf
        self._plans: list[_Plan] = []

        order = np.argsort(matrix.owner, kind="stable")
        self._system, *self._columns = np.split(order, np.cumsum(np.bincount(matrix.owner + 1))[:-1])
        batch_of = np.append(np.cumsum([len(columns) for columns in self._columns]) // _BATCH_COLUMNS, -1)
        self._batches = [self._batch(batch_of[matrix.owner] == batch) for batch in np.unique(batch_of[:-1])]

        shared = self._shared = len(model.shared_rows)
        place = np.full(len(matrix.row_lower), -1)
        place[model.shared_rows] = np.arange(shared)
        cells = place[matrix.row] >= 0
        self._row, self._column, self._value = place[matrix.row[cells]], matrix.column[cells], matrix.value[cells]
        self._required = matrix.row_lower[model.shared_rows]

        # The master: the system's columns, two columns a shared row that fence in its price, then the plans.
        master = self._master = matrix.part(matrix.owner == SYSTEM, rows=place >= 0).solver(seed)
        master.setOptionValue("simplex_strategy", 4)  # Primal: new columns leave the basis feasible.
        for sign in (1.0, -1.0):
            self._add_columns(np.zeros(shared), sign * np.eye(shared))
        ones, none = np.ones(len(self._columns)), np.zeros(0, dtype=np.int32)
        master.addRows(len(ones), ones, ones, 0, none, none, np.zeros(0))
        self._fence = np.arange(len(self._system), len(self._system) + 2 * shared, dtype=np.int32)

    def _batch(self, columns: Mask) -> _Batch:
        return _Batch(
            np.flatnonzero(columns), self._matrix.part(columns, rows=self._model.own_rows).solver(self._seed, True)
        )

    def _add_columns(self, cost: Floats, cells: Floats, resources: Index | None = None) -> None:
        column, row = np.nonzero(np.abs(cells) > 1e-8)
        value = cells[column, row]
        if resources is not None:
            ends = np.searchsorted(column, np.arange(len(cost)), side="right")
            column = np.insert(column, ends, np.arange(len(cost)))
            row, value = np.insert(row, ends, self._shared + resources), np.insert(value, ends, 1.0)
        starts = np.searchsorted(column, np.arange(len(cost))).astype(np.int32)
        bounds = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self._master.addCols(len(cost), cost, *bounds, len(value), starts, row.astype(np.int32), value)

    def _best_plans(self, cost: Floats) -> Floats:
        values = np.where(cost < 0, self._matrix.upper, self._matrix.lower)
        for columns, highs in self._batches:
            highs.changeColsCost(len(columns), np.arange(len(columns), dtype=np.int32), cost[columns])
            highs.run()
            if highs.getModelStatus() != _OPTIMAL:
                highs.clearSolver()  # A stale basis can lose precision.
                highs.run()
            if highs.getModelStatus() != _OPTIMAL:
                raise no_plan(self._model, np.unique(self._matrix.owner[columns]).tolist())
            values[columns] = highs.getSolution().col_value
        return values

    def _price(self, prices: Floats, worth: Floats) -> float:
        """Adds the plans that beat what the master holds each resource to be worth, and returns the prices' bound."""
        matrix, count = self._matrix, len(self._columns)
        cost = matrix.cost - sums(self._column, self._value * prices[self._row], len(matrix.cost))
        values = self._best_plans(cost)
        net = sums(matrix.owner + 1, cost * values)[1:]
        better = np.flatnonzero(net < worth - _TOLERANCE * (1 + np.abs(net)))
        cell = (matrix.owner[self._column] + 1) * self._shared + self._row
        supply = sums(cell, self._value * values[self._column], (count + 1) * self._shared)
        own_cost = sums(matrix.owner + 1, matrix.cost * values)[1:]
        self._add_columns(own_cost[better], supply.reshape(count + 1, -1)[better + 1], better)
        self._plans += [_Plan(at, values[self._columns[at]]) for at in better.tolist()]
        return float((cost * values).sum() + (prices * self._required).sum())

    def _solve_master(self) -> tuple[Floats, Floats]:
        self._master.run()
        if self._master.getModelStatus() != _OPTIMAL:
            self._master.clearSolver()
            self._master.run()
        solution = self._master.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def rounds(self, gap: float) -> Iterator[float]:
        """Yields the lower bound after each round, until it is within `gap` of the relaxation's optimum."""
        centre = prices = self._model.price_guess
        step = np.full(self._shared, max(_FIRST_STEP * float(centre.max()), 1.0))
        worth, pressed = np.full(len(self._columns), np.inf), np.zeros(self._shared, dtype=bool)
        reserve = np.isinf(self._matrix.row_upper[self._model.shared_rows])
        while True:
            known = len(self._plans)
            bound = self._price(prices, worth)
            stalled = len(self._plans) == known
            if bound > self.bound or stalled:
                self.bound, centre = max(bound, self.bound), prices
                step = np.where(pressed, 2 * step, step)
            else:
                step = np.maximum(step / 2, _SMALLEST_STEP)
            yield self.bound
            self._master.changeColsCost(len(self._fence), self._fence, np.concatenate([centre + step, step - centre]))
            weights, duals = self._solve_master()
            if self._master.getModelStatus() != _OPTIMAL:
                return
            prices, worth = duals[: self._shared].copy(), duals[self._shared :]
            prices[reserve] = np.maximum(prices[reserve], 0)  # Rounding must not spoil the bound.
            pressed = weights[self._fence].reshape(2, -1).sum(axis=0) > _TOLERANCE
            blend = self._master.getInfo().objective_function_value
            if not pressed.any() and (stalled or blend - self.bound <= gap * abs(blend)):
                return

    def blend(self) -> Floats:
        """The cheapest mix of the plans found, as values of the model's columns."""
        fence = self._fence
        self._master.changeColsBounds(len(fence), fence, np.zeros(len(fence)), np.zeros(len(fence)))
        weights, _ = self._solve_master()
        values = np.zeros(len(self._matrix.cost))
        values[self._system] = weights[: len(self._system)]
        for plan, weight in zip(self._plans, weights[fence[-1] + 1 :], strict=True):
            if weight > 0:
                values[self._columns[plan.resource]] += weight * plan.values
        return values

    def in_doubt(self, values: Floats, regret: float) -> Mask:
        """The columns where `values` differ from a plan that loses at most `regret` dollars at the blend's prices."""
        doubt = np.zeros(len(values), dtype=bool)
        losses = self._master.getSolution().col_dual[self._fence[-1] + 1 :]
        for plan, loss in zip(self._plans, losses, strict=True):
            if loss <= regret:
                columns = self._columns[plan.resource]
                doubt[columns] |= np.abs(plan.values - values[columns]) > _TOLERANCE
        return doubt


def no_plan(model: Model, suspects: list[int]) -> OfferdeskError:
    """Load and reserve can always go short at a price, so only a resource's own limits can leave no solution."""
    for at in suspects:
        highs = model.matrix.part(model.matrix.owner == at, rows=model.own_rows).solver(0)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return BadInputError(
                f"{model.resources[at]} has no way to run that meets its own limits. Compare its must-run hours and "
                "its initial state with its minimum times and ramp limits."
            )
    return OfferdeskError("The solver failed on this problem. Look for a price or a size far beyond the others.")
