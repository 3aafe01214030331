"""Tiny problems, drawn at random, and their least cost by trying every operation in whole MW."""

from itertools import product
from math import inf

import numpy as np

from services.clearing.check import check, check_unit
from services.clearing.problem import OFF, Band, Before, Mode, Operation, Problem, Ramp, Reservoir, Solution, Unit
from services.clearing.units import charging_unit


def flat(low, high, price, no_load=0.0, start_costs=(0.0,)):
    return Band(low, high, no_load + low * price, ((high - low, price),) if high > low else (), start_costs)


def unit(name, band, hours, schedule=None, **parameters):
    return Unit(name, schedule, (Mode(None, (band,) * hours),), **parameters)


def _band(rng, low, high, tiers):
    prices = sorted(rng.randint(-2, 9) for _ in range(high - low))
    steps = tuple((1, price) for price in prices) if rng.random() < 0.6 else flat(low, high, rng.randint(1, 9)).steps
    return Band(low, high, rng.randint(0, 12), steps, tuple(sorted(rng.randint(0, 12) for _ in range(tiers))))


def _mode(rng, name, hours, tiers, low, high):
    usual = _band(rng, low, high, tiers)
    odd = [None, _band(rng, low + 1, high, tiers), _band(rng, max(low - 1, 0), high - 1, tiers)]
    bands = tuple(rng.choice(odd) if rng.random() < 0.15 else usual for _ in range(hours))
    return Mode(name, bands, name != "large" or rng.random() < 0.3)


def _unit(rng, name, schedule, kind, hours, before):
    def sometimes(*values, otherwise=None):
        return rng.choice(values) if rng.random() < 0.5 else otherwise

    lags = rng.choice([(0,), (0, 2), (0, 2, 4)])
    sizes = {"small": (1, 2), "large": (3, 4)} if kind == "cycle" else {None: (rng.randint(0, 2), rng.randint(3, 4))}
    ways = [(0, 1, rng.randint(0, 5)), (1, 0, rng.randint(0, 2))][: rng.choice([1, 2, 2])] if kind == "cycle" else []
    segments = rng.choice([(Ramp(2, 1), Ramp(4, 2)), (Ramp(2, 2), Ramp(3, 1))]) if rng.random() < 0.2 else ()
    return Unit(
        name,
        schedule,
        tuple(_mode(rng, mode, hours, len(lags), *size) for mode, size in sizes.items()),
        tuple(ways),
        before,
        frozenset([rng.randrange(hours)] if rng.random() < 0.15 else []),
        min_up=rng.randint(1, hours),
        min_down=rng.randint(1, 3),
        max_up=sometimes(2, 3, 4, None, None),
        max_starts=sometimes(0, 1, 1, None),
        start_lags=lags,
        ramp_up=sometimes(1, 1, 2, otherwise=inf),
        ramp_down=sometimes(1, 1, 2, otherwise=inf),
        start_limit=sometimes(1, 2, 3, otherwise=inf),
        stop_limit=sometimes(1, 2, 3, otherwise=inf),
        ramp_segments=segments,
    )


def draw(rng, hours, resources):
    units, reservoirs = [], []
    for name in "ABC"[:resources]:
        kind = rng.choice(["plain", "plain", "plain", "cycle", "storage"])
        online = Before(0, rng.randint(1, 4), rng.choice([None, 1, 2, 3]))
        before = rng.choice([online, Before(OFF, rng.randint(0, 4), rng.choice([None, 0]))])
        for schedule in rng.choice([[99], [99], [1, 99]]):
            if kind == "storage":
                units.append(unit(name, flat(1, 2, rng.randint(0, 3)), hours, schedule))
                units.append(charging_unit(units[-1], [1] * hours))
            else:
                units.append(_unit(rng, name, schedule, kind, hours, before))
        if kind == "storage":
            reservoirs.append(Reservoir(name, 2, rng.randint(0, 2), rng.choice([0.5, 1])))
    reserve = [0] * hours
    reserve[rng.randrange(hours)] = rng.choice([0, 1, 2])
    load = tuple(rng.choice([0, rng.randint(0, 4 * resources), 4]) for _ in range(hours))
    return Problem(load, tuple(reserve), tuple(units), rng.choice([8, 20, 50]), rng.choice([5, 30]), tuple(reservoirs))


def _operations(problem, each):
    """Every operation that the check allows, grown an hour at a time."""
    grown = [()]
    for hour in range(problem.hours):
        options = [(OFF, 0, 0)] + [
            (at, mw, reserve)
            for at, mode in enumerate(each.modes)
            if (band := mode.bands[hour])
            for mw in range(band.low, int(band.high) + 1)
            for reserve in range(problem.reserve[hour] + 1)
        ]
        longer = ((*so_far, option) for so_far in grown for option in options)
        grown = [hours for hours in longer if not check_unit(each, Operation(*zip(*hours, strict=True)))[1]]
    return [Operation(*zip(*hours, strict=True)) for hours in grown]


def _plans(problem, name):
    """The least cost of each vector of output and reserve that a resource can give."""
    least = {}
    for positions in problem.schedules()[name].values():
        units = tuple(problem.units[at] for at in positions)
        for operations in product(*(_operations(problem, each) for each in units)):
            if any(min(modes) != OFF for modes in zip(*(each.modes for each in operations), strict=True)) and units[1:]:
                continue  # The check would refuse it too, but slowly.
            mw, reserve = np.sum([operation[1:] for operation in operations], axis=0).tolist()
            alone = problem._replace(units=units, load=tuple(mw), reserve=tuple(reserve))
            audit = check(alone, Solution(dict(enumerate(operations)), *[(0,) * problem.hours] * 4))
            if not audit.breaches:
                least[(*mw, *reserve)] = min(audit.offer_cost, least.get((*mw, *reserve), inf))
    return np.array([(*supply, cost) for supply, cost in least.items()]).reshape(-1, 2 * problem.hours + 1)


def brute_force(problem):
    """Infinite where some resource has no operation at all."""
    totals = np.zeros((1, 2 * problem.hours + 1))
    for name in problem.schedules():
        totals = (totals[:, None] + _plans(problem, name)).reshape(-1, totals.shape[1])
    mw, reserve, cost = np.split(totals, [problem.hours, 2 * problem.hours], axis=1)
    load = np.array(problem.load)
    penalty = (
        np.abs(mw - load) * problem.unserved_price + np.maximum(problem.reserve - reserve, 0) * problem.reserve_price
    )
    # Storage cannot charge from load that is not served.
    return (cost[:, 0] + penalty.sum(axis=1))[(mw >= 0).all(axis=1)].min(initial=inf)
