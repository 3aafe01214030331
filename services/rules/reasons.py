"""Decisions in sentences, with their numbers. They are built only when asked for."""

from models.decisions import Choice, DispatchCost, Judgement, Status
from models.facts import AncillaryOffer, Condition, Election, OfferRow
from models.hours import Instant, hour_ending, hours_of, spoken, spoken_hours
from models.offers import FIELD_TITLES
from models.schedules import COST, PLS, PRICE, schedule_name
from services.rules.day import OperatingDay
from services.rules.dispatch_cost import cents
from services.rules.elections import holds_from
from services.rules.selection import NOTHING_ELIGIBLE
from services.rules.tps import Verdict
from services.rules.update import changed_fields
from services.rules.update_rules import shown

_ALERTS = {
    "hot_weather_alert": "Hot Weather Alert",
    "cold_weather_alert": "Cold Weather Alert",
    "max_gen_alert": "Maximum Generation Alert",
    "max_gen_emergency": "Maximum Generation Emergency",
}
_OCCASIONS = {
    "day_ahead": "Day-ahead",
    "start": "At its start in HE {}",
    "call_on": "Called on from standby in HE {}",
    "midnight": "Selected afresh at midnight",
    "online_test": "Running in HE {}",
    "offers_changed": "Its offers for HE {} changed after its commitment",
    "first_offer": "Its first usable offer is in HE {}",
}


def alert_name(alert: Condition) -> str:
    return f"{_ALERTS.get(alert.kind, alert.kind)}: {alert.zone}"


def _dollars(amount: float) -> str:
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


def _score(score: float, failed: bool, threshold: float) -> str:
    """Two decimals, or as many more as show on which side of the line it is."""
    digits = next((digits for digits in range(2, 9) if failed or round(score, digits) > threshold), 9)
    return f"{score:.{digits}f}"


def deciding_verdict(day: OperatingDay, name: str, market: str, hour: Instant | None, at: Instant) -> Verdict | None:
    """Of our tests that count, the one with the resource's lowest score. `*choice.test` gives a choice's."""
    supplied = day.supplied_results(name, market)
    verdicts = [each for each in day.verdicts(name, market, hour, at) if each.test.need.hour not in supplied]
    return min(verdicts, key=lambda each: each.score.score if each.score else float("inf"), default=None)


def _test_result(day: OperatingDay, name: str, market: str, hour: Instant | None, at: Instant) -> str:
    test = f"the {'day-ahead' if market == 'DA' else 'real-time'} TPS test"
    supplied = {each: failed for each, failed in day.supplied_results(name, market).items() if hour in (None, each)}
    verdict = deciding_verdict(day, name, market, hour, at)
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
    ranked = sorted(costs, key=lambda cost: (cents(cost.total), cost.schedule))
    text = ""
    for at, cost in enumerate(ranked):
        sign = "" if not at else " = " if cost.total == ranked[at - 1].total else " < "
        text += f"{sign}{schedule_name(cost.schedule)} {_dollars(cost.total)}"
    tied = len(ranked) > 1 and ranked[0].total == ranked[1].total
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
        situation = _test_result(day, choice.resource, *choice.test)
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
    if choice.flags and choice.flags[0].startswith(NOTHING_ELIGIBLE):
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
    if previous not in COST and switched <= day.hours.index(hour):
        cause = f"It switched to cost from HE {hour_ending(day.hours[switched])}"
    else:
        cause = f"From HE {hour_ending(hour)} {schedule_name(previous)} is not usable"
    if choice.reference is not None:
        return f"{cause}. {_outcome(day, choice)}"
    moved = f"{cause}, so it runs on {schedule_name(choice.schedule)} (one hour's cost: {_ranking(choice.costs)})."
    if choice.capped and choice.test:
        return f"{moved} It is still capped: it {_test_result(day, choice.resource, *choice.test)}."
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
    result = _test_result(day, status.resource, "RT", status.hour, status.hour)
    return f"This hour: {result}, so it stays on {schedule_name(choice.schedule)}. {chosen}"


def changes_of(judgement: Judgement) -> list[str]:
    """What an update after the close changed, or would have: "HE 11–14: prices from $30.00 to $25.00"."""
    if not isinstance(judgement.row, OfferRow):
        return []
    hours: dict[str, list[Instant]] = {}
    last, changes = None, []
    for hour, *pair in zip(hours_of(judgement.row.day), judgement.before, judgement.after, strict=False):
        if pair != last:
            last = before, after = pair
            changes = [
                f"{FIELD_TITLES[field]} from {shown(before, field)} to {shown(after, field)}"
                for field in changed_fields(before, after)
            ]
        if changes:
            hours.setdefault(", ".join(changes), []).append(hour)
    return [f"{spoken_hours(each)}: {change}" for change, each in hours.items()]


def _accepted(row: OfferRow | Election | AncillaryOffer) -> str:
    if isinstance(row, OfferRow):
        return f"Accepted as {'a daily' if row.start is None else 'an hourly'} row for {schedule_name(row.schedule)}."
    if isinstance(row, AncillaryOffer):
        return f"Accepted as a {row.product.replace('sync_', 'synchronized ')} offer."
    if row.election == "switch_to_cost":
        return f"Accepted: its price schedules are not usable from HE {hour_ending(row.effective)} to midnight."
    since = f"its entry on {holds_from(row)}" if row.submitted_at > row.effective else holds_from(row)
    opted = f"opted {row.election.removeprefix('opt_')} from {since}"
    return f"Accepted: {opted}{f', by the override of {row.operator} ({row.reason})' if row.is_override else ''}."


def why_judgement(judgement: Judgement) -> str:
    row, outcome, _, rule, detail, flags, decision, *_ = judgement
    if outcome == "accepted":
        sentence = _accepted(row)
    elif decision:
        decided = f"{outcome.capitalize()} by {decision.operator} at {spoken(decision.decided_at)}"
        sentence = f"{decided} ({decision.reason}): {detail}."
    else:
        sentence = f"{'Refused' if outcome == 'refused' else 'Waiting for a dispatcher'} ({rule}): {detail}."
    return " ".join((sentence, *flags))
