"""Numbers, as people and spreadsheets write them."""

import re
from collections.abc import Callable

from services.intake import bounds
from services.intake.faults import CellError, quoted

DecimalMark = Callable[[str], str | None]
"""Given the one mark in a number like 1,250: this file's decimal mark, or None if nothing tells."""

_DRESSED = r"(?P<before>[-+$( ]*)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>[eE][-+]?[0-9]{1,4})?(?P<after>.*)"
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")


def _with_mark(digits: str, mark: str) -> str | None:
    """The digits as Python reads them, if they are well formed with this decimal mark."""
    group = "," if mark == "." else "."
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}' ][0-9]{{3}})+"
    match = re.fullmatch(rf"({whole})(?:[{mark}]([0-9]*))?", digits)
    if not match or not (match[1] or match[2]):
        return None
    return f"{re.sub('[^0-9]', '', match[1])}.{match[2] or ''}"


def mark_shown_by(text: str) -> str | None:
    """The decimal mark that a number proves: 12,5 and 1.250,00 prove a comma, and 1,250 nothing."""
    match = re.fullmatch(_DRESSED, text.translate(_PLAIN).strip())
    marks = [mark for mark in ".," if match and _with_mark(match["digits"], mark)]
    return marks[0] if len(marks) == 1 else None


def is_ambiguous(text: str) -> bool:
    """Like 1,250 and 1.250, whose one mark may be a decimal or a thousands separator."""
    match = re.fullmatch(_DRESSED, text.translate(_PLAIN).strip())
    readings = {match and _with_mark(match["digits"], mark) for mark in ".,"}
    return len(readings - {None}) == 2


def _plain_digits(text: str, digits: str, decimal_mark: DecimalMark, commas: bool) -> str:
    point, comma = _with_mark(digits, "."), _with_mark(digits, ",")
    if point and comma and point != comma:
        mark = decimal_mark("," if "," in digits else ".") if commas else "."
        if mark is None:
            small, large = sorted((float(point), float(comma)))
            raise CellError(
                f"{quoted(text)} is ambiguous: it could be {small:g} or {large:g}, and the file's other numbers "
                "do not tell. Leave out the thousands separator, or add a fourth decimal."
            )
        return point if mark == "." else comma
    if point:
        return point
    if comma and commas:
        return comma
    hint = " A decimal comma is read only in a file separated by semicolons or tabs." if comma else ""
    raise CellError(f"{quoted(text)} is not a number.{hint}")


def read_number(text: str, decimal_mark: DecimalMark | None = None, unit: str = "") -> float:
    """Without `decimal_mark`, it is a point. The number may carry its column's `unit`, and no other."""
    tidy = text.translate(_PLAIN).strip()
    if unit.startswith("$") and tidy.replace(" ", "") == "$-":  # zero, in Excel's accounting format
        return 0.0
    if unit == "h" and (clock := re.fullmatch(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?", tidy)):
        return (int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / 3600
    match = re.fullmatch(_DRESSED, tidy)
    if not match:
        if tidy.lower().lstrip("+-") in ("nan", "inf", "infinity", "∞"):
            raise CellError(f"{quoted(text)} is not a finite number. Leave the cell blank if there is no value.")
        raise CellError(f"{quoted(text)} is not a number.")
    before, after = match["before"].replace(" ", ""), match["after"].replace(" ", "").lower()
    percent = unit == "share" and "%" in after and not match["power"]
    after = after.replace("%", "", 1) if percent else after.removesuffix(unit.lower())
    signs = f"{before}#{after}".replace("$", "", 1)
    if signs not in ("#", "+#", "-#", "#-", "(#)"):
        raise CellError(f"{quoted(text)} is not a number{f' in {unit}' if unit not in ('', 'share') else ''}.")
    digits = _plain_digits(text, match["digits"], decimal_mark or (lambda _: "."), decimal_mark is not None)
    value = float(digits + ("e-2" if percent else match["power"] or ""))
    if value > bounds.LARGEST_NUMBER:
        raise CellError(f"{quoted(text)} is too large: the limit is {bounds.LARGEST_NUMBER:,.0f}.")
    return value if signs in ("#", "+#") else 0.0 - value


def plain_numbers(texts: list[str]) -> list[float] | None:
    """Many cells at once, if all are bare digits with a decimal point. Most are, and this is far quicker."""
    if not re.fullmatch(r"[-.0-9]+", "".join(texts)):
        return None
    try:
        values = list(map(float, texts))
    except ValueError:
        return None
    if 0.0 in values:
        values = [value + 0.0 for value in values]  # -0.0 would be stored as another value than 0.0
    return values if max(max(values), -min(values)) <= bounds.LARGEST_NUMBER else None
