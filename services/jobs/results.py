"""What a run publishes, and the compact form in which it is kept."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from models.decisions import Choice, Status
from models.hours import HOUR, Instant, spoken_hours
from services.jobs.timetable import OUTLOOK, SELECTION, Subject
from services.rules import OperatingDay, why_choice, why_status

_FORMAT = 1


class Line(NamedTuple):
    """A resource's schedule, day-ahead or in one hour. Runs keep these by position: add fields only at the end."""

    resource: str
    hour: Instant | None
    schedule: int | None  # None: it has no usable one
    capped: bool
    reference: int | None  # the cost schedule at which its price offer is capped (R10)
    limited: bool
    failed_on_price: bool
    was_schedule: int | None = None  # in the hour before; None: it was not running
    was_capped: bool = False
    was_reference: int | None = None
    dispatch_cost: float | None = None  # day-ahead only
    why: str = ""

    @property
    def switch(self) -> str | None:
        """Why it is on the TPS Schedule Switch list, if it is."""
        if self.hour is None:
            return None
        if self.was_schedule is None:
            return "starts_capped" if self.capped else None
        if self.schedule is None:
            return "no_schedule"
        if self.capped != self.was_capped:
            return "capped" if self.capped else "uncapped"
        return "moved" if (self.schedule, self.reference) != (self.was_schedule, self.was_reference) else None


class Score(NamedTuple):
    """A supplier's result in one TPS test."""

    market: str
    constraint: str
    hour: Instant
    supplier: str
    supply_mw: float
    clearing_price: float | None
    score: float
    failed: bool


class Part(NamedTuple):
    subject: Subject
    digest: str  # of the decisions and the scores: reasons that only read differently are no change
    lines: list[Line]
    scores: list[Score]


def _state(choice: Choice | None) -> tuple[int | None, bool, int | None]:
    return (choice.schedule, choice.capped, choice.reference) if choice else (None, False, None)


class Results:
    """The parts that one view of a day gives. `eve` gives the day before, which the first hour switches from."""

    def __init__(self, day: OperatingDay, eve: Callable[[], OperatingDay]) -> None:
        self.day, self._eve = day, eve

    @cached_property
    def _statuses(self) -> dict[Instant, dict[str, Status]]:
        by_hour: dict[Instant, dict[str, Status]] = {hour: {} for hour in self.day.hours}
        for name in sorted(self.day.resources):
            for status in self.day.statuses(name):
                by_hour[status.hour][name] = status
        return by_hour

    @cached_property
    def _scores(self) -> dict[Subject, list[Score]]:
        found: dict[Subject, list[Score]] = {}
        for test in self.day.tests():
            need = test.need
            if need.market in ("DA", "RT"):
                found.setdefault(SELECTION if need.market == "DA" else need.hour, []).extend(
                    Score(need.market, need.constraint, need.hour, supplier, mw, test.clearing_price, score, failed)
                    for supplier, mw, score, failed in test.scores
                )
        return found

    def has_work(self, subject: Subject) -> bool:
        """Once a day has a commitment, an empty hour is a result too: nobody switches."""
        if isinstance(subject, str):
            return any(map(self.day.selection, self.day.resources))
        return any(self._statuses.values()) or subject in self._scores

    def part(self, subject: Subject, reasons: bool = True) -> Part:
        if subject == SELECTION:
            lines = self._selection(reasons)
        else:
            hours = self.day.hours if isinstance(subject, str) else [subject]
            lines = [line for hour in hours for line in self._hour(hour, reasons)]
        scores = self._scores.get(subject, [])
        decided = [line[:-1] for line in lines], [(*score[:4], round(score.score, 6), score.failed) for score in scores]
        return Part(subject, hashlib.sha256(json.dumps(decided).encode()).hexdigest()[:20], lines, scores)

    def _selection(self, reasons: bool) -> list[Line]:
        return [
            Line(
                *(name, None, *_state(choice), choice.limited, choice.escaped),
                dispatch_cost=choice.total,
                why=why_choice(self.day, choice) if reasons else "",
            )
            for name in sorted(self.day.resources)
            if (choice := self.day.selection(name))
        ]

    def _hour(self, hour: Instant, reasons: bool) -> list[Line]:
        statuses, before = self._statuses[hour], self._statuses.get(hour - HOUR)
        if before is None and statuses:
            eve = self._eve()
            before = {
                name: ran for name in statuses if name in eve.resources and (ran := eve.status(name, hour - HOUR))
            }
        lines = []
        for name, status in statuses.items():
            choice, was = status.choice, before[name].choice if before and name in before else None
            why = why_status(self.day, status) if reasons else ""
            limited = bool(choice and choice.limited)
            lines.append(Line(name, hour, *_state(choice), limited, status.escaped, *_state(was), None, why))
        return lines


def pack(parts: Iterable[Part]) -> dict[str, Any]:
    """Each reason is kept once: most repeat hour after hour."""
    reasons: dict[str, int] = {}
    packed = [
        {
            "subject": part.subject,
            "digest": part.digest,
            "lines": [[reasons.setdefault(line.why, len(reasons)), *line[:-1]] for line in part.lines],
            "scores": part.scores,
        }
        for part in parts
    ]
    return {"format": _FORMAT, "parts": packed, "reasons": list(reasons)}


def digests(result: dict[str, Any]) -> dict[Subject, str]:
    return {part["subject"]: part["digest"] for part in result.get("parts", ())}


def unpack(result: dict[str, Any]) -> dict[Subject, Part]:
    return {
        part["subject"]: Part(
            part["subject"],
            part["digest"],
            [Line(*fields)._replace(why=result["reasons"][why]) for why, *fields in part["lines"]],
            [Score(*score) for score in part["scores"]],
        )
        for part in result.get("parts", ())
    }


def spoken_subjects(subjects: Iterable[Subject]) -> str:
    """ "the day-ahead selection and HE 7–9"."""
    given = list(subjects)
    names = {SELECTION: "the day-ahead selection", OUTLOOK: "the outlook"}
    hours = sorted(subject for subject in given if isinstance(subject, int))
    said = [name for subject, name in names.items() if subject in given]
    return " and ".join([*said, spoken_hours(hours)] if hours else said)


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"


def summary(part: Part) -> str:
    capped = sum(line.capped for line in part.lines)
    if part.subject == SELECTION:
        return f"{counted(len(part.lines), 'resource')} selected, {capped:,} capped."
    if isinstance(part.subject, str):
        return f"Outlook: {counted(len(part.lines), 'committed hour')}, {capped:,} capped."
    switches = counted(sum(line.switch is not None for line in part.lines), "switch", "switches")
    return f"{spoken_hours([part.subject])}: {len(part.lines):,} committed, {capped:,} capped, {switches}."


def refresh_summary(parts: Sequence[Part]) -> str:
    lone = f" {summary(parts[0])}" if len(parts) == 1 else ""
    return f"New results for {spoken_subjects(part.subject for part in parts)}.{lone}"
