"""The outcome of one change under every rule set. Nothing is stored."""

from typing import NamedTuple

from models.errors import BadInputError
from models.hours import Instant
from models.progress import Progress, silent
from models.rule_sets import RuleSet, rule_sets
from services.collector import paused_collector
from services.review.changes import Change
from services.review.period import Period, share_of
from services.review.treatment import Moment, Treatment, marks_of, parting, treatment_of
from services.rules import OperatingDay


class Shift(NamedTuple):
    """A resource under one rule set, without the change and with it."""

    resource: str
    moment: Moment  # the hour asked about, else the first at which its outcome changes, else day-ahead
    changed: bool
    before: Treatment
    after: Treatment


class Outcome(NamedTuple):
    own: list[Shift]  # under each rule set
    others: list[Shift]  # only those that change


def _shift(
    before: OperatingDay, after: OperatingDay, name: str, always: bool, hour: Instant | None = None
) -> Shift | None:
    same = before.statuses(name) is after.statuses(name) and before.selection(name) is after.selection(name)
    if same and not always:
        return None
    was, now = marks_of(before, name), marks_of(after, name)
    moments = parting([was, now])
    if not (moments or always):
        return None
    moment = hour if hour is not None and hour in was else moments[0] if moments else None
    old, new = treatment_of(before, name, moment, was), treatment_of(after, name, moment, now)
    return Shift(resource=name, moment=moment, changed=moment in moments, before=old, after=new)


def what_if(
    period: Period,
    name: str,
    change: Change | None,
    progress: Progress = silent,
    alone: bool = False,
    hour: Instant | None = None,
    under: RuleSet | None = None,
) -> Outcome:
    """On the period's first day. `alone` leaves the rest of the fleet out, for a quick first answer. With `hour`,
    the resource is shown in that hour, if it is committed then. `under` leaves the other rule sets out.

    The period keeps that day's views, so each change replays only the resources that it touches.
    """
    outcome = Outcome(own=[], others=[])
    tried = [under] if under else list(rule_sets().values())
    for done, rules in enumerate(tried):
        within, step = share_of(progress, done, len(tried)), f"Trying it under {rules.title}"
        within(0.0, step)
        with paused_collector():
            before = period.view(period.first, rules)
            if name not in before.resources:
                raise BadInputError(f"There is no resource named {name}.")
            after = before if change is None else change.applied(before, name, alone)
            outcome.own.extend(filter(None, [_shift(before, after, name, True, hour)]))
            for at, other in enumerate(() if alone or change is None else before.resources):
                within(at / len(before.resources), step)
                if other != name and (shift := _shift(before, after, other, False)):
                    outcome.others.append(shift)
    return outcome
