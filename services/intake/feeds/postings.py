"""PJM's emergency procedure postings, as XML. The shape follows public clients' code, not a real download."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from models.facts import Condition, Facts
from models.hours import HOUR, MINUTE, Instant, day_of, hours_of, spoken
from services.intake import bounds
from services.intake.containers.xml_tree import Element, elements
from services.intake.faults import CellError, Notes, quoted
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Column, squeezed
from services.intake.values.cells import bare, read_cell
from services.intake.values.conventions import Conventions

_RECORD = "EmergencyMessage"
_KINDS = {
    "hot_weather_alert": ("Hot Weather Alert",),
    "cold_weather_alert": ("Cold Weather Alert",),
    "max_gen_alert": (
        "Maximum Generation Emergency/Load Management Alert",
        "Maximum Generation Emergency Alert",
        "Maximum Generation Alert",
        "Maximum Emergency Generation Alert",
    ),
    "max_gen_emergency": (
        "Maximum Generation Emergency Action",
        "Maximum Generation Emergency",
        "Maximum Generation Action",
        "Maximum Emergency Generation Action",
    ),
}
_NAME, _TIME, _FLAG = Column("name", "name"), Column("time", "time"), Column("flag", "flag")


def _spelling(title: str) -> str:
    return squeezed(title).replace("maximum", "max").replace("generation", "gen").replace("management", "mgmt")


_KIND_OF: dict[str, Any] = {_spelling(title): kind for kind, titles in _KINDS.items() for title in titles}


def are_postings(data: bytes) -> bool:
    return re.search(rb"<(\w+:)?Emergency(Procedures|Message)[\s/>]", data[:4096].replace(b"\0", b"")) is not None


class _Posting(NamedTuple):
    cancelled: bool
    conditions: list[Condition]  # one for each region


class _Message:
    """One posting's values. What cannot be read is noted as a fault."""

    def __init__(self, element: Element, file: str, notes: Notes) -> None:
        self.element, self.file, self._notes = element, file, notes

    def fault(self, name: str, message: str) -> None:
        self._notes.fault(self.file, self.element.line, name, message)

    def warn(self, message: str) -> None:
        self._notes.warn(self.file, self.element.line, None, message)

    def _values(self, parent: Element, name: str, column: Column) -> list[Any]:
        values = []
        for child in parent.children:
            if child.name != name:
                values += self._values(child, name, column)
            elif text := bare(child.text):
                try:
                    values.append(read_cell(text, column, Conventions()))
                except CellError as error:
                    self._notes.fault(self.file, child.line, name, str(error))
                    values.append(None)
        return list(dict.fromkeys(values))

    def every(self, name: str, column: Column, required: bool = False) -> list[Any]:
        values = self._values(self.element, name, column)
        if required and not values:
            self.fault(name, "A value is required, and it is missing.")
        return values

    def first(self, column: Column, *names: str, required: bool = False) -> Any:
        """The value of the first of these elements that the posting has."""
        for name in names:
            if values := self.every(name, column, required and name == names[-1]):
                if len(values) > 1:
                    self.fault(name, "This is given twice, with different values.")
                return values[0]
        return None


def _end(message: _Message, title: str, start: Instant, cancelled: Instant | None) -> Instant:
    end: Instant | None = message.first(_TIME, "applicableEndTime", "effectiveEndTime")
    if end is not None and end % HOUR == HOUR - MINUTE:
        end += MINUTE  # PJM writes "through 23:59"
    if cancelled is not None:
        # One that was cancelled before it began is kept, covering nothing, so that it ends the stored one.
        return max(start, cancelled if end is None else min(end, cancelled))
    if end is None:
        end = hours_of(day_of(start)).stop
        message.warn(f"This {title} has no end yet, so it runs to {spoken(end)}. Import it again once it has one.")
    elif end <= start:
        message.fault(
            "applicableEndTime", f"It ends at {spoken(end)}, which is not after it begins, at {spoken(start)}."
        )
    return end


class Postings:
    """Those of one reading. Downloads overlap, so a posting may come twice: as it was posted, and as cancelled."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._by_id: dict[object, _Posting] = {}

    def read(self, data: bytes, file: str, progress: Callable[[float], None]) -> None:
        others: Counter[str] = Counter()
        for element in elements(data, (_RECORD,), file, self._notes, progress):
            if element.name != _RECORD:
                continue
            message = _Message(element, file, self._notes)
            title = message.first(_NAME, "messageType", required=True)
            if title and _spelling(title) not in _KIND_OF:
                others[title] += 1
            elif title and message.first(_FLAG, "pjmDrill"):
                message.warn(f"This {title} is a drill, and was left out.")
            elif title:
                self._add(message, title)
        if others:
            listed = ", ".join(f"{quoted(title)} ({count:,})" for title, count in others.most_common(20))
            self._notes.warn(file, None, None, f"Postings that put no resource in emergency were left out: {listed}.")

    def _add(self, message: _Message, title: str) -> None:
        posted = message.first(_TIME, "postedTimestamp", required=True)
        start = message.first(_TIME, "applicableStartTime", "effectiveStartTime", required=True)
        cancelled = message.first(_TIME, "canceledTimestamp", "cancelledTimestamp")
        zones = message.every("regionName", TABLES["conditions"].named["zone"], required=True)
        for child in message.element.children:
            if (
                "cancel" in child.name.casefold()
                and cancelled is None
                and bare(child.text).lower() not in ("", "false")
            ):
                message.fault(child.name, "The posting may be cancelled, but no canceledTimestamp says when.")
        if posted is None or start is None:
            return
        end = _end(message, title, start, cancelled)
        if end - start > (bounds.SPAN_DAYS * 24 + 1) * HOUR:
            message.fault("applicableEndTime", f"It spans more than {bounds.SPAN_DAYS:,} days, which is the limit.")
        kind, line = _KIND_OF[_spelling(title)], message.element.line
        conditions = [
            Condition(declared_at=posted, kind=kind, zone=zone, start=start, end=end, file=message.file, line=line)
            for zone in filter(None, zones)
        ]
        key = message.first(_NAME, "messageId") or (kind, posted, start, *zones)
        if cancelled is not None or key not in self._by_id or not self._by_id[key].cancelled:
            self._by_id[key] = _Posting(cancelled=cancelled is not None, conditions=conditions)

    def add_to(self, facts: Facts) -> None:
        facts.conditions += [condition for posting in self._by_id.values() for condition in posting.conditions]
