"""A server's message, saved where a download should be: as text, JSON, XML or a web page."""

import json
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from html import unescape

from services.intake.containers.encodings import marked_encoding
from services.intake.faults import quoted
from services.intake.layouts.columns import squeezed
from services.intake.layouts.names import known_headers

_LONGEST = 20_000  # bytes. A longer file is data, unless it is a web page
_PAGE_BYTES = 500_000
_TELLING = re.compile(
    r"(error|exception|fault)?(messages?|msg|details?|string)|errors?|errordescription|fault|exception|title"
)
_BESIDE = re.compile(r"(error|status)?code|status|field|type|timestamp|path|traceid")
"""The names under which a server says what went wrong, and those that it sends with them."""
_TROUBLE = re.compile(
    r"\b(error|denied|unauthori[sz]ed|forbidden|not found|time-?out|timed out|unavailable|bad (gateway|request)"
    r"|too many|invalid|failed|exceeded|no (data|records|results|rows))\b",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r"\w [a-z]+ [a-z]+ [a-z]+")
_PAGE = re.compile(r"(<\?xml[^<>]*>\s*|<!--[^<>]*>\s*)*<(!doctype\s+html|html|head|body|h1|title)\b", re.IGNORECASE)
_XML_TROUBLE = re.compile(r"<(\w+:)?(\w*(error|fault|exception)s?|message|string)[\s>]", re.IGNORECASE)


def _opening(data: bytes, length: int) -> str:
    return data[:length].decode(marked_encoding(data) or "utf-8", "replace").strip()


def _without_tags(text: str) -> str:
    text = re.sub(r"(?is)<(script|style)\b.*?(</\1|\Z)[^<>]*>?", " ", text)
    return re.sub(r"&#?\w{1,8};", lambda name: unescape(name[0]), re.sub(r"<[^<>]*>?", " ", text))


def _told(said: str, what: str = "a message") -> str:
    return f"It holds {what}, not data. It says: {quoted(' '.join(said.split()), longest=300)}"


def _tells(name: str) -> bool:
    return _TELLING.fullmatch(squeezed(name)) is not None


def _is_beside(name: str) -> bool:
    return _BESIDE.fullmatch(squeezed(name)) is not None


def _head_a_message(names: Collection[str]) -> bool:
    return any(map(_tells, names)) and all(_tells(name) or _is_beside(name) for name in names)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (text for name, part in value.items() if not _is_beside(name) for text in _texts(part))
    elif isinstance(value, list):
        yield from (text for part in value for text in _texts(part))
    elif isinstance(value, str):
        yield value


def _in_json(value: object) -> str:
    if isinstance(value, list):
        names = {name for item in value if isinstance(item, dict) for name in item}
        return " ".join(_texts(value)) if _head_a_message(names) else ""
    if isinstance(value, dict) and not any(part for name, part in value.items() if name.casefold() == "items"):
        return " ".join(_texts([part for name, part in value.items() if _tells(name)]))
    return ""


def _in_text(text: str) -> str:
    rows = [[cell for cell in re.split(r"[,;\t|]", line) if cell.strip()] for line in text.splitlines()]
    rows = [cells for cells in rows if cells]
    if not rows or "\0" in text:
        return ""
    if _head_a_message(rows[0]) and not any(map(known_headers, rows[1:])):
        return text
    has_header = any(known_headers(cells) > 1 or known_headers(cells) == len(cells) for cells in rows)
    is_grid = sum(len(cells) > 1 for cells in rows) > 1 and len(rows[-1]) == len(rows[-2]) > 1
    return text if not (has_header or is_grid) and (_TROUBLE.search(text) or _SENTENCE.search(text)) else ""


def web_page_in(data: bytes) -> str | None:
    """A fault's words, if this is a web page."""
    if not _PAGE.match(_opening(data, 2_000)):
        return None
    said = _without_tags(_opening(data, _PAGE_BYTES)).strip()
    what = _told(said, "a message in a web page") if said else "This is a web page, not data"
    return f"{what}. The download may have failed, or asked for a login."


def message_in(data: bytes) -> str | None:
    """A fault's words, if this is a message in text or JSON."""
    text, said = _opening(data, _LONGEST) if len(data) <= _LONGEST else "", ""
    if re.match(r"\{|\[\s*\{", text):
        with suppress(ValueError, RecursionError):
            said = _in_json(json.loads(text))
    elif not text.startswith("<"):
        said = _in_text(text)
    return _told(said) if said.strip() else None


def message_in_xml(data: bytes) -> str | None:
    """Likewise, for XML that holds no record."""
    text = _opening(data, _LONGEST)
    said = _without_tags(re.sub(r"<!\[CDATA\[|\]\]>", "", text)).strip() or text
    return _told(said) if len(data) <= _LONGEST and _XML_TROUBLE.search(text) else None
