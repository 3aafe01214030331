"""Why a resource is on its schedule. Each sentence is true in the hour that it is given for."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from models.decisions import Choice, DispatchCost, Occasion, Status
from models.facts import AlertKind, Condition
from models.hours import HOUR, NEVER, Instant, clock_time, hour_ending, positions, spoken_hours
from models.offers import FIELD_TITLES, FIXED_COSTS, UsableOffer
from models.schedules import COST, PLS, PRICE, schedule_name
from services.rules.engine.day import OperatingDay
from services.rules.explanations.flags import open_commitment_flag
from services.rules.explanations.tps import tps_result
from services.rules.selection.dispatch_cost import cents, ranked

ALERT_TITLES: dict[AlertKind, str] = {
    "hot_weather_alert": "Hot Weather Alert",
    "cold_weather_alert": "Cold Weather Alert",
    "max_gen_alert": "Maximum Generation Alert",
    "max_gen_emergency": "Maximum Generation Emergency",
    "anticipated": "Anticipated Alert",
}
_OCCASIONS: dict[Occasion, str] = {
    "day_ahead": "Day-ahead",
    "start": "At its start in HE {}",
    "call_on": "Called on from standby in HE {}",
    "midnight": "Selected afresh at midnight",
    "online_test": "Running in HE {}",
    "offers_changed": "Its offers for HE {} changed after its commitment",
    "cost_usable": "It has a usable cost schedule from HE {}",
    "first_offer": "Its first usable offer is in HE {}",
}


def alert_name(alert: Condition) -> str:
    return f"{ALERT_TITLES[alert.kind]}: {alert.zone}"


def why_choice(day: OperatingDay, choice: Choice, hour: Instant | None = None) -> str:
    """As it stands in an hour: by default the one that it was made for or, day-ahead, the whole day."""
    hour = choice.hour if hour is None else hour
    offers = day.offers(choice.resource, choice.at)
    if choice.occasion in _OCCASIONS:
        occasion = _OCCASIONS[choice.occasion].format("" if choice.hour is None else hour_ending(choice.hour))
        sentences = [f"{occasion}: {situation(day, choice)}.", _outcome(day, choice, hour)]
    else:
        sentences = _move(day, choice, hour)
    if offers.configuration:
        sentences.append(f"Costed on configuration {offers.configuration}.")
    position = None if choice.hour is None else day.hours.index(choice.hour)
    if choice.schedule == PLS and PRICE not in offers.usable(position):
        sentences.append("It had no usable price schedule, so the PLS took its place.")
    return " ".join((*sentences, *choice.flags))


def why_status(day: OperatingDay, status: Status) -> str:
    return _why_status(day, status, why_choice(day, status.choice, status.hour) if status.choice else "")


def why_each_status(day: OperatingDay, name: str) -> Iterator[tuple[Status, str]]:
    """`why_status` for each committed hour. Most hours share their choice, whose sentences are then made once."""
    choice, chosen = None, ""
    for status in day.statuses(name):
        if status.choice and (status.choice is not choice or _reads_by_the_hour(status.choice)):
            choice, chosen = status.choice, why_choice(day, status.choice, status.hour)
        yield status, _why_status(day, status, chosen)


def _reads_by_the_hour(choice: Choice) -> bool:
    return choice.occasion == "unusable" or choice.reference is not None or choice.limited


def _why_status(day: OperatingDay, status: Status, chosen: str) -> str:
    choice = status.choice
    if choice is None:
        why = "It is committed, but has no usable schedule in this hour."
    elif status.step == "selected" or not day.may_be_capped(status.resource):
        why = chosen
    elif status.step == "kept" and choice.capped:
        why = f"{chosen} It stays capped until its release, its next day-ahead commitment or midnight."
    elif status.step == "kept":
        why = f"{chosen} Once on a cost schedule, it stays on cost."
    elif status.step == "protected" and status.spell.kind == "day_ahead":
        why = f"{chosen} It is not tested again during its day-ahead commitment."
    elif status.step == "protected":
        why = f"{chosen} It is not tested again before {clock_time(status.protected_until, day.day)}."
    else:
        result = tps_result(day, status.resource, day.basis("RT", status.hour))
        why = f"This hour: {result}, so it stays on {schedule_name(choice.schedule)}. {chosen}"
    flag = status.spell.row.end is None and open_commitment_flag(day, status)
    return f"{why} {flag}" if flag else why


def situation(day: OperatingDay, choice: Choice) -> str:
    """What the choice rested on: R7's test result and emergency."""
    resource = day.resources[choice.resource]
    if resource.kind == "demand_response":
        return "demand response is never capped"
    if resource.offer_basis == "cost":
        return "a cost-based resource always runs on a cost schedule"
    if choice.test:
        tested = tps_result(day, choice.resource, choice.test) + _failed_only_when_idle(day, choice)
    elif choice.occasion == "midnight":
        tested = "it is still within its minimum run time, so it is not tested"
    else:
        tested = "a self-scheduled start is not tested"
    return f"{tested}; {_emergency(day, choice.emergency)}" if choice.emergency else tested


def _failed_only_when_idle(day: OperatingDay, choice: Choice) -> str:
    """R11."""
    if not (choice.failed and choice.test and choice.test.market == "DA"):
        return ""
    spells = [spell for spell in day.spells(choice.resource) if spell.kind == "day_ahead"]
    committed = [hour for hour in day.hours if any(spell.covers(hour) for spell in spells)]
    if not committed or any(day.fails(choice.resource, "DA", hour) for hour in committed):
        return ""
    return (
        ", but in no hour of its day-ahead commitment: one schedule is chosen for the day, before its hours are known"
    )


