"""A problem as a tight mixed-integer program, and the solver's values as a solution."""

import numpy as np

from services.clearing.model.commitment import choose_schedules, commit
from services.clearing.model.dispatch import dispatch
from services.clearing.model.fleet import Fleet
from services.clearing.model.matrix import SYSTEM, Floats, Index, Mask
from services.clearing.model.moves import add_moves
from services.clearing.model.program import ABSENT, Program
from services.clearing.model.storage import add_storage
from services.clearing.problem import OFF, Operation, Problem, Solution


class Model:
    def __init__(self, problem: Problem) -> None:
        program, fleet = Program(), Fleet(problem)
        load, required = np.array(problem.load), np.array(problem.reserve)

        chosen = choose_schedules(program, problem)
        units, modes = commit(program, fleet, chosen)
        output, room = dispatch(program, fleet, chosen, modes, required > 0)
        add_moves(program, fleet, chosen, units, modes, output)
        add_storage(program, problem, fleet, modes.on, output)
        own_rows = program.row_count

        # With one bus and no cost, the renewables are as good as one.
        least = sum((np.array(each.low) for each in problem.renewables), np.zeros(problem.hours))
        most = sum((np.array(each.high) for each in problem.renewables), np.zeros(problem.hours))
        capacity = np.maximum(fleet.low + fleet.span, 0) * fleet.usable
        every = np.ones(problem.hours, dtype=bool)
        renewable = program.columns(most > 0, SYSTEM, lower=least, upper=most)
        unserved = program.columns(every, SYSTEM, upper=np.maximum(load, 0), cost=problem.unserved_price)
        spill = capacity.sum(axis=0) + most + np.abs(load)
        excess = program.columns(every, SYSTEM, upper=spill, cost=problem.unserved_price)
        short = program.columns(required > 0, SYSTEM, upper=required, cost=problem.reserve_price)

        supply = (fleet.low, modes.on), (1, output.above_low), (1, renewable), (1, unserved), (-1, excess)
        balance = program.rows(every, *supply, lower=load, upper=load)
        reserve = program.rows(required > 0, (1, output.reserve), (1, short), lower=required, upper=np.inf)
        # The rows above imply this one, but it is a knapsack of commitments, from which HiGHS draws its best cuts.
        cover = (fleet.low, modes.on), *room, (1, unserved), (1, short)
        program.rows(every, *cover, lower=load + required - most, upper=np.inf)

        self.matrix = program.matrix()
        self.resources = list(problem.schedules())
        self.own_rows: Mask = np.arange(program.row_count) < own_rows
        """The rows that hold one resource's columns only."""
        self.shared_rows: Index = np.concatenate([balance, reserve[required > 0]])
        """Those that tie the resources together: load in each hour, then reserve."""
        self.on: Index = modes.on[modes.on != ABSENT]
        energy = np.clip(_merit_order_prices(fleet, capacity, load - most), 0, problem.unserved_price)
        self.price_guess: Floats = np.concatenate([energy, np.zeros(len(self.shared_rows) - len(energy))])
        self._fleet, self._chosen, self._on, self._output = fleet, chosen, modes.on, output
        self._system = np.array([renewable, unserved, excess, short])

    def solution(self, values: Floats) -> Solution:
        fleet = self._fleet
        value = np.append(values, 0.0)  # which an absent column's -1 finds
        on = value[self._on] > 0.5
        mw = np.add.reduceat(on * (fleet.low + value[self._output.above_low]), fleet.first_mode)
        reserve = np.add.reduceat(on * value[self._output.reserve], fleet.first_mode)
        position = np.arange(len(fleet.unit)) - fleet.first_mode[fleet.unit]
        mode = np.maximum.reduceat(np.where(on, position[:, None], OFF), fleet.first_mode)
        operations = {
            at: Operation(tuple(mode[at].tolist()), tuple(mw[at].tolist()), tuple(reserve[at].tolist()))
            for at in np.flatnonzero(value[self._chosen] > 0.5).tolist()
        }
        return Solution(operations, *map(tuple, np.maximum(value[self._system], 0).tolist()))


def _merit_order_prices(fleet: Fleet, capacity: Floats, load: Floats) -> Floats:
    """Each hour's price if resources were stacked by their mean cost at full output."""
    price = (fleet.cost_at_low + (fleet.width * fleet.price).sum(axis=0)) / np.maximum(capacity, 1)
    owner = fleet.owner[fleet.unit, 0]
    share = capacity / np.bincount(owner)[owner, None]
    order = np.argsort(price, axis=0)
    stacked = np.cumsum(np.take_along_axis(share, order, axis=0), axis=0)
    marginal = np.minimum((stacked < load).sum(axis=0), len(price) - 1)
    return np.asarray(price[order[marginal, fleet.hour], fleet.hour])
