"""Output, reserve and ramping of each logical resource. Output is counted from the economic minimum up.

A unit that has just started, or will soon stop, cannot be far above its minimum. Saying so in the capacity rows, step
by step of the cost curve, is most of what makes the relaxation tight.
"""

from typing import NamedTuple

import numpy as np

from services.clearing.model.commitment import States
from services.clearing.model.fleet import Fleet
from services.clearing.model.matrix import Floats, Index, Mask
from services.clearing.model.program import ABSENT, Program, Term, earlier


class Output(NamedTuple):
    """Columns by logical resource and hour."""

    above_low: Index
    reserve: Index


class _Reach:
    """How far above its minimum a logical resource can be. A combined cycle ramps as a whole, elsewhere."""

    def __init__(self, fleet: Fleet) -> None:
        def own(values: Floats) -> Floats:
            return np.where(fleet.alone, values[fleet.unit], np.inf)

        low, span = fleet.low, fleet.span
        ramp_up, ramp_down = own(fleet.ramp_up), own(fleet.ramp_down)
        mw_before = np.where(fleet.alone, fleet.mw_before[fleet.unit], np.nan)
        unknown = np.isnan(mw_before) & (fleet.hour == 0)
        low_before = np.fmin(low[:, :1], mw_before)
        rise = low - np.hstack([low_before, low[:, :-1]])

        self.before: Floats = np.nan_to_num(mw_before - low_before) * fleet.was_on[fleet.unit]
        self.up: Floats = np.where(unknown, np.inf, np.maximum(ramp_up - rise, 0))
        self.down: Floats = np.where(unknown, np.inf, np.maximum(ramp_down + rise, 0))
        first_hour = np.minimum(np.clip(own(fleet.start_limit) - low, 0, span), ramp_up)
        self.first_hour: Floats = np.where(unknown, span, first_hour)
        self.last_hour_with_reserve: Floats = np.clip(own(fleet.stop_limit) - low, 0, span)
        self.last_hour: Floats = np.minimum(self.last_hour_with_reserve, ramp_down)
        self.stop_before: Floats = np.clip(own(fleet.stop_limit) - low_before, 0, np.minimum(ramp_down, self.before))

        self.min_up = np.where(fleet.alone, fleet.min_up[fleet.unit], 1)
        # Item n: n hours after a run's first hour, and n hours before its last.
        self.after_start, self.before_stop = [self.first_hour], [self.last_hour]
        for hours in range(1, int(min(self.min_up.max(), len(fleet.hour)))):
            rising = earlier(self.after_start[-1], 1, np.inf) + self.up
            falling = earlier(self.before_stop[-1] + self.down, -1, np.inf)
            if not ((np.minimum(rising, falling) < span) & (self.min_up > hours)).any():
                break
            self.after_start.append(rising)
            self.before_stop.append(falling)


def _cap(
    program: Program,
    states: States,
    reach: _Reach,
    held: list[Index],
    where: Mask,
    floor: Floats | float,
    width: Floats,
    before_stop: list[Floats],
) -> list[Term]:
    """Holds the sum of `held` within the `width` MW of output from `floor` up, and returns that limit's terms."""

    def lost(highest: Floats) -> Floats:
        return np.clip(floor + width - highest, 0, width)

    # Starts and stops can share a row as long as no run is short enough to have two of them.
    limit = [(width, states.on)]
    hours_ahead = np.zeros(where.shape)
    for ahead, highest in enumerate(before_stop):
        loss = lost(highest) * (ahead < reach.min_up - 1)
        limit.append((-loss, earlier(states.stop, -1 - ahead)))
        hours_ahead[loss > 0] = ahead + 1
    for back, highest in enumerate(reach.after_start):
        limit.append((-lost(highest) * (back < reach.min_up - hours_ahead), earlier(states.start, back)))

    # A run of one hour has both, and loses only the larger share (Gentile, Morales-España and Ramos).
    brief, next_stop = reach.min_up == 1, earlier(states.stop, -1)
    at_start, at_stop = lost(reach.first_hour), lost(before_stop[0])
    limit.append((-np.maximum(at_stop - at_start, 0) * brief, next_stop))
    other = [(width, states.on), (-at_stop, next_stop), (-np.maximum(at_start - at_stop, 0), states.start)]
    for rows, terms in ((where, limit), (where & brief & (at_start > 0) & (at_stop > 0), other)):
        program.rows(rows, *terms, *((-1, columns) for columns in held), lower=0, upper=np.inf)
    return list(limit)


def dispatch(
    program: Program, fleet: Fleet, chosen: Index, states: States, reserved: Mask
) -> tuple[Output, list[Term]]:
    """`reserved` marks the hours that ask for reserve. The terms add up to the room for output and reserve."""
    reach, owner = _Reach(fleet), fleet.owner[fleet.unit]
    movable = (states.on != ABSENT) & (fleet.span > 0)
    stepped = movable & ((fleet.width > 0).sum(axis=0) > 1)
    above_low = program.columns(movable, owner, upper=fleet.span, cost=fleet.price[0] * ~stepped)
    reserve = program.columns(movable & reserved & ~fleet.charges[fleet.unit], owner, upper=fleet.span)

    totals = program.rows(stepped, (-1, above_low), lower=0)
    floors = np.cumsum(fleet.width, axis=0) - fleet.width
    for floor, width, price in zip(floors, fleet.width, fleet.price, strict=True):
        step = program.columns(stepped & (width > 0), owner, upper=width, cost=price)
        program.add(totals, (1, step))
        _cap(program, states, reach, [step], step != ABSENT, floor, width, reach.before_stop)

    # Reserve need not be ramped off before a stop, so it has a looser row than output alone.
    with_reserve = reserve != ABSENT
    room = _cap(
        program, states, reach, [above_low, reserve], with_reserve, 0.0, fleet.span, [reach.last_hour_with_reserve]
    )
    slow = earlier(reach.down, -1, np.inf) < fleet.span
    alone = movable & ~stepped & (~with_reserve | slow | (reach.last_hour < reach.last_hour_with_reserve))
    _cap(program, states, reach, [above_low], alone, 0.0, fleet.span, reach.before_stop)

    output = Output(above_low, reserve)
    _ramp(program, fleet, chosen[fleet.unit], states, reach, output)
    return output, room


def _ramp(program: Program, fleet: Fleet, chosen: Index, states: States, reach: _Reach, output: Output) -> None:
    """Two-hour ramp rows in the form of Damcı-Kurt and others, only where the limit can bind."""
    on, start, stop = states
    now = output.above_low
    # The hour before the first has no column of its own: its output is a constant on the chosen schedule.
    was = np.hstack([chosen, now[:, :-1]])
    scale = np.hstack([reach.before, np.ones_like(fleet.span[:, 1:])])

    binds = (now != ABSENT) & (reach.up < fleet.span)
    up = np.where(binds, reach.up, 0)
    program.rows(binds, (1, now), (1, output.reserve), (-scale, was), (-up, on), (up - reach.first_hour, start))

    most = np.hstack([reach.before, fleet.span[:, :-1]])
    last = np.hstack([reach.stop_before, reach.last_hour[:, :-1]])
    binds = (reach.down < most) | ((fleet.hour == 0) & (last < most))
    down = np.minimum(reach.down, most)
    program.rows(binds, (scale, was), (-1, now), (-down, np.hstack([chosen, on[:, :-1]])), (down - last, stop))
