"""A committed hour's reason in three short lines, for a dispatcher who has seconds."""

from typing import NamedTuple

from models.decisions import Choice, Status, TpsBasis
from models.hours import HOUR, clock_time, hour_ending
from models.schedules import COST, schedule_name
from services.rules.engine.day import OperatingDay
from services.rules.explanations.schedules import situation, why_moved
from services.rules.explanations.tps import shown_score, tps_result


class Reason(NamedTuple):
    cause: str
    margin: str  # empty where no test of ours scored its supplier
    ends: str


def explain_status(day: OperatingDay, status: Status) -> Reason:
    choice = status.choice
    if choice is None:
        return Reason(cause="It is committed, but has no usable schedule.", margin="", ends="A usable offer ends that.")
    basis = day.basis("RT", status.hour) if status.step == "passed" else choice.test
    tested = day.may_be_capped(status.resource) and (
        choice.capped or choice.occasion not in ("unusable", "fuel_returned")
    )
    return Reason(
        cause=_cause(day, status, choice),
        margin=_margin(day, status.resource, basis) if basis and tested else "",
        ends=_ends(day, status, choice),
    )


def explain_choice(day: OperatingDay, choice: Choice) -> Reason:
    """The same for the day-ahead choice, in an hour that is not committed."""
    margin = _margin(day, choice.resource, choice.test) if choice.test and day.may_be_capped(choice.resource) else ""
    cause = f"{_state(choice)} day-ahead: {situation(day, choice)}."
    return Reason(cause=cause, margin=margin, ends="It is not committed in this hour. A start is selected afresh.")


def _state(choice: Choice) -> str:
    name = schedule_name(choice.schedule)
    if choice.reference is not None:
        return f"Capped at {schedule_name(choice.reference)}"
    return f"Capped on {name}" if choice.capped else f"Still on {name}" if choice.escaped else f"On {name}"


def _cause(day: OperatingDay, status: Status, choice: Choice) -> str:
    if status.step == "passed":
        return f"On {schedule_name(choice.schedule)}: {tps_result(day, status.resource, day.basis('RT', status.hour))}."
    if choice.occasion not in ("unusable", "fuel_returned"):
        return " ".join([f"{_state(choice)}: {situation(day, choice)}.", *choice.flags])
    failure = f" It {tps_result(day, choice.resource, choice.test)}." if choice.capped and choice.test else ""
    return f"{_state(choice)}. {why_moved(day, choice, status.hour)}.{failure}"


def _margin(day: OperatingDay, name: str, basis: TpsBasis) -> str:
    verdict = day.deciding_verdict(name, basis)
    if verdict is None or (score := verdict.score) is None:
        return ""
    if score.failed != day.fails_on(name, basis):
        return f"Our own test would {'fail' if score.failed else 'pass'} it, with a score of {shown_score(day, score)}."
    scored = f"{score.supplier} scores {shown_score(day, score)}, and passes above {day.settings.failing_score:.2f}"
    relief = f"the {verdict.test.need.relief_mw:,.1f} MW of relief"
    left = f"{abs(score.margin_mw):,.1f} MW {'short of' if score.failed else 'more than'} {relief}"
    return f"{scored}. Without it and the two largest others, supply is {left}."


def _ends(day: OperatingDay, status: Status, choice: Choice) -> str:
    """What the hours after it hold, as far as they are known."""
    if not day.may_be_capped(status.resource):
        return "It is never capped."
    following = {each.hour: each for each in day.statuses(status.resource)}
    hour = status.hour + HOUR
    while hour in following and (following[hour].schedule, following[hour].capped) == (status.schedule, status.capped):
        hour += HOUR
    later, at = following.get(hour), clock_time(hour, day.day)
    if later and later.choice:
        change = f"{_state(later.choice)} from {at} (HE {hour_ending(hour)})"
        return (
            f"{change}, when its day-ahead commitment begins." if later.choice.occasion == "day_ahead" else f"{change}."
        )
    if choice.capped or choice.schedule in COST:
        runs_on = hour == day.hours.stop and any(spell.covers(hour) for spell in day.spells(status.resource))
        until = "midnight, when it is selected afresh" if runs_on else f"{at}, when its commitment ends"
        until = f"{at}, when it has no usable schedule" if later else until
        return f"It stays {'capped' if choice.capped else 'on cost'} until {until}, or an earlier release."
    untested = status.hour + HOUR
    while untested in following and untested < following[untested].protected_until:
        untested += HOUR
    if untested > status.hour + HOUR or untested not in following:
        return f"It is not tested again before {clock_time(untested, day.day)}."
    return "It is tested in each hour that it runs on."
