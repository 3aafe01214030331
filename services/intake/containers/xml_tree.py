"""Finding named elements in XML, safely, one at a time and with their lines."""

import codecs
import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.sax import ContentHandler, SAXParseException

from services.intake import bounds
from services.intake.containers.encodings import encoding_of, first_undecodable
from services.intake.faults import FileError, Notes

_BLOCK = 1 << 18
_WRAPPERS = ("Envelope", "Header", "Body", "Fault", "SubmitRequest", "QueryResponse")


@dataclass
class Element:
    name: str  # without its prefix
    line: int
    attributes: dict[str, str]
    parent: "Element | None" = field(repr=False)
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    holds_records: bool = False


class _Finder(ContentHandler):
    def __init__(self, names: Collection[str], line: Callable[[], int]) -> None:
        super().__init__()
        self._names, self._line = names, line
        self._open: list[Element] = []
        self._record: Element | None = None
        self._held = 0  # elements since the last record
        self.found: list[Element] = []

    def startElement(self, name: str, attrs: Any) -> None:
        if len(self._open) >= bounds.NESTING:
            raise FileError(f"Elements are nested more than {bounds.NESTING} deep, which is the limit.", self._line())
        self._held += 1
        if self._held > bounds.XML_ELEMENTS:
            message = (
                f"More than {bounds.XML_ELEMENTS:,} elements stand in one record or between two, which is the limit."
            )
            raise FileError(message, self._line())
        attributes = {key: value for key, value in attrs.items() if ":" not in key and key != "xmlns"}
        element = Element(name.rpartition(":")[2], self._line(), attributes, self._open[-1] if self._open else None)
        if self._record is None and element.name in self._names:
            self._record = element
            for outer in self._open:
                outer.holds_records = True
        self._open.append(element)

    def characters(self, content: str) -> None:
        if self._open and len(self._open[-1].text) <= bounds.TEXT_LENGTH:
            self._open[-1].text = (self._open[-1].text + content).lstrip()

    def endElement(self, name: str) -> None:
        element = self._open.pop()
        if element is self._record:
            self._record, self._held = None, 0
            self.found.append(element)
        elif self._record and element.parent:
            element.parent.children.append(element)
        elif element.holds_records or element.name in _WRAPPERS:
            self.found += element.children
        elif element.parent:
            element.children.clear()
            element.parent.children.append(element)
        else:
            self.found += element.children or [element]


def _encoding(data: bytes, file: str, notes: Notes) -> str:
    """Editors save XML in another encoding and leave its declaration, so the bytes are believed first."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?:iso-8859|windows|latin)-?[0-9]{1,4})["']""", data, re.I)
    if declared and not data.isascii() and first_undecodable(data, "utf-8"):
        with suppress(LookupError, UnicodeDecodeError):
            encoding = codecs.lookup(declared[1].decode()).name
            data.decode(encoding)
            return encoding
    return encoding_of(data, file, notes)


def elements(
    data: bytes, names: Collection[str], file: str, notes: Notes, progress: Callable[[float], None]
) -> Iterator[Element]:
    """Each element with one of `names`, whole; and, without its children, each outermost one that holds none."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import create_parser  # slow to load, and most readings have no XML

    source = io.BytesIO(data)
    stream = io.TextIOWrapper(source, _encoding(data, file, notes))
    block = stream.read(_BLOCK)
    above = block[: len(block) - len(block.lstrip())].count("\n")  # XML allows nothing before its declaration
    block = block.lstrip()
    parser = create_parser(forbid_dtd=True, forbid_entities=True, forbid_external=True)
    finder = _Finder(names, lambda: int(parser.getLineNumber()) + above)
    parser.setContentHandler(finder)
    try:
        while block:
            parser.feed(block)
            if not (block := stream.read(_BLOCK)):
                parser.close()
            found, finder.found = finder.found, []
            notes.count_rows(file, len(found))
            yield from found
            progress(source.tell() / len(data))
    except DefusedXmlException:
        message = "The XML has a DTD or declares entities. Both are refused: take out its DOCTYPE."
        raise FileError(message, parser.getLineNumber() + above) from None
    except SAXParseException as error:
        raise FileError(
            f"This is not well-formed XML: {error.getMessage()}.", (error.getLineNumber() or 1) + above
        ) from None
