"""What a run publishes, and the compact form in which it is kept."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

from models.decisions import Choice, Status
from models.hours import HOUR, Instant, hour_ending, spoken_hours
from models.version import VERSION
from services.jobs.timetable import OUTLOOK, SELECTION, Subject
from services.rules import OperatingDay, why_choice, why_status

_FORMAT = 1
Switch = Literal["starts_capped", "capped", "uncapped", "moved", "no_schedule"]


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
    def he(self) -> str | None:
        return None if self.hour is None else hour_ending(self.hour)

    @property
    def decision(self) -> tuple[object, ...]:
        """All but the reason."""
        return self[:-1]

    @property
    def switch(self) -> Switch | None:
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

    @property
    def he(self) -> str:
        return hour_ending(self.hour)

    @property
    def result(self) -> Literal["pass", "fail"]:
        return "fail" if self.failed else "pass"

    @property
    def decision(self) -> tuple[object, ...]:
        return self.market, self.constraint, self.hour, self.supplier, round(self.score, 6), self.failed


class Part(NamedTuple):
    subject: Subject
    digest: str  # of the decisions and the scores: reasons that only read differently are no change
    lines: list[Line]
    scores: list[Score]


def line_of(
    name: str, hour: Instant | None, choice: Choice | None, was: Choice | None, escaped: bool, why: str
) -> Line:
    return Line(
        resource=name,
        hour=hour,
        schedule=choice.schedule if choice else None,
        capped=bool(choice and choice.capped),
        reference=choice.reference if choice else None,
        limited=bool(choice and choice.limited),
        failed_on_price=escaped,
        was_schedule=was.schedule if was else None,
        was_capped=bool(was and was.capped),
        was_reference=was.reference if was else None,
        dispatch_cost=choice.total if choice and hour is None else None,
        why=why,
    )


class Results:
    """The parts that one view of a day gives. `eve` gives the day before, which the first hour switches from."""

    def __init__(self, day: OperatingDay, eve: Callable[[], OperatingDay], last_entry: int) -> None:
        self.day, self._eve, self.last_entry = day, eve, last_entry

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
                    Score(
                        market=need.market,
                        constraint=need.constraint,
                        hour=need.hour,
                        supplier=supplier,
                        supply_mw=mw,
                        clearing_price=test.clearing_price,
                        score=score,
                        failed=failed,
                    )
                    for supplier, mw, score, failed, _ in test.scores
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
        decided = json.dumps([[line.decision for line in lines], [score.decision for score in scores]])
        return Part(subject, digest=hashlib.sha256(decided.encode()).hexdigest()[:20], lines=lines, scores=scores)

    def _selection(self, reasons: bool) -> list[Line]:
        return [
            line_of(
                name,
                None,
                choice,
                was=None,
                escaped=choice.escaped,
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
            was = before[name].choice if before and name in before else None
            why = why_status(self.day, status) if reasons else ""
            lines.append(line_of(name, hour, status.choice, was=was, escaped=status.escaped, why=why))
        return lines


def pack(parts: Iterable[Part]) -> dict[str, Any]:
    """Each reason is kept once: most repeat hour after hour."""
    reasons: dict[str, int] = {}
    packed = [
        {
            "subject": part.subject,
            "digest": part.digest,
            "lines": [[reasons.setdefault(line.why, len(reasons)), *line.decision] for line in part.lines],
            "scores": part.scores,
        }
        for part in parts
    ]
    return {"format": _FORMAT, "release": VERSION, "parts": packed, "reasons": list(reasons)}


def release_of(result: dict[str, Any]) -> str:
    """Whose rules made it. The first release did not say."""
    return str(result.get("release", "0.1.0"))


def digests(result: dict[str, Any]) -> dict[Subject, str]:
    return {part["subject"]: part["digest"] for part in result.get("parts", ())}


def unpack(result: dict[str, Any]) -> dict[Subject, Part]:
    return {
        part["subject"]: Part(
            subject=part["subject"],
            digest=part["digest"],
            lines=[Line(*fields)._replace(why=result["reasons"][why]) for why, *fields in part["lines"]],
            scores=[Score(*score) for score in part["scores"]],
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
