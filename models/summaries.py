"""What a store keeps of a day, so that a range need not work it out again."""

from datetime import date
from typing import Literal, NamedTuple

SummaryName = Literal["totals", "statistics"]


class SummaryKey(NamedTuple):
    day: date
    rules: str
    name: SummaryName
