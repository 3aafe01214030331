"""Why a resource is on its schedule."""

from itertools import pairwise

from models.decisions import Choice, DispatchCost, Occasion, Status, TpsBasis
from models.facts import AlertKind, Condition
from models.hours import Instant, hour_ending, spoken_hours
from models.schedules import COST, PLS, PRICE, schedule_name
from services.rules.engine.day import OperatingDay
from services.rules.selection.dispatch_cost import ranked
from services.rules.tps.results import Verdict

_ALERTS: dict[AlertKind, str] = {
    "hot_weather_alert": "Hot Weather Alert",
    "cold_weather_alert": "Cold Weather Alert",
    "max_gen_alert": "Maximum Generation Alert",
    "max_gen_emergency": "Maximum Generation Emergency",
}
_OCCASIONS: dict[Occasion, str] = {
    "day_ahead": "Day-ahead",
    "start": "At its start in HE {}",
    "call_on": "Called on from standby in HE {}",
    "midnight": "Selected afresh at midnight",
    "online_test": "Running in HE {}",
    "offers_changed": "Its offers for HE {} changed after its commitment",
    "first_offer": "Its first usable offer is in HE {}",
}


def alert_name(alert: Condition) -> str:
    return f"{_ALERTS[alert.kind]}: {alert.zone}"


def _dollars(amount: float) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def _score(score: float, failed: bool, threshold: float) -> str:
    """Two decimals, or as many more as show on which side of the line it is."""
    digits = next((digits for digits in range(2, 9) if failed or round(score, digits) > threshold), 9)
    return f"{score:.{digits}f}"


def deciding_verdict(day: OperatingDay, name: str, basis: TpsBasis) -> Verdict | None:
    """Of our tests that count, the one with the resource's lowest score."""
    supplied = day.supplied_results(name, basis.market)
    verdicts = [each for each in day.verdicts(name, basis) if each.test.need.hour not in supplied]
    return min(verdicts, key=lambda each: each.score.score if each.score else float("inf"), default=None)


def _test_result(day: OperatingDay, name: str, basis: TpsBasis) -> str:
    test = f"the {'day-ahead' if basis.market == 'DA' else 'real-time'} TPS test"
    supplied = {
        each: failed for each, failed in day.supplied_results(name, basis.market).items() if each in basis.hours
    }
    verdict = deciding_verdict(day, name, basis)
    score = verdict.score if verdict else None
    if any(supplied.values()) and not (score and score.failed):
        return f"failed {test} in {spoken_hours([each for each in supplied if supplied[each]])} (supplied result)"
    if verdict is None:
        return (
            f"passed {test} (supplied result)"
            if supplied
            else "it relieves no tested constraint, so no TPS test can fail it"
        )
    where = f"on {verdict.test.need.constraint} in HE {hour_ending(verdict.test.need.hour)}"
    if score is None:
        return f"passed {test} {where} ({day.supplier(name)} is outside the relevant market)"
    scored = f"{score.supplier} scores {_score(score.score, score.failed, day.settings.failing_score)}"
    return f"{'failed' if score.failed else 'passed'} {test} {where} ({scored})"


def _ranking(costs: tuple[DispatchCost, ...]) -> str:
    """ "cost 1 $4,100.00 < cost 2 $4,650.00"."""
    first, *rest = ranked(costs)
    text = f"{schedule_name(first.schedule)} {_dollars(first.total)}"
    for before, cost in pairwise([first, *rest]):
        text += f" {'=' if cost.total == before.total else '<'} {schedule_name(cost.schedule)} {_dollars(cost.total)}"
    tied = any(cost.total == first.total for cost in rest)
    return text + ("; a tie goes to the lower number" if tied else "")


def _situation(day: OperatingDay, choice: Choice) -> str:
    resource = day.resources[choice.resource]
    if resource.kind == "demand_response":
        return "demand response is never capped"
    if resource.offer_basis == "cost":
        return "a cost-based resource always runs on a cost schedule"
    if choice.test is None:
        situation = "a self-scheduled start is not tested"
    else:
        situation = _test_result(day, choice.resource, choice.test)
    return f"{situation}; in emergency ({alert_name(choice.emergency)})" if choice.emergency else situation


