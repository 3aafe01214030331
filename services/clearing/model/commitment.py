"""Which schedule is used, when it runs, and what its starts cost.

Each constraint of a unit is scaled by the column that chooses its schedule. A resource with several schedules is then
as tight as the convex hull of their single-schedule models, so the study does not handicap the status quo.
"""

from typing import NamedTuple

import numpy as np

from services.clearing.model.fleet import Fleet
from services.clearing.model.matrix import Floats, Index
from services.clearing.model.program import ABSENT, Program, earlier
from services.clearing.problem import Problem


class States(NamedTuple):
    """Columns by unit, or by logical resource, and hour. A stop is in the first hour offline."""

    on: Index
    start: Index
    stop: Index


def choose_schedules(program: Program, problem: Problem) -> Index:
    """For each unit, the column that is 1 where its schedule is the resource's one for the day."""
    chosen = np.empty(len(problem.units), dtype=np.int64)
    resource_of: list[int] = []
    for resource, schedules in enumerate(problem.schedules().values()):
        for units in schedules.values():
            chosen[units] = len(resource_of)
            resource_of.append(resource)
    only = np.bincount(resource_of)[resource_of] == 1
    columns = program.columns(np.ones_like(only), resource_of, lower=only, integer=~only)
    rows = program.rows(np.bincount(resource_of) > 1, lower=1, upper=1)
    program.add(rows[resource_of], (1, columns))
    return columns[chosen][:, None]


def _recent(program: Program, rows: Index, sign: float, columns: Index, hours: Floats) -> None:
    """Adds to each row the columns of its own hour and of those before it, `hours` in all."""
    for back in range(int(min(hours.max(), rows.shape[1]))):
        reached = hours[:, 0] > back
        program.add(rows[reached], (sign, earlier(columns[reached], back)))


def commit(program: Program, fleet: Fleet, chosen: Index) -> tuple[States, States]:
    """The states of the units, and of the logical resources. A unit with one mode shares its columns with it."""
    hour, first = fleet.hour, fleet.first_mode
    held_on = fleet.was_on & (hour < fleet.min_up - fleet.hours_before)
    held_off = ~fleet.was_on & (hour < fleet.min_down - fleet.hours_before)
    may_run = np.logical_or.reduceat(fleet.usable, first) & ~held_off
    may_have_run = np.hstack([fleet.was_on, may_run[:, :-1]])
    may_start = may_run & ~(fleet.was_on & (hour == 0))
    alone, dearest = fleet.alone[first], fleet.dearest_start()
    on = program.columns(may_run, fleet.owner, cost=fleet.cost_at_low[first] * alone, integer=True)
    # The minimum time rows make starts and stops whole by themselves. Measured, HiGHS is faster for being told so
    # where there are schedules to choose, and slower where there are none.
    declared = len(np.unique(chosen)) > len(np.unique(fleet.owner))
    may_start &= fleet.starts_offline[first] | ~alone
    start = program.columns(may_start, fleet.owner, cost=dearest[first] * alone, integer=declared)
    stop = program.columns(may_have_run & ~held_on, fleet.owner, integer=declared)

    was_on = np.hstack([np.where(fleet.was_on, chosen, ABSENT), on[:, :-1]])
    program.rows(may_run | may_have_run, (1, on), (-1, was_on), (-1, start), (1, stop), lower=0)
    program.rows(fleet.must_run | held_on, (1, chosen), (-1, on), lower=0)

    # Minimum up and down times, in Rajan and Takriti's form.
    every = np.ones_like(may_run)
    _recent(program, program.rows(every, (-1, on)), 1, start, fleet.min_up)
    _recent(program, program.rows(every, (1, on), (-1, chosen)), 1, stop, fleet.min_down)

    overdue = may_run & (hour >= fleet.max_up - fleet.was_on * fleet.hours_before)
    overdue_hours = np.where(overdue.any(axis=1, keepdims=True), fleet.max_up, 0)
    _recent(program, program.rows(overdue, (1, on)), -1, start, overdue_hours)

    limited = fleet.max_starts < len(hour)
    program.add(program.rows(limited, (-np.where(limited, fleet.max_starts, 0), chosen)), (1, start))

    units = States(on, start, stop)
    several = ~fleet.alone & fleet.usable
    owner = fleet.owner[fleet.unit]
    own = States(
        program.columns(several, owner, cost=fleet.cost_at_low, integer=True),
        program.columns(several & fleet.starts_offline, owner, cost=dearest),
        program.columns(~fleet.alone & every[fleet.unit], owner),
    )
    modes = States(*(np.where(fleet.alone, whole[fleet.unit], part) for whole, part in zip(units, own, strict=True)))
    _discount_warm_starts(program, fleet, dearest, modes.start, stop)
    return units, modes


def _discount_warm_starts(program: Program, fleet: Fleet, dearest: Floats, start: Index, stop: Index) -> None:
    """A start that is matched to a recent stop earns back the difference (Knueven, Ostrowski and Watson)."""
    matches = []
    started, stopped = np.zeros(start.shape, dtype=bool), np.zeros(stop.shape, dtype=bool)
    for offline in range(1, len(fleet.hour)):
        saving = dearest - fleet.start_cost(offline)
        if not (saving[:, offline:] > 0).any():
            break
        possible = (start != ABSENT) & (earlier(stop[fleet.unit], offline) != ABSENT)
        mode, hour = np.nonzero(possible & (saving > 0) & (fleet.min_down[fleet.unit] <= offline))
        columns = program.columns(
            np.ones(len(mode), dtype=bool), fleet.owner[fleet.unit[mode], 0], cost=-saving[mode, hour]
        )
        at_start, at_stop = (mode, hour), (fleet.unit[mode], hour - offline)
        started[at_start] = stopped[at_stop] = True
        matches.append((columns, at_start, at_stop))
    start_rows, stop_rows = program.rows(started, (-1, start)), program.rows(stopped, (-1, stop))
    for columns, at_start, at_stop in matches:
        program.add(start_rows[at_start], (1, columns))
        program.add(stop_rows[at_stop], (1, columns))
