"""Checking what an operator typed."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import TypeVar

from models.errors import BadInputError
from services.intake.bounds import TEXT_LENGTH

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
