"""A range of days as steps. Each reads and replays one day once for all rule sets, and hands on to the next."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from models.decisions import Carried
from models.hours import Instant
from models.progress import Progress
from models.rule_sets import RuleSet
from services.collector import paused_collector
from services.days import History
from services.review.period import Period
from services.rules import OperatingDay, evaluate, hand_on

Handed = list[Carried]
"""Under each rule set."""


class Step(NamedTuple):
    day: date
    as_of: Instant | None
    wanted: bool  # or it is replayed only for what it hands on
    follows: bool  # it begins with what the step before hands on, rather than ask the source
    hands_on_to: date | None = None  # None: the day has nothing of its own to hand on

    @property
    def doing(self) -> str:
        return f"Working out {self.day}" if self.wanted else f"Carrying {self.day} forward"


class Work(NamedTuple):
    """What is done with each day. It may be sent to another process."""

    source: History
    rule_sets: Sequence[RuleSet]
    look_at: Callable[[list[OperatingDay], Progress], Any]

    def begin(self, step: Step, handed: Handed) -> Handed:
        """What a step begins with, given what the one before handed on."""
        return handed if step.follows else [self.source.carried(step.day, each, step.as_of) for each in self.rule_sets]

    @paused_collector()
    def take(self, step: Step, handed: Handed, hand_over: Callable[[Handed], None], progress: Progress) -> Any:
        """`hand_over` is called as soon as can be, so that the next step may begin meanwhile."""
        progress(0.0, step.doing)
        facts, views = self.source.facts(step.day, step.as_of), list[OperatingDay]()
        for rules, carried in zip(self.rule_sets, handed, strict=True):
            progress(0.0, step.doing)
            views.append(
                views[0].under(rules, carried) if views else evaluate(facts, step.day, rules, step.as_of, carried)
            )
        if step.hands_on_to:
            handed = [hand_on(facts, step.day, view.rules, view.carried, whole=view) for view in views]
        hand_over(handed)
        return self.look_at(views, progress) if step.wanted else None

    def hold(self, step: Step, handed: Handed) -> None:
        """So that a later range need not go through this day again."""
        for rules, carried in zip(self.rule_sets, handed, strict=True):
            if step.hands_on_to:
                self.source.hold(step.hands_on_to, rules, carried)


def steps_through(period: Period, days: Sequence[date], rule_sets: Sequence[RuleSet]) -> list[Step]:
    """To some of the period's days, by way of any earlier ones for which the source does not hold what they hand on."""
    source, steps = period.source, list[Step]()
    handing = source.handing_days() if days else []
    onward = dict(zip(handing, [*handing[1:], *(last + timedelta(days=1) for last in handing[-1:])], strict=True))
    for day in days:
        if (as_of := period.as_of_on(day)) is not None:
            # What was known of the earlier days at that time is not what they handed on in the end.
            steps.append(Step(day=day, as_of=as_of, wanted=True, follows=False))
            continue
        way = [*(each for each in handing if each < day and (not steps or steps[-1].day < each)), day]
        held = (
            index for index in range(len(way) - 1, 0, -1) if all(source.holds(way[index], each) for each in rule_sets)
        )
        start = next(held, 0)
        for index, each in enumerate(way[start:]):
            follows = index > 0 or (start == 0 and bool(steps))
            steps.append(Step(day=each, as_of=None, wanted=each == day, follows=follows, hands_on_to=onward.get(each)))
    return steps
