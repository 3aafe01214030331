"""Stored energy, and the choice each hour between charging and discharging."""

import numpy as np

from services.clearing.model.dispatch import Output
from services.clearing.model.fleet import Fleet
from services.clearing.model.matrix import Index
from services.clearing.model.program import Program, earlier
from services.clearing.problem import Problem


def add_storage(program: Program, problem: Problem, fleet: Fleet, on: Index, output: Output) -> None:
    if not problem.reservoirs:
        return
    place = {reservoir.resource: at for at, reservoir in enumerate(problem.reservoirs)}
    capacity, initial, efficiency = np.array([reservoir[1:] for reservoir in problem.reservoirs]).T[:, :, None]
    modes = [mode for mode, unit in enumerate(fleet.unit) if fleet.units[unit].resource in place]
    owner = [place[fleet.units[unit].resource] for unit in fleet.unit[modes]]
    every = np.ones((len(place), problem.hours), dtype=bool)

    resource = np.empty((len(place), 1))
    resource[owner] = fleet.owner[fleet.unit[modes]]
    stored = program.columns(every, resource, lower=initial * (fleet.hour == problem.hours - 1), upper=capacity)
    opening = initial * (fleet.hour == 0)
    balance = program.rows(every, (1, stored), (-1, earlier(stored)), lower=opening, upper=opening)
    drawn = np.where(fleet.charges[fleet.unit[modes]], efficiency[owner], 1.0)
    program.add(balance[owner], (drawn * fleet.low[modes], on[modes]), (drawn, output.above_low[modes]))
    program.add(program.rows(every, (-1, stored))[owner], (1, output.reserve[modes]))
    program.add(program.rows(every, upper=1)[owner], (1, on[modes]))
