"""What the rows of `resources` and `limits` say of their dates: a change from a day, or an exception."""

import re
from datetime import date
from typing import Any

from models.facts import ExceptionKind
from models.hours import Instant, day_of
from models.register import PARAMETERS, PARTICULARS, days_touched, longest_days
from services.intake.faults import quoted, suggestion
from services.intake.tables.chunks import Chunk


def read_dating(chunk: Chunk, fields: dict[str, Any], effective: date | None) -> None:
    """Check the columns in `fields`, and fill in `effective` and `changes`. `effective` dates the undated rows."""
    changeable = PARTICULARS if chunk.layout.name == "resources" else PARAMETERS
    in_file = [name for name in changeable if name in chunk.places]
    for at in range(len(chunk.lines)):
        if at in chunk.faulty:
            continue
        row = {name: values[at] for name, values in fields.items()}
        if row.get("start") is not None:
            _check_exception(chunk, at, row)
            continue
        if row.get("exception"):
            chunk.fault(at, "exception", "An exception needs a from.")
        if day := row["effective"] or effective:
            named = re.findall(r"[^\s,;]+", (row["changes"] or "").casefold())
            for name in (name for name in named if name not in changeable):
                chunk.fault(
                    at, "changes", f"{quoted(name)} is no column that can change.{suggestion(name, changeable)}"
                )
            fields["effective"][at] = day
            fields["changes"][at] = " ".join(name for name in changeable if name in (named or in_file))
        elif column := next((name for name in ("retired", "changes") if row.get(name)), None):
            chunk.fault(at, column, "This needs a day in the effective column, or it would hold for every day.")


def _check_exception(chunk: Chunk, at: int, row: dict[str, Any]) -> None:
    if column := next((name for name in ("effective", "changes") if row[name]), None):
        chunk.fault(at, column, "A row with a from is an exception. Leave this blank, or take away its from and to.")
    elif (
        row["exception"] and row["end"] is not None and (said := _too_long(row["exception"], row["start"], row["end"]))
    ):
        chunk.fault(at, "exception", said)
    elif row["exception"] and not row["reason"]:
        chunk.fault(at, "reason", "An exception needs a reason.")


def _too_long(kind: ExceptionKind, start: Instant, end: Instant) -> str | None:
    days, most = days_touched(start, end), longest_days(kind, day_of(start))
    if most is None or days <= most:
        return None
    longer = "period" if kind == "temporary" else "persistent"
    return f"A {kind} exception lasts at most {most} days, and this covers {days:,}. A {longer} one may be longer."
