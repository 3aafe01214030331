"""A finished program as sparse arrays, the parts that can be cut from it, and HiGHS set up to solve one."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from models.errors import BadInputError

Index = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

SYSTEM = -1
"""The owner of a column that belongs to no resource."""


def sums(groups: Index, values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each group, for at least `count` groups."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


class Matrix(NamedTuple):
    """Minimises `offset` plus the columns' cost. The cells are in the order of their columns."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    owner: Index  # the position of the column's resource
    row_lower: Floats
    row_upper: Floats
    row: Index
    column: Index
    value: Floats
    offset: float = 0.0

    def part(self, columns: Mask, values: Floats | None = None, rows: Mask | None = None) -> "Matrix":
        """Some columns, with the others held at `values`, and those of `rows` in which they appear."""
        taken: Floats = np.zeros(len(self.row_lower))
        offset = self.offset
        if values is not None:
            held = np.where(columns, 0.0, values)
            taken = sums(self.row, self.value * held[self.column], len(taken))
            offset += float((self.cost * held).sum())
        cells = np.flatnonzero(columns[self.column])
        if rows is not None:
            cells = cells[rows[self.row[cells]]]
        kept, row = np.unique(self.row[cells], return_inverse=True)
        return Matrix(
            self.cost[columns],
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.owner[columns],
            self.row_lower[kept] - taken[kept],
            self.row_upper[kept] - taken[kept],
            row,
            (np.cumsum(columns) - 1)[self.column[cells]],
            self.value[cells],
            offset,
        )

    def solver(self, seed: int, relaxed: bool = False) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {"output_flag": False, "threads": 1, "random_seed": seed}.items():
            highs.setOptionValue(name, value)
        status = highs.passModel(
            len(self.cost),
            len(self.row_lower),
            len(self.value),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            self.offset,
            self.cost,
            self.lower,
            self.upper,
            self.row_lower,
            self.row_upper,
            np.searchsorted(self.column, np.arange(len(self.cost))).astype(np.int32),
            self.row.astype(np.int32),
            self.value,
            (self.integer & (not relaxed)).astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise BadInputError("The solver refused the model: some offer or load is too large a number.")
        return highs
