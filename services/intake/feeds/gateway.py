"""Markets Gateway XML. PJM's schema was not available, so these shapes have not been checked against it."""

import re
from collections import Counter
from collections.abc import Callable
from math import nan
from typing import Any

from models.facts import Facts, Limits, OfferRow
from models.hours import hours_of
from models.offers import Offer
from services.intake.containers.xml_tree import Element, elements
from services.intake.faults import CellError, NotATableError, Notes, quoted
from services.intake.feeds.unit_updates import EVERY_SCHEDULE
from services.intake.layouts.case_tables import TABLES
from services.intake.layouts.columns import Column
from services.intake.values.cells import bare, read_cell
from services.intake.values.conventions import Conventions
from services.intake.values.times import read_hours_ending

_OFFERS, _LIMITS = TABLES["offers"].named, TABLES["limits"].named
_ECONOMIC = {"EconomicLimits@minMW": "eco_min", "EconomicLimits@maxMW": "eco_max"}
_DETAIL = {
    **_ECONOMIC,
    "Runtimes/MinimumRuntime": "min_run_time",
    "Runtimes/MaximumRuntime": "max_run_time",
    "Runtimes/MinimumDowntime": "min_down_time",
    "Runtimes/ColdStartupTime": "start_time",
    "Runtimes/ColdNotificationTime": "notification_time",
    "Runtimes/MaximumDailyStarts": "max_daily_starts",
    "Runtimes/MaximumWeeklyStarts": "max_weekly_starts",
    "StartupCosts/NoLoadCost": "no_load",
    "StartupCosts/ColdStartupCost": "start_cold",
    "StartupCosts/IntermediateStartupCost": "start_intermediate",
    "StartupCosts/HotStartupCost": "start_hot",
    "FuelTypes/Primary": "fuel",
}
_DAILY = {
    "ScheduleOffer": {"@slope": "slope"},
    "ScheduleDetail": _DETAIL,
    "ScheduleSelection": {"Available": "available"},
}
_HOURLY = {**_ECONOMIC, "NotificationTime": "notification_time"}
_PARAMETER_LIMITS = {
    "MinimumRuntimeLimit": "min_run_time",
    "MinimumDowntimeLimit": "min_down_time",
    "MaximumDailyStartsLimit": "max_daily_starts",
    "MaximumWeeklyStartsLimit": "max_weekly_starts",
    "TurnDownRatioLimit": "turn_down_ratio",
}
_RECORDS = (*_DAILY, "UnitUpdate", "UnitParameterLimits")
_REPLIES = ("Error", "faultstring")
_HOUR = Column("hour", "name", required=True)


def _leaves(element: Element, path: str = "") -> list[tuple[str, str, int]]:
    """Every value in an element: its path, its text and its line."""
    leaves = [(f"{path}@{name}", text, element.line) for name, text in element.attributes.items()]
    if element.text.strip() or (path and not element.children and not leaves):
        leaves.append((path or "text", element.text, element.line))
    for child in element.children:
        leaves += _leaves(child, f"{path}/{child.name}" if path else child.name)
    return leaves


def _take(element: Element, name: str) -> list[Element]:
    taken = [child for child in element.children if child.name == name]
    element.children = [child for child in element.children if child.name != name]
    return taken


