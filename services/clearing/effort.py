"""What is asked of a search, and how far it has come."""

from math import inf
from typing import NamedTuple

from services.clearing.assumptions import DEFAULT_GAP, DEFAULT_TIME_LIMIT
from services.clearing.problem import Solution

CENT = 0.01


class Effort(NamedTuple):
    gap: float = DEFAULT_GAP
    time_limit: float = DEFAULT_TIME_LIMIT  # seconds
    seed: int = 0
    decompose: bool = True  # False: hand HiGHS the whole model at once


class Standing(NamedTuple):
    """How far a search has come."""

    step: str
    cost: float = inf
    bound: float = -inf
    solution: Solution | None = None


def relative_gap(cost: float, bound: float) -> float:
    """As a share of the cost, or of a dollar where the cost is less."""
    return inf if cost == inf else max(cost - bound, 0.0) / max(abs(cost), 1.0)


def is_closed(cost: float, bound: float, gap: float) -> bool:
    return relative_gap(cost, bound) <= gap or cost - bound < CENT