def _outcome(day: OperatingDay, choice: Choice) -> str:
    name, title = schedule_name(choice.schedule), day.rules.title
    if choice.reference is not None:
        limits = " and held to its parameter limits" if choice.limited else ""
        capped = f"Its {name} offer is capped point by point at {schedule_name(choice.reference)}{limits}"
        return f"{capped} (one hour's cost by area: {_ranking(choice.other_costs)})."
    on = f"Capped on {name}" if choice.capped else f"Still on {name}" if choice.escaped else f"On {name}"
    if choice.engine:
        return f"{on}, the clearing engine's choice (by the formula: {_ranking(choice.costs)})."
    if choice.nothing_eligible:
        outcome = f"{on} (dispatch cost: {_ranking(choice.costs)})."
    elif len(choice.costs) > 1:
        measure = "one hour's cost by area" if choice.costs[0].by_area else "dispatch cost"
        outcome = f"{on}, the lowest {measure} of those eligible under {title}: {_ranking(choice.costs)}."
        if day.rules.engine_chooses and choice.occasion == "day_ahead":
            outcome += " This estimates the clearing engine's choice."
    else:
        outcome = f"{on}, the only schedule eligible under {title} (dispatch cost {_dollars(choice.total)})."
    return outcome + (" Its parameters are held to their limits." if choice.limited else "")


def _move(day: OperatingDay, choice: Choice, hour: Instant) -> str:
    """R14.8."""
    previous = choice.previous or choice.schedule
    switched = day.offers(choice.resource, choice.at).switched
    if previous not in COST and switched is not None and switched <= day.hours.index(hour):
        cause = f"It switched to cost from HE {hour_ending(day.hours[switched])}"
    else:
        cause = f"From HE {hour_ending(hour)} {schedule_name(previous)} is not usable"
    if choice.reference is not None:
        return f"{cause}. {_outcome(day, choice)}"
    moved = f"{cause}, so it runs on {schedule_name(choice.schedule)} (one hour's cost: {_ranking(choice.costs)})."
    if choice.capped and choice.test:
        return f"{moved} It is still capped: it {_test_result(day, choice.resource, choice.test)}."
    return f"{moved} That is not capping."


def why_choice(day: OperatingDay, choice: Choice) -> str:
    if choice.occasion == "unusable" and choice.hour is not None:
        sentences = [_move(day, choice, choice.hour)]
    else:
        occasion = _OCCASIONS[choice.occasion].format("" if choice.hour is None else hour_ending(choice.hour))
        sentences = [f"{occasion}: {_situation(day, choice)}.", _outcome(day, choice)]
    offers = day.offers(choice.resource, choice.at)
    if offers.configuration:
        sentences.append(f"Costed on configuration {offers.configuration}.")
    position = None if choice.hour is None else day.hours.index(choice.hour)
    if choice.schedule == PLS and PRICE not in offers.usable(position):
        sentences.append("It has no usable price schedule, so the PLS takes its place.")
    return " ".join((*sentences, *choice.flags))


def why_status(day: OperatingDay, status: Status, why_chosen: str | None = None) -> str:
    """`why_chosen` is `why_choice` of the status's choice, for a caller that has it already."""
    choice = status.choice
    if choice is None:
        return "It is committed, but has no usable schedule in this hour."
    chosen = why_chosen or why_choice(day, choice)
    if status.step == "selected" or not day.offers(status.resource).unit.may_be_capped:
        return chosen
    if status.step == "kept" and choice.capped:
        return f"{chosen} It stays capped until its release, its next day-ahead commitment or midnight."
    if status.step == "kept":
        return f"{chosen} Once on a cost schedule, it stays on it."
    if status.step == "protected":
        by = "day-ahead commitment" if status.spell.kind == "day_ahead" else "commitment's protected hours"
        return f"{chosen} It is not tested again during its {by}."
    result = _test_result(day, status.resource, day.basis("RT", status.hour))
    return f"This hour: {result}, so it stays on {schedule_name(choice.schedule)}. {chosen}"
