"""What a file means by 1,250 or by 01/02/2026.

Comma-separated files, workbooks, JSON and XML are American. A file separated otherwise may come from a spreadsheet
set up for another country, so its other cells are asked, and a value that they cannot settle is a fault, or is
read as is usual with that separator and warned of.
"""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from services.intake.layouts.columns import Kind
from services.intake.values.numbers import mark_shown_by
from services.intake.values.times import Leading, american

_DAYS_TO_1904 = 1462


class Conventions:
    def __init__(
        self,
        separator: str = ",",
        cells: Callable[[tuple[Kind, ...]], Iterable[str]] = lambda _: (),
        from_1904: bool = False,
    ) -> None:
        """`cells` gives the texts in all columns of some kinds. It is called only once an ambiguous value is met."""
        self.decimal_commas = separator != ","
        self._semicolons = separator == ";"
        self._cells = cells
        self._from_1904 = from_1904
        self.guessed = False
        """Whether a number has been read by the custom of its separator, with no other cell to confirm it."""

    @cached_property
    def _marks(self) -> set[str]:
        return set(filter(None, map(mark_shown_by, self._cells(("number",)))))

    @cached_property
    def _orders(self) -> set[Leading]:
        dates = (
            re.match(r"\s*([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]", text) for text in self._cells(("day", "time", "utc"))
        )
        pairs = {(int(match[1]), int(match[2])) for match in dates if match}
        return {"day" if first > 12 else "month" for first, second in pairs if max(first, second) > 12}

    def from_1900(self, text: str) -> str:
        """A date that has lost its format is a number of days, which this counts as most workbooks do."""
        serial = re.fullmatch(r"([0-9]{5})(\.[0-9]+)?", text) if self._from_1904 else None
        return f"{int(serial[1]) + _DAYS_TO_1904}{serial[2] or ''}" if serial else text

    def decimal_mark(self, mark: str) -> str | None:
        if self._marks:
            return min(self._marks) if len(self._marks) == 1 else None
        if mark != ("," if self._semicolons else "."):
            return None
        self.guessed = True
        return mark

    def date_order(self, mark: str) -> Leading | None:
        if not self.decimal_commas:
            return american(mark)
        if self._orders:
            return min(self._orders) if len(self._orders) == 1 else None
        if self._semicolons or "," in self._marks:
            return "day" if mark == "." else None
        return american(mark)
