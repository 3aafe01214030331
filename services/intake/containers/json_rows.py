"""JSON as Data Miner's API gives it: a list of flat objects, bare or under "items".

Objects are decoded one at a time, since a month of them would not fit in memory as dictionaries.
"""

import json
import re
from array import array
from collections.abc import Callable, Iterator
from typing import Any

from services.intake import bounds
from services.intake.containers.encodings import line_breaks
from services.intake.containers.sheets import Row, Rows, Sheet, in_chunks
from services.intake.faults import FileError, NotATableError, Notes, quoted
from services.intake.values.cells import NESTED_VALUE

# Numbers stay text, so that they are read as in any other file. Objects become tuples of pairs.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple, strict=False)
_SPACE = re.compile(r"\s*")


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "true", False: "false"}[value]
    return NESTED_VALUE


class _Document:
    def __init__(self, text: str, tick: Callable[[float], None]) -> None:
        self.text, self._tick = text, tick
        self.at = 0
        self.starts = array("q")
        self.keys: dict[str, None] = {}
        self.total: str | None = None
        self.has_items = False

    def error(self, message: str) -> FileError:
        return FileError(message, line_breaks(self.text[: self.at]) + 1)

    def next_is(self, mark: str) -> bool:
        """Pass over space, and over `mark` if that comes next."""
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        found = self.text.startswith(mark, self.at)
        self.at += len(mark) if found else 0
        return found

    def expect(self, mark: str) -> None:
        if not self.next_is(mark):
            cause = "it ends too soon" if self.at == len(self.text) else f"{quoted(mark)} is missing"
            raise self.error(f"This is not valid JSON: {cause}.")

    def value(self) -> Any:
        self.next_is("")
        try:
            value, self.at = _DECODER.raw_decode(self.text, self.at)
        except json.JSONDecodeError as error:
            raise FileError(f"This is not valid JSON, at character {error.colno}: {error.msg}.", error.lineno) from None
        except RecursionError:
            raise self.error("Values are nested far too deeply. A list of flat objects is wanted.") from None
        return value

    def members(self, close: str) -> Iterator[None]:
        """Stop before each member of a list or an object that has been opened."""
        if not self.next_is(close):
            yield
            while self.next_is(","):
                yield
            self.expect(close)

    def _scan_items(self) -> None:
        self.has_items = True
        for _ in self.members("]"):
            self.next_is("")
            self.starts.append(self.at)
            pairs = self.value()
            if not isinstance(pairs, tuple):
                raise self.error(f"Item {len(self.starts)} is not an object with named values.")
            item = dict(pairs)
            if len(item) < len(pairs):
                raise self.error(f"Item {len(self.starts)} gives one name twice.")
            if not item.keys() <= self.keys.keys():
                self.keys.update(dict.fromkeys(item))
                if len(self.keys) > bounds.COLUMNS:
                    raise self.error(f"The items have more than {bounds.COLUMNS} different names.")
            if len(self.starts) % bounds.CHUNK_ROWS == 0:
                self._tick(self.at / len(self.text))

    def scan(self) -> None:
        """Find the items, and every name that any of them uses."""
        if self.next_is("["):
            self._scan_items()
        else:
            self.expect("{")
            for _ in self.members("}"):
                name = str(self.value()).casefold()
                self.expect(":")
                if name == "items" and self.next_is("["):
                    self._scan_items()
                elif isinstance(value := self.value(), str) and name == "totalrows":
                    self.total = value
        self.next_is("")
        if self.at < len(self.text):
            raise self.error("This is not valid JSON: more follows its end. Save each page as a file of its own.")

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Where the items share one line, a row's "line" is its item's number."""
        numbered = self.text.find("\n", self.starts[0], self.starts[-1]) < 0 and len(self.starts) > 1
        line, before = 1, 0
        for number, start in enumerate(self.starts, 1):
            line, before = line + self.text.count("\n", before, start), start
            self.at = start
            values = map(dict(self.value()).get, self.keys)
            yield number if numbered else line, [value if type(value) is str else _cell(value) for value in values]

    def below(self, *_: object) -> Iterator[Rows]:
        return in_chunks(self.rows(), lambda: self.at / len(self.text))


def json_sheet(text: str, file: str, name: str, notes: Notes, progress: Callable[[float], None]) -> Sheet:
    document = _Document(text, progress)
    document.scan()
    if not document.has_items:
        raise NotATableError('This JSON has no rows: a list of objects is wanted, bare or under "items".')
    if not document.keys:
        raise NotATableError("This JSON's list of rows is empty.")
    total, given = document.total, len(document.starts)
    if total and total.isdecimal() and len(total) < 12 and int(total) > given:
        notes.warn(file, None, None, f"This page holds {given:,} of the download's {int(total):,} rows.")
    return Sheet(
        file=file, names=(name,), head=[Row(line=0, cells=list(document.keys))], below=document.below, ragged=True
    )
