"""The manual's pages, and what they say of a rule number or a code."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from resources import FOLDER

_RULE = r"R\d{1,2}(?:\.\d{1,2})?"
_CITED = re.compile(rf"\b(?:{_RULE}|[a-z]+(?:_[a-z]+)+)\b")
_MOST_CITED = 4


def manual_folder() -> Path:
    """A wheel and a bundle carry it among the resources. A checkout has it beside them."""
    carried = FOLDER / "docs"
    return carried if carried.is_dir() else FOLDER.parent / "docs"


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"[`*\\]", "", re.sub(r"\[([^]]*)]\([^)]*\)", r"\1", markdown)).split())


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.strip().strip("|").split("|")]


def _in_table(block: str, rule: str) -> Iterator[tuple[str, str]]:
    """Rows that begin with a rule's number, or with a number within the rule above. Of three cells, one has codes."""
    head, *rows = map(_cells, block.splitlines())
    for first, *cells in rows:
        number = f"{rule}.{first}" if first.isdecimal() else _plain(first)
        if re.fullmatch(_RULE, number) and cells:
            codes = re.findall(r"`(\w+)`", cells[0]) if head[1] == "Code" else []
            said = f"{head[-1]} {cells[-1]}." if codes else ": ".join(cells)
            yield from ((term, f"{number}: {_plain(said)}") for term in (number, *codes))


def _meanings_in(page: str) -> Iterator[tuple[str, str]]:
    """A rule is stated in a table's row, or in a paragraph that opens with its number."""
    rule = ""
    for block in re.split(r"\n\s*\n", page):
        if block.startswith("|"):
            yield from _in_table(block, rule)
        elif opening := re.match(rf"\*\*({_RULE})\b[.:]?", block):
            rule, said = opening[1], _plain(block[opening.end() :])
            codes = re.findall(r"`(\w+)`", block.partition("Codes:")[2])
            yield from ((term, f"{rule}: {said}") for term in (rule, *codes) if said)


def _chapters_in(page: str) -> Iterator[tuple[str, str]]:
    """For the other rules: the heading that cites each and, where it cites no other, its first paragraph."""
    for title, cited, paragraph in re.findall(r"^#+ (.*) \((R\d.*)\)\n+((?:.+\n)*)", page, re.MULTILINE):
        numbers = [int(number) for number in re.findall(r"\d+", cited)]
        said = _plain(paragraph) if len(numbers) == 1 else "Help > Rules and codes has it in full."
        yield from ((f"R{number}", f"R{number}: {title}. {said}") for number in range(numbers[0], numbers[-1] + 1))


@cache
def meanings() -> dict[str, list[str]]:
    """By rule number or code. They are read from the manual, so that nothing is stated twice."""
    try:
        page = (manual_folder() / "rules.md").read_text(encoding="utf-8")
    except OSError:
        return {}
    found: dict[str, list[str]] = {}
    for term, meaning in _meanings_in(page):
        found.setdefault(term, []).append(meaning)
    return {rule: [meaning] for rule, meaning in _chapters_in(page)} | found


def explained(text: str) -> str:
    """A line for each rule number and code in a text; empty if it has none."""
    cited = [term for term in dict.fromkeys(_CITED.findall(text)) if term in meanings()]
    return "\n".join(dict.fromkeys(meaning for term in cited[:_MOST_CITED] for meaning in meanings()[term]))
