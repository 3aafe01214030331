"""The hand-off files' names and contents. Other programs read them, so columns and attributes are only ever added."""

import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from models.hours import Instant, hour_ending, iso
from models.runs import Run
from models.table import Column, Table
from services.exports import as_csv
from services.jobs.results import Line, Part
from services.jobs.timetable import SELECTION, Subject
from services.reports.columns import CAPPED, HE, HOUR, RESOURCE, SCHEDULE, WHY

NAMESPACE = "urn:offerdesk:schedule-switches:1"
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_FIELDS = {"from_schedule": "was_schedule", "to_schedule": "schedule", "total_dispatch_cost": "dispatch_cost"}

_REFERENCE = Column("reference", "Capped at schedule", "count")
LINE_COLUMNS = (RESOURCE, HOUR, HE, SCHEDULE, CAPPED, _REFERENCE, Column("limited", "Limited", "flag"))
SWITCH = Column("switch", "Switch")
_FROM, _TO = Column("from_schedule", "From", "count"), Column("to_schedule", "To", "count")
_SWITCH_COLUMNS = (RESOURCE, HOUR, HE, SWITCH, _FROM, _TO, CAPPED, _REFERENCE, WHY)
RUN, DAY, RULES = Column("run", "Run", "count"), Column("day", "Day", "day"), Column("rules", "Rule set")
AS_OF, LATE = Column("as_of", "As of", "time"), Column("late", "Late", "flag")


def table_of(columns: Sequence[Column], records: Iterable[object], **fixed: object) -> Table:
    """A column shows the attribute of its name, or else the value given for it."""
    fields = [(column.name, _FIELDS.get(column.name, column.name)) for column in columns]
    rows = [tuple(fixed[name] if name in fixed else getattr(each, field) for name, field in fields) for each in records]
    return Table(columns, rows)


def names_of(subject: Subject) -> list[str]:
    if isinstance(subject, str):
        return ["schedules-day-ahead.csv" if subject == SELECTION else "schedules-outlook.csv"]
    label = hour_ending(subject)
    he = f"he{label.rstrip('*'):0>2}{'x' * label.endswith('*')}"  # Windows allows no * in a name
    return [f"schedules-{he}.csv", f"switches-{he}.csv", f"switches-{he}.xml"]


def files_of(run: Run, part: Part) -> dict[str, bytes]:
    """The same run always gives the same bytes."""

    def csv(columns: Sequence[Column], lines: list[Line]) -> str:
        origin = {"day": run.day, "rules": run.rules["name"], "run": run.id, "as_of": run.as_of, "late": run.late}
        return as_csv(table_of((*columns, DAY, RULES, RUN, AS_OF, LATE), lines, **origin))

    texts = [csv(LINE_COLUMNS, part.lines)]
    if isinstance(part.subject, int):
        switches = [line for line in part.lines if line.switch]
        texts += [csv(_SWITCH_COLUMNS, switches), _as_xml(run, part.subject, switches)]
    return {name: text.encode(errors="replace") for name, text in zip(names_of(part.subject), texts, strict=True)}


def _attributes(**values: object) -> dict[str, str]:
    texts = {name: str(value).lower() if isinstance(value, bool) else value for name, value in values.items()}
    return {name: _NOT_XML.sub("\ufffd", str(text)) for name, text in texts.items() if text is not None}


def _as_xml(run: Run, hour: Instant, lines: list[Line]) -> str:
    when = _attributes(xmlns=NAMESPACE, day=run.day, hour=iso(hour), he=hour_ending(hour))
    origin = _attributes(rules=run.rules["name"], run=run.id, asOf=iso(run.as_of), late=run.late, count=len(lines))
    root = Element("ScheduleSwitches", when | origin)
    for line in lines:
        move = _attributes(resource=line.resource, switch=line.switch, fromSchedule=line.was_schedule)
        move |= _attributes(toSchedule=line.schedule, capped=line.capped, reference=line.reference)
        SubElement(SubElement(root, "Switch", move), "Why").text = _NOT_XML.sub("\ufffd", line.why)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