class _Records:
    def __init__(self, file: str, facts: Facts, notes: Notes) -> None:
        self._file, self._facts, self._notes = file, facts, notes
        self._conventions = Conventions()
        self._unread: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def pass_over(self, path: str, line: int) -> None:
        self._unread[path] += 1
        self._first_lines.setdefault(path, line)

    def list_unread(self) -> None:
        for path, count in self._unread.items():
            times = f" It occurs {count:,} times." if count > 1 else ""
            self._notes.warn(self._file, self._first_lines[path], path, f"This part of the XML is not read.{times}")

    def nothing_found(self) -> str:
        others = f" It has: {', '.join(list(self._unread)[:20])}." if self._unread else ""
        return f"This XML has none of the records that are read ({', '.join(_RECORDS)}).{others}"

    def _value(self, text: str, column: Column, path: str, line: int) -> Any:
        text = bare(text)
        try:
            if not text and column.required:
                raise CellError("A value is required, and it is missing.")
            return read_cell(text, column, self._conventions) if text else None
        except CellError as error:
            self._notes.fault(self._file, line, path, str(error))
            return None

    def _attribute(self, element: Element, name: str, column: Column) -> Any:
        """An attribute of the element or else of the nearest one around it, as a set gives its day."""
        text, outer = element.attributes.pop(name, None), element.parent
        while text is None and outer:
            text, outer = outer.attributes.get(name), outer.parent
        if column.kind == "day":  # XML dates may carry a zone
            text = re.sub(r"(?<=^\d{4}-\d\d-\d\d)(Z|[-+]\d\d:\d\d)$", "", text or "")
        return self._value(text or "", column, f"{element.name}@{name}", element.line)

    def _fields(self, element: Element, paths: dict[str, str], columns: dict[str, Column]) -> dict[str, Any]:
        """What is left in an element: the values at `paths` are read, and the others listed."""
        fields: dict[str, Any] = {}
        for path, text, line in _leaves(element):
            place = element.name + (path if path.startswith("@") else f"/{path}")
            if path in paths:
                value = self._value(text, columns[paths[path]], place, line)
                if fields.setdefault(paths[path], value) != value:
                    self._notes.fault(self._file, line, place, "This is given twice, with different values.")
            elif text.strip() or not any(known.startswith(path) for known in paths):
                self.pass_over(place, line)
        return fields

    def _curve(self, element: Element) -> dict[str, Any]:
        paths = {"@MW": "mw1", "@price": "price1"}
        segments = [self._fields(segment, paths, _OFFERS) for segment in _take(element, "OfferSegment")]
        points = [(segment.get("mw1"), segment.get("price1")) for segment in segments]
        whole = [[nan if half is None else half for half in point] for point in points if point != (None, None)]
        return dict(zip(("mw", "price"), zip(*whole, strict=True), strict=False))

    def _hourly(self, element: Element, resource: str, day: Any) -> None:
        hour = self._attribute(element, "hour", _HOUR)
        repeated = self._attribute(element, "isDuplicateHour", _OFFERS["available"])
        offer = Offer(**self._fields(element, _HOURLY, _OFFERS))
        if hour and day and resource:
            try:
                start, end = read_hours_ending(hour + ("*" if repeated else ""), day)
            except CellError as error:
                self._notes.fault(self._file, element.line, f"{element.name}@hour", str(error))
                return
            if offer != Offer():
                row = OfferRow(day=day, resource=resource, schedule=EVERY_SCHEDULE, offer=offer, start=start, end=end)
                self._facts.offers.append(row._replace(file=self._file, line=element.line))

    def add(self, element: Element) -> None:
        resource = self._attribute(element, "location", _OFFERS["resource"])
        day = self._attribute(element, "day", _OFFERS["day"])
        place: dict[str, Any] = {"file": self._file, "line": element.line}
        if element.name in _DAILY:
            schedule = self._attribute(element, "schedule", _OFFERS["schedule"])
            curve = self._curve(element) if element.name == "ScheduleOffer" else {}
            offer = Offer(**curve, **self._fields(element, _DAILY[element.name], _OFFERS))
            if resource and day and schedule is not None:
                self._facts.offers.append(OfferRow(day=day, resource=resource, schedule=schedule, offer=offer, **place))
        elif element.name == "UnitUpdate":
            for hourly in _take(element, "UnitUpdateHourly"):
                self._hourly(hourly, resource, day)
            self._fields(element, {}, _OFFERS)
        else:
            limits = self._fields(element, _PARAMETER_LIMITS, _LIMITS)
            if resource and day:
                hours = hours_of(day)
                self._facts.limits.append(
                    Limits(resource=resource, start=hours.start, end=hours.stop, **limits, **place)
                )


def _reply(element: Element) -> str:
    parts = {child.name: child.text.strip() for child in element.children}
    text = " ".join((parts.get("Text") or parts.get("Message") or element.text or " ".join(parts.values())).split())
    details = [f"{name.lower()} {quoted(parts[name])[1:-1]}" for name in ("Code", "Line") if parts.get(name)]
    said = quoted(text, longest=1_000) + (f" ({', '.join(details)})" if details else "")
    return f"It holds a message, not data: an error reply that says {said}"


def read_gateway(data: bytes, file: str, facts: Facts, notes: Notes, progress: Callable[[float], None]) -> None:
    records = _Records(file, facts, notes)
    found = False
    for element in elements(data, (*_RECORDS, *_REPLIES), file, notes, progress):
        if element.name in _REPLIES:
            notes.fault(file, element.line, None, _reply(element))
        elif element.name in _RECORDS:
            records.add(element)
        else:
            records.pass_over(element.name, element.line)
            continue
        found = True
    if not found:
        raise NotATableError(records.nothing_found())
    records.list_unread()
