"""The manual's pages, and what they say of a rule number or a code."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from resources import FOLDER

_RULE = r"R\d{1,2}(?:\.\d{1,2})?"
_CITED = re.compile(rf"\b(?:{_RULE}|[a-z]+(?:_[a-z]+)+)\b")
_MOST_CITED = 4
_PAGES_OF_RULES = ("rules.md", "review.md")


def manual_folder() -> Path:
    """A wheel and a bundle carry it among the resources. A checkout has it beside them."""
    carried = FOLDER / "docs"
    return carried if carried.is_dir() else FOLDER.parent / "docs"


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"[`*\\]", "", re.sub(r"\[([^]]*)]\([^)]*\)", r"\1", markdown)).split())


def _meanings_in(page: str) -> Iterator[tuple[str, str]]:
    """A rule is a table's row, a paragraph that opens with its number, or the first under a heading that cites it."""
    rule, heading = "", None
    for block in re.split(r"\n\s*\n", page):
        if block.startswith("#"):
            heading = re.match(rf"#+ (.*) \(({_RULE})\)$", block)
        elif block.startswith("|"):
            for line in block.splitlines():
                first, *cells = (cell.strip() for cell in line.strip("| ").split("|"))
                number = f"{rule}.{first}" if first.isdecimal() else _plain(first)
                if re.fullmatch(_RULE, number) and cells:
                    meaning = f"{number}: {_plain(': '.join(filter(None, cells)))}"
                    codes = re.findall(r"`(\w+)`", cells[0]) if len(cells) > 1 else []
                    yield from ((term, meaning) for term in (number, *codes))
        elif opening := re.match(rf"\*\*({_RULE})\b[.:]?", block):
            rule = opening[1]
            meaning = f"{rule}: {_plain(block[opening.end() :])}"
            codes = re.findall(r"`(\w+)`", block.partition("Codes:")[2])
            yield from ((term, meaning) for term in (rule, *codes))
        elif heading:
            title, rule = heading.groups()
            heading = None
            yield rule, f"{rule}, {title}: {_plain(block)}"


@cache
def meanings() -> dict[str, list[str]]:
    """By rule number or code. They are read from the manual, so that nothing is stated twice."""
    found: dict[str, list[str]] = {}
    for name in _PAGES_OF_RULES:
        with suppress(OSError):
            for term, meaning in _meanings_in((manual_folder() / name).read_text(encoding="utf-8")):
                found.setdefault(term, []).append(meaning)
    return found


def explained(text: str) -> str:
    """A line for each rule number and code in a text; empty if it has none."""
    cited = [term for term in dict.fromkeys(_CITED.findall(text)) if term in meanings()]
    return "\n".join(dict.fromkeys(meaning for term in cited[:_MOST_CITED] for meaning in meanings()[term]))
