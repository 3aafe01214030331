"""A problem's units and logical resources as arrays: a row for each, and a column for each hour."""

from collections.abc import Iterable

import numpy as np

from services.clearing.model.matrix import Floats, Index, Mask
from services.clearing.problem import LONG_AGO, OFF, Band, Problem

_CANNOT_RUN = Band(0.0, 0.0, 0.0, ())


def _column(values: Iterable[float]) -> Floats:
    return np.array(list(values), dtype=np.float64).reshape(-1, 1)


def _padded(rows: list[list[float]], least: int = 1) -> Floats:
    width = max([least, *map(len, rows)])
    return np.array([row + [0.0] * (width - len(row)) for row in rows], dtype=np.float64)


class Fleet:
    def __init__(self, problem: Problem) -> None:
        units = self.units = problem.units
        self.hour: Index = np.arange(problem.hours)

        # By unit
        place = {resource: at for at, resource in enumerate(problem.schedules())}
        self.owner: Index = np.array([[place[unit.resource]] for unit in units])
        self.min_up = _column(unit.min_up for unit in units)
        self.min_down = _column(unit.min_down for unit in units)
        self.max_up = _column(np.inf if unit.max_up is None else unit.max_up for unit in units)
        self.max_starts = _column(np.inf if unit.max_starts is None else unit.max_starts for unit in units)
        self.was_on: Mask = _column(unit.before.mode for unit in units) != OFF
        self.hours_before = _column(unit.before.hours for unit in units)
        self.mw_before = _column(np.nan if unit.before.mw is None else unit.before.mw for unit in units)
        self.ramp_up = _column(unit.ramp_up for unit in units)
        self.ramp_down = _column(unit.ramp_down for unit in units)
        self.start_limit = _column(unit.start_limit for unit in units)
        self.stop_limit = _column(unit.stop_limit for unit in units)
        self.charges: Mask = _column(unit.charges for unit in units) > 0
        self.must_run: Mask = np.zeros((len(units), problem.hours), dtype=bool)
        for at, unit in enumerate(units):
            self.must_run[at, list(unit.must_run)] = True
        counts = np.array([len(unit.modes) for unit in units], dtype=np.int64)
        self.first_mode: Index = np.cumsum(counts) - counts

        # By logical resource
        modes = [mode for unit in units for mode in unit.modes]
        self.unit: Index = np.repeat(np.arange(len(units)), counts)
        self.alone: Mask = (counts[self.unit] == 1)[:, None]
        self.starts_offline: Mask = _column(mode.starts_offline for mode in modes) > 0
        # Most hours share a band, so each is turned into numbers once.
        distinct = {id(band): band or _CANNOT_RUN for mode in modes for band in mode.bands}
        number = {key: at for at, key in enumerate(distinct)}
        bands = list(distinct.values())
        band = np.array([[number[id(band)] for band in mode.bands] for mode in modes], dtype=np.int64)
        self.usable: Mask = band != number.get(id(None), -1)
        self.low: Floats = np.array([each.low for each in bands], dtype=np.float64)[band]
        self.span: Floats = np.array([each.high - each.low for each in bands], dtype=np.float64)[band]
        self.cost_at_low: Floats = np.array([each.cost_at_low for each in bands], dtype=np.float64)[band]

        # By step, then logical resource
        self.width: Floats = _padded([[width for width, _ in each.steps] for each in bands]).T[:, band]
        self.price: Floats = _padded([[price for _, price in each.steps] for each in bands]).T[:, band]

        lags = _padded([list(unit.start_lags[1:]) for unit in units]).T[:, self.unit, None]
        self._start_lags = np.where(lags > 0, lags, 2 * LONG_AGO)
        self._start_costs = _padded([list(each.start_costs) for each in bands], len(lags) + 1).T[:, band]

    def start_cost(self, offline: Floats | int) -> Floats:
        """What each logical resource's start costs in each hour, after so many hours offline."""
        tier = np.broadcast_to((self._start_lags <= offline).sum(axis=0), self.low.shape)
        return np.take_along_axis(self._start_costs, tier[None], axis=0).squeeze(axis=0)

    def dearest_start(self) -> Floats:
        """The cost of a start after the longest time offline that the hour allows."""
        return self.start_cost(np.where(self.was_on, 0, self.hours_before)[self.unit] + self.hour)

    def modes_of(self, unit: int) -> slice:
        first = int(self.first_mode[unit])
        return slice(first, first + len(self.units[unit].modes))
