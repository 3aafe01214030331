"""Seeded chance."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Draws built on `Random.random` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, *key: object) -> None:
        self._draw = Random("/".join(map(str, key))).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._draw()

    def whole(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""
        return low + int((high - low + 1) * self._draw())

    def chance(self, share: float) -> bool:
        return self._draw() < share

    def pick(self, items: Sequence[T]) -> T:
        return items[int(len(items) * self._draw())]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._draw())
