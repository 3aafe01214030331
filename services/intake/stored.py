"""What the store that will take a reading has already. The files may lean on it."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import Any, NamedTuple

from models.facts import Resource


class Stored(NamedTuple):
    resources: Collection[Resource] = ()
    schedules: Callable[[str, date], Iterable[int]] = lambda resource, day: ()
    """Those on which a resource has offers on a day, carried ones too."""
    distinct: Callable[[str, tuple[str, ...]], Iterable[Any]] = lambda table, columns: ()
    """The different rows that some columns of a table make."""


NOTHING_STORED = Stored()
