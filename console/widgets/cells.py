"""How values are written on screen."""

from collections.abc import Callable
from datetime import date
from typing import Any

from models.hours import HOUR, MINUTE, spoken
from models.table import Column

NUMERIC = frozenset({"count", "number", "money"})


def number(value: float, places: int = 2) -> str:
    """With separators, and without trailing zeros: 1,250.5."""
    text = f"{round(value, places) + 0:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def dollars(value: float) -> str:
    """$1,250.00, or -$25.00."""
    return f"{'-' if round(value, 2) < 0 else ''}${abs(value):,.2f}"


def counted(count: int, one: str, many: str = "") -> str:
    """1 approval, 2 approvals."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def duration(seconds: float) -> str:
    """40 s, 18 min, 2 h 05 min, 3 days."""
    whole = int(abs(seconds))
    if whole < MINUTE:
        return f"{whole} s"
    if whole < HOUR:
        return f"{whole // MINUTE} min"
    return f"{whole // HOUR} h {whole % HOUR // MINUTE:02} min" if whole < 48 * HOUR else f"{whole // HOUR // 24} days"


def spoken_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def heading(column: Column) -> str:
    unit = column.unit or ("$" if column.kind == "money" else "")
    return f"{column.title} ({unit})" if unit else column.title


def places_for(values: list[Any]) -> int:
    """The fewest decimals, up to 3, that show a column's numbers, so that their points line up."""
    numbers = {value for value in values if isinstance(value, float)}
    return next((places for places in range(3) if all(abs(round(n, places) - n) < 1e-9 for n in numbers)), 3)


def writer(column: Column, places: int = 2) -> Callable[[Any], str]:
    """The function that writes a column's values. Text in a column of another kind is shown as it is."""
    kinds: dict[str, Callable[[Any], str]] = {
        "flag": lambda value: "yes" if value else "no",
        "count": lambda value: f"{value:,}",
        "number": lambda value: f"{round(value, places) + 0:,.{places}f}",
        "money": lambda value: f"{round(value, 2) + 0:,.2f}",
        "list": lambda value: ", ".join(f"{item:.10g}" for item in value),
        "time": spoken,
        "day": spoken_day,
    }
    write = kinds.get(column.kind, str)
    return lambda value: "" if value is None else value if isinstance(value, str) else write(value)
