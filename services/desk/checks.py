"""Checking what an operator typed."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import TypeVar

from models.errors import BadInputError
from models.hours import HOUR, Instant, ceil_hour, floor_hour, spoken
from services.intake.bounds import SPAN_DAYS, TEXT_LENGTH

Choice = TypeVar("Choice", bound=str)


def known_name(name: str, names: Iterable[str], kind: str = "resource") -> str:
    """The name as it is stored, given in any letter case."""
    names = list(names)
    if name in names:
        return name
    folded = {each.casefold(): each for each in names}
    sought = name.strip().casefold()
    if sought in folded and sum(each.casefold() == sought for each in names) == 1:
        return folded[sought]
    near = " or ".join(folded[each] for each in get_close_matches(sought, folded, 3))
    raise BadInputError(f"There is no {kind} named {name!r}.{f' Did you mean {near}?' if near else ''}")


def typed_text(text: str | None, what: str, required: bool = False) -> str:
    text = (text or "").strip()
    if required and not text:
        raise BadInputError(f"Give {what}: it goes on record.")
    if len(text) > TEXT_LENGTH:
        raise BadInputError(f"Keep {what} within {TEXT_LENGTH:,} characters.")
    return text


def one_of(value: str, choices: Collection[Choice], what: str) -> Choice:
    for choice in choices:
        if choice == value:
            return choice
    raise BadInputError(f"{value!r} is not {what}. Choose from {', '.join(choices)}.")


def spoken_span(start: Instant, end: Instant, now: Instant) -> str:
    """In words that give away a mistyped month or year."""
    first, last = spoken(start, end, now), spoken(end, start, now)
    if end <= start:
        raise BadInputError(f"It must end after it begins, but {last} is not after {first}.")
    if end - start > SPAN_DAYS * 24 * HOUR:
        raise BadInputError(f"It may last at most {SPAN_DAYS} days.")
    days, hours = divmod((ceil_hour(end) - floor_hour(start)) // HOUR, 24)
    length = f" ({days} day{'s' * (days > 1)}{f' {hours} h' if hours else ''})" if end - start > 25 * HOUR else ""
    return f"from {first} to {last}{length}"
