"""Estimates in sentences, with their numbers."""

from math import isnan

from models.hours import Instant, spoken_hours
from models.schedules import schedule_name
from services.settlement.records import Opportunity, Segment, SettledHour, Statement


def money(dollars: float) -> str:
    if isnan(dollars):
        return "(unknown)"
    return f"{'-' if round(dollars, 2) < 0 else ''}${abs(dollars):,.2f}"


def _less(*terms: tuple[float, str]) -> str:
    """The terms that are taken off, leaving out those that are nothing."""
    return "".join(
        f" + {money(-dollars)} negative {name}" if dollars < 0 else f" − {money(dollars)} {name}"
        for dollars, name in terms
        if dollars
    )


def _comes_to(credit: float, shortfall: float) -> str:
    if isnan(credit):
        return " cannot be worked out"
    return f" is {money(-shortfall)} below zero, so no credit" if round(shortfall, 2) < 0 else f" = {money(shortfall)}"


def _wanting(hour: SettledHour) -> list[str]:
    """What a credit needs of this hour, and does not have."""
    if hour.duty is None:
        return []
    counts = hour.pooled or hour.pooled_day_ahead
    loc_unknown = isnan(hour.loc_credit)
    wants = {
        "day-ahead LMP": counts and isnan(hour.da_value),
        "real-time LMP": isnan(hour.reading.rt_lmp) and (loc_unknown or (hour.pooled and isnan(hour.balancing_value))),
        "usable offer": hour.duty.final is None
        and (loc_unknown or (counts and isnan(hour.da_amount + hour.balancing_amount))),
    }
    return [name for name, wanted in wants.items() if wanted]


def missing_from(hours: list[SettledHour]) -> str | None:
    """ "No real-time LMP for HE 7–10." None where nothing is missing."""
    missing: dict[str, list[Instant]] = {}
    for hour in hours:
        for name in _wanting(hour):
            missing.setdefault(name, []).append(hour.hour)
    sentences = [f"No {name} for {spoken_hours(each)}." for name, each in missing.items()]
    doubts = {hour.reading.node_doubt for hour in hours if any("LMP" in name for name in _wanting(hour))}
    return " ".join((*sentences, *filter(None, doubts))) or None


def _why_amount(hour: SettledHour) -> str:
    duty, mw = hour.duty, hour.reading.rt_mw
    if duty is None:
        return "It had no commitment in this hour, which counts towards no credit."
    if duty.self_scheduled:
        return "It was self-scheduled, so this hour earns no balancing credit."
    if not mw:
        return "It was released, and did not run." if duty.released else "It was committed, but did not run."
    if duty.committed is None or duty.final is None:
        return "It was committed with no usable schedule."
    committed = f"{schedule_name(duty.committed.schedule)}, {money(hour.committed_amount)}"
    if duty.committed == duty.final:
        return f"At {mw:,g} MW the committed and final offers are one: {committed}."
    final = f"{schedule_name(duty.final.schedule)}, {money(hour.final_amount)}"
    return f"At {mw:,g} MW the lesser of the committed offer ({committed}) and the final offer ({final}) counts."


def _why_opportunity(lost: Opportunity) -> str:
    if lost.kind == "raised":
        return "No lost opportunity cost: it is flexible, and its real-time offer is above its day-ahead one."
    if lost.against is None or isnan(lost.credit):
        return "Its lost opportunity cost cannot be worked out."
    if lost.to_mw <= lost.from_mw:
        return "It was reduced for reliability, but not below the output that its final offer wants at this LMP."
    cause = "Reduced for reliability" if lost.kind == "reduced" else "Flexible, committed day-ahead and not run"
    terms = _less((lost.offered, f"offered on {schedule_name(lost.against.schedule)}"), (lost.start_up, "of start-up"))
    result = _comes_to(lost.credit, lost.revenue - lost.offered - lost.start_up)
    return f"{cause}: {money(lost.revenue)} for {lost.to_mw - lost.from_mw:,g} MW at the LMP{terms}{result}."


def why_hour(hour: SettledHour) -> str:
    sentences = [_why_amount(hour)]
    if hour.pooled and hour.balancing_mw > hour.reading.rt_mw:
        sentences.append(
            f"Its balancing value counts {hour.balancing_mw:,g} MW, which dispatch or its committed offer called for."
        )
    if hour.duty and hour.reading.da_mw and not hour.duty.award:
        sentences.append("It has day-ahead MW, but no day-ahead commitment.")
    if hour.opportunity:
        sentences.append(_why_opportunity(hour.opportunity))
    return " ".join((*sentences, *hour.reading.notes, *filter(None, [missing_from([hour])])))


def why_segment(segment: Segment) -> str:
    where = f"Run {segment.run}, segment {segment.segment} ({spoken_hours(segment.hours)})"
    if not segment.ran:
        return f"{where}: it did not run, so there is no balancing credit."
    start_up = f" + {money(segment.start_up)} {segment.start_state} start" if segment.start_up else ""
    earned = _less(
        (segment.balancing_value, "balancing value"),
        (segment.da_value, "day-ahead value"),
        (segment.da_credit, "day-ahead credit"),
        (segment.other_revenue, "other revenue"),
    )
    online = "" if segment.start_state else " It was online at midnight, so it has no start-up."
    result = _comes_to(segment.credit, segment.shortfall)
    return f"{where}: {money(segment.amount)} offered{start_up}{earned}{result}.{online}"


def why_day_ahead(statement: Statement) -> str | None:
    if not any(hour.pooled_day_ahead and hour.reading.da_mw for hour in statement.hours):
        return None
    start_up = f" + {money(statement.da_start_up)} start-up" if statement.da_start_up else ""
    result = _comes_to(statement.da_credit, statement.da_amount + statement.da_start_up - statement.da_value)
    return f"Day-ahead: {money(statement.da_amount)} offered{start_up}{_less((statement.da_value, 'value'))}{result}."


def caveats(statement: Statement) -> list[str]:
    """What the estimate leaves out."""
    hours = statement.hours
    left_out = {
        "Self-scheduled, so not made whole": [each.hour for each in hours if each.duty and each.duty.self_scheduled],
        "Metered with no commitment, so not counted": [
            each.hour for each in hours if not each.duty and (each.reading.rt_mw or each.reading.da_mw)
        ],
        "Committed but not metered, so not counted": statement.unmetered,
    }
    sentences = [f"{what}: {spoken_hours(each)}." for what, each in left_out.items() if each]
    return sentences + list(filter(None, [missing_from(hours)]))


def why_statement(statement: Statement) -> str:
    sentences = [why_day_ahead(statement), *map(why_segment, statement.segments)]
    if earning := [each.hour for each in statement.hours if each.loc_credit]:
        sentences.append(f"Lost opportunity cost in {spoken_hours(earning)}: {money(statement.loc_credit)}.")
    if raised := [each.hour for each in statement.hours if each.opportunity and each.opportunity.kind == "raised"]:
        sentences.append(f"No lost opportunity cost in {spoken_hours(raised)}: it raised its offer.")
    return " ".join(filter(None, ("Estimate.", *sentences, *caveats(statement))))
