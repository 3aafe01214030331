"""Combined cycle transitions, and ramping that the fleet-wide rows cannot express. Built a unit at a time."""

from typing import NamedTuple

import numpy as np

from services.clearing.model.commitment import States
from services.clearing.model.dispatch import Output
from services.clearing.model.fleet import Fleet
from services.clearing.model.matrix import Floats, Index, Mask
from services.clearing.model.program import ABSENT, Program, earlier
from services.clearing.problem import OFF, Unit


class _Part(NamedTuple):
    """One unit's rows of the fleet's arrays, by mode and hour."""

    unit: Unit
    owner: int
    chosen: Index
    states: States
    output: Output
    low: Floats
    high: Floats
    low_before: Floats  # the minimum of the hour before
    ramps: Mask  # by hour: the output before it is known


class _Moves(NamedTuple):
    """The ways of staying online from one hour to the next, by way and hour."""

    terms: list[tuple[float, Index]]  # their sum is 1 where the move is made
    low_from: Floats
    low_to: Floats


def add_moves(program: Program, fleet: Fleet, chosen: Index, units: States, modes: States, output: Output) -> None:
    for at, unit in enumerate(fleet.units):
        if len(unit.modes) == 1 and not unit.ramp_segments:
            continue
        own = fleet.modes_of(at)
        low = fleet.low[own]
        part = _Part(
            unit=unit,
            owner=int(fleet.owner[at, 0]),
            chosen=chosen[at],
            states=States(*(columns[own] for columns in modes)),
            output=Output(*(columns[own] for columns in output)),
            low=low,
            high=low + fleet.span[own],
            low_before=np.hstack([np.fmin(low[:, :1], fleet.mw_before[at]), low[:, :-1]]),
            ramps=(fleet.hour > 0) | (unit.before.mw is not None),
        )
        if len(unit.modes) == 1:
            moves = _Moves([(1, part.states.on), (-1, part.states.start)], part.low_before, low)
        else:
            moves = _transitions(program, part, States(*(columns[at] for columns in units)))
            _ramp_as_a_whole(program, part, moves)
        if unit.ramp_segments:
            _ramp_by_segment(program, part, moves)


def _transitions(program: Program, part: _Part, whole: States) -> _Moves:
    """A flow through the configurations: each hour the plant stays, makes one transition, starts or stops."""
    unit, (on, start, stop) = part.unit, part.states
    ways = [(mode, mode, 0.0) for mode in range(len(unit.modes))] + list(unit.transitions)
    source, target, cost = (np.array(values) for values in zip(*ways, strict=True))
    was_on = earlier(on)
    if unit.before.mode != OFF:
        was_on[unit.before.mode, 0] = part.chosen[0]
    made = program.columns((was_on[source] != ABSENT) & (on[target] != ABSENT), part.owner, cost=cost[:, None])
    every = np.ones(on.shape, dtype=bool)
    program.add(program.rows(every, (-1, on), (1, start), lower=0)[target], (1, made))
    program.add(program.rows(every, (-1, was_on), (1, stop), lower=0)[source], (1, made))
    program.rows(every[0], (1, on), (-1, whole.on), lower=0)
    program.rows(every[0], (1, start), (-1, whole.start), lower=0)
    return _Moves([(1, made)], part.low_before[source], part.low[target])


def _ramp_as_a_whole(program: Program, part: _Part, moves: _Moves) -> None:
    unit, (on, start, stop), (above_low, reserve) = part.unit, part.states, part.output
    most = max(float(part.high.max()), unit.before.mw or 0.0)
    ramp_up, ramp_down = min(unit.ramp_up, most), min(unit.ramp_down, most)
    if min(ramp_up, ramp_down, unit.start_limit, unit.stop_limit) >= most:
        return
    first = np.where(np.arange(on.shape[1]) == 0, unit.before.mw or 0.0, 0.0)
    [(_, made)], rise = moves.terms, moves.low_to - moves.low_from

    def change(sign: int) -> list[tuple[Floats | float, Index]]:
        now = [(sign * part.low, on), (np.full(on.shape, sign), above_low)]
        return [
            *now,
            *((-earlier(scale, 1, 0), earlier(columns)) for scale, columns in now),
            (-sign * first, part.chosen),
        ]

    at_start = np.clip(unit.start_limit, part.low, part.low + ramp_up)
    program.rows(part.ramps, *change(1), (1, reserve), (-np.maximum(rise, ramp_up), made), (-at_start, start))
    at_stop = np.clip(unit.stop_limit, part.low_before, part.low_before + ramp_down)
    program.rows(part.ramps, *change(-1), (-np.maximum(-rise, ramp_down), made), (-at_stop, stop))
    if unit.stop_limit < most:
        lost = part.high - np.clip(unit.stop_limit, part.low, part.high)
        span = part.high - part.low
        program.rows(reserve != ABSENT, (1, above_low), (1, reserve), (-span, on), (lost, earlier(stop, -1)))


def _ramp_by_segment(program: Program, part: _Part, moves: _Moves) -> None:
    """Output is filled into the segments in order, which gives the hours needed to get there from 0 MW.

    That time may change by one hour in an hour. Reserve is counted at the slowest rate.
    """
    unit, (on, start, stop), (above_low, reserve) = part.unit, part.states, part.output
    most = max(float(part.high.max()), unit.before.mw or 0.0)
    tops, rates = (np.array(values, dtype=np.float64) for values in zip(*unit.ramp_segments, strict=True))
    edges = np.minimum([0.0, *tops[:-1], most], most)
    width = np.diff(edges)
    climb = np.concatenate([[0.0], np.cumsum(width / rates)])
    longest = climb[-1] + most / rates.min()
    if most / rates.min() <= 1:
        return

    every = np.ones((len(width), on.shape[1]), dtype=bool)
    filled = program.columns(every, part.owner, upper=width[:, None])
    full = program.columns(every[1:], part.owner, integer=True)
    program.rows(every[0], (1, filled), (-part.low, on), (-1, above_low), lower=0)
    program.rows(every[1:], (width[:-1, None], full), (-1, filled[:-1]))
    program.rows(every[1:], (1, filled[1:]), (-width[1:, None], full))

    first = np.where(np.arange(on.shape[1]) == 0, np.interp(unit.before.mw or 0.0, edges, climb), 0.0)
    rise = np.interp(moves.low_to, edges, climb) - np.interp(moves.low_from, edges, climb)
    for sign, leaving in ((1, start), (-1, stop)):
        pace = sign / rates[:, None]
        rows = program.rows(
            part.ramps, (pace, filled), (-pace, earlier(filled)), (-sign * first, part.chosen), (-longest, leaving)
        )
        program.add(rows, *((-share * np.maximum(sign * rise, 1), columns) for share, columns in moves.terms))
        if sign > 0:
            program.add(rows, (1 / rates.min(), reserve))