def _emergency(day: OperatingDay, alert: Condition) -> str:
    covered = positions(day.hours, alert.start, alert.end)
    if len(covered) == len(day.hours):
        return f"in emergency ({alert_name(alert)})"
    hours = spoken_hours(day.hours[covered.start : covered.stop])
    return f"an alert that covers part of the day counts for all of it ({alert_name(alert)}, {hours})"


def dollars(amount: float) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def _ranking(costs: tuple[DispatchCost, ...]) -> str:
    """Such as "cost 1 $4,100.00 < cost 2 $4,650.00"."""
    first, *rest = ranked(costs)
    text = f"{schedule_name(first.schedule)} {dollars(first.total)}"
    for before, cost in pairwise([first, *rest]):
        text += f" {'=' if cost.total == before.total else '<'} {schedule_name(cost.schedule)} {dollars(cost.total)}"
    if not rest or rest[0].total != first.total:
        return text
    if cents(rest[0].mean_price) == cents(first.mean_price):
        return f"{text}; their mean prices are equal too, and a tie goes to the lower number"
    return (
        f"{text}; a tie goes to the lower mean price, {dollars(first.mean_price)} against {dollars(rest[0].mean_price)}"
    )


def _outcome(day: OperatingDay, choice: Choice, hour: Instant | None) -> str:
    name, title = schedule_name(choice.schedule), day.rules.title
    on = f"Capped on {name}" if choice.capped else f"Still on {name}" if choice.escaped else f"On {name}"
    if choice.reference is not None:
        capped = f"Its {name} offer is capped at {schedule_name(choice.reference)}"
        outcome = f"{capped} (one hour's cost by area: {_ranking(choice.other_costs)})."
    elif choice.engine:
        outcome = f"{on}, the clearing engine's choice (by the formula: {_ranking(choice.costs)})."
    elif choice.nothing_eligible:
        outcome = f"{on} (dispatch cost: {_ranking(choice.costs)})."
    elif len(choice.costs) > 1:
        measure = "one hour's cost by area" if choice.costs[0].by_area else "dispatch cost"
        outcome = f"{on}, the lowest {measure} of those eligible under {title}: {_ranking(choice.costs)}."
        if day.rules.engine_chooses and choice.occasion == "day_ahead":
            outcome += " This estimates the clearing engine's choice."
    else:
        outcome = f"{on}, the only schedule eligible under {title} (dispatch cost {dollars(choice.total)})."
    return " ".join([outcome, *_mitigation(day, choice, hour)])


def _mitigation(day: OperatingDay, choice: Choice, hour: Instant | None) -> Iterator[str]:
    """R10: what capping lowered and limiting moved, or that nothing was."""
    if choice.reference is None and not choice.limited:
        return
    at = choice.at if hour is None else NEVER
    offers = day.offers(choice.resource, at)
    hours = [day.hours[position] for position in offers.turning_points()] if hour is None else [hour]
    changed: set[str] = set()
    for each in hours:
        sent = offers.read(choice.schedule, day.hours.index(each))
        if sent and (in_force := day.offer_under(choice, each, at)):
            changed.update(field for field, old, new in zip(sent._fields, sent, in_force, strict=True) if old != new)
    fields = [field for field in UsableOffer._fields if field in changed]
    lowered = [field for field in fields if field in ("price", *FIXED_COSTS)]
    if choice.reference is not None:
        yield f"That lowers its {_listed(lowered)}." if lowered else "That lowers nothing: no part of it is dearer."
    if choice.limited:
        since = f"Since {alert_name(choice.limited_by)} was declared, its" if choice.limited_by else "Its"
        if moved := [field for field in fields if field not in lowered]:
            held = "is held to its limit" if len(moved) == 1 else "are held to their limits"
            yield f"{since} {_listed(moved)} {held}."
        elif any(day.limits(choice.resource, each) for each in hours):
            yield "Its parameters are within their limits."


def _listed(fields: list[str]) -> str:
    *others, last = [FIELD_TITLES[field] for field in fields]
    return f"{', '.join(others)} and {last}" if others else last


def _move(day: OperatingDay, choice: Choice, hour: Instant | None) -> list[str]:
    """R14.8."""
    cause, name = why_moved(day, choice, hour), schedule_name(choice.schedule)
    if choice.reference is not None:
        return [f"{cause}.", _outcome(day, choice, hour)]
    sentences = [f"{cause}, so it moved to {name} (one hour's cost: {_ranking(choice.costs)})."]
    sentences += _mitigation(day, choice, hour)
    if choice.capped and choice.test:
        return [*sentences, f"It is still capped: it {tps_result(day, choice.resource, choice.test)}."]
    return [*sentences, "That is not capping."]


def why_moved(day: OperatingDay, choice: Choice, hour: Instant | None) -> str:
    assert choice.hour is not None and choice.previous is not None, "a move is made in an hour, from a schedule"
    first, previous = day.hours.index(choice.hour), choice.previous
    if choice.occasion == "fuel_returned":
        return f"Its approved fuel switch ended with HE {hour_ending(choice.hour - HOUR)}"
    then, now = day.offers(choice.resource, choice.at), day.offers(choice.resource)
    if previous not in COST and then.switched is not None and then.is_switched(first):
        return f"It switched to cost from HE {hour_ending(day.hours[then.switched])}"
    later = takewhile(lambda position: not now.is_usable(previous, position), now.positions[first + 1 :])
    gone = [choice.hour, *(day.hours[position] for position in later)]
    name = schedule_name(previous)
    if then.has_lost(previous, first):
        lost = name if previous in COST else f"its {name} offer, which burns the lost fuel,"
        return f"An approved fuel switch took away {lost} for {spoken_hours(gone)}"
    if hour is None or hour in gone:
        return f"From HE {hour_ending(choice.hour)} {name} is not usable"
    return f"In {spoken_hours(gone)} {name} was out of use"
