"""A mixed-integer program gathered as sparse arrays, a whole family of columns or rows at a time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from services.clearing.model.matrix import Floats, Index, Mask, Matrix, sums

ABSENT = -1
"""In an array of columns or rows: there is none here. A term that names it is dropped, so it counts as 0."""

_NEGLIGIBLE = 1e-9

Term = tuple[ArrayLike, Index]
"""Coefficients, and their columns."""


def earlier(values: NDArray[Any], hours: int = 1, fill: float = ABSENT) -> NDArray[Any]:
    """For each hour (the last axis), the value `hours` before it; after it, if `hours` is negative."""
    moved = np.full_like(values, fill)
    count = values.shape[-1]
    if 0 <= hours < count:
        moved[..., hours:] = values[..., : count - hours]
    elif -count < hours < 0:
        moved[..., :hours] = values[..., -hours:]
    return moved


def _numbered(where: Mask, first: int) -> Index:
    index = np.full(where.shape, ABSENT, dtype=np.int64)
    index[where] = np.arange(first, first + np.count_nonzero(where))
    return index


def _picked(values: ArrayLike, where: Mask) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=np.float64), where.shape)[where]


class Program:
    """Minimises the columns' cost. Arguments broadcast against the mask or the rows that they come with."""

    def __init__(self) -> None:
        self.column_count = 0
        self.row_count = 0
        self._columns: list[list[Floats]] = []
        self._rows: list[list[Floats]] = []
        self._terms: list[tuple[Index, Index, Floats]] = []

    def columns(
        self,
        where: Mask,
        owner: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> Index:
        index = _numbered(where, self.column_count)
        self._columns.append([_picked(values, where) for values in (cost, lower, upper, integer, owner)])
        self.column_count += len(self._columns[-1][0])
        return index

    def rows(self, where: Mask, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = 0.0) -> Index:
        """Rows that hold a sum of (coefficient, column) terms at or below 0, unless told otherwise."""
        index = _numbered(where, self.row_count)
        self._rows.append([_picked(lower, where), _picked(upper, where)])
        self.row_count += len(self._rows[-1][0])
        self.add(index, *terms)
        return index

    def add(self, rows: Index, *terms: Term) -> None:
        """Terms with more axes than `rows` are summed over those axes."""
        for coefficient, columns in terms:
            row, column, value = np.broadcast_arrays(rows, columns, np.asarray(coefficient, dtype=np.float64))
            kept = (row != ABSENT) & (column != ABSENT) & (value != 0)
            self._terms.append((row[kept], column[kept], value[kept]))

    def matrix(self) -> Matrix:
        cost, lower, upper, integer, owner = (np.concatenate(part) for part in zip(*self._columns, strict=True))
        row_lower, row_upper = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        row, column, value = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        # HiGHS takes each cell once, column by column.
        cell, place = np.unique(column * self.row_count + row, return_inverse=True)
        value = sums(place, value)
        kept = np.abs(value) > _NEGLIGIBLE
        column, row = np.divmod(cell[kept], self.row_count)
        columns = cost, lower, upper, integer > 0, owner.astype(np.int64)
        return Matrix(*columns, row_lower, row_upper, row, column, value[kept])
