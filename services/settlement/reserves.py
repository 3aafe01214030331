"""Day-ahead and balancing operating reserve credits (R22)."""

from math import isnan

from models.decisions import Scheduled
from models.hours import Instant
from services.rules import OperatingDay
from services.settlement.opportunity import opportunity_of
from services.settlement.outputs import amount_at, desired_output
from services.settlement.records import (
    UNKNOWN,
    Duty,
    Reading,
    Run,
    Segment,
    SettledHour,
    Statement,
    never_negative,
    valued,
)


def _amount(scheduled: Scheduled | None, mw: float) -> float:
    """A resource that is not running asks for nothing, not even its no-load cost."""
    if not mw:
        return 0.0
    return amount_at(scheduled, mw) if scheduled else UNKNOWN


def _balancing_mw(committed: Scheduled | None, reading: Reading) -> float:
    """M: energy that it bought back only because it raised its offer, or fell short of dispatch, is not made whole."""
    wanted = reading.desired_mw or 0.0
    if committed and max(reading.rt_mw, wanted) < reading.da_mw:
        if isnan(reading.rt_lmp):
            return UNKNOWN
        wanted = max(wanted, desired_output(committed, reading.rt_lmp))
    return max(reading.rt_mw, min(reading.da_mw, wanted))


def _settled(day: OperatingDay, name: str, hour: Instant, duty: Duty | None, reading: Reading) -> SettledHour:
    committed, final = (duty.committed, duty.final) if duty else (None, None)
    on_committed = _amount(committed, reading.rt_mw)
    on_final = on_committed if final == committed else _amount(final, reading.rt_mw)
    mw = _balancing_mw(committed, reading)
    return SettledHour(
        hour=hour,
        reading=reading,
        duty=duty,
        da_amount=_amount(committed, reading.da_mw),
        da_value=valued(reading.da_mw, reading.da_lmp),
        committed_amount=on_committed,
        final_amount=on_final,
        balancing_amount=min(on_committed, on_final),
        balancing_mw=mw,
        balancing_value=valued(mw - reading.da_mw, reading.rt_lmp),
        opportunity=opportunity_of(day, name, duty, reading) if duty else None,
    )


def _hours_of(
    day: OperatingDay, name: str, number: int, run: Run, readings: dict[Instant, Reading]
) -> list[SettledHour]:
    """The run's metered hours, with each start-up on the first that can carry it."""
    hours = [
        _settled(day, name, duty.hour, duty, readings[duty.hour])._replace(
            run=number, segment=1 if duty.hour in run.first_segment else 2
        )
        for duty in run.duties
        if duty.hour in readings
    ]
    for award, cost in run.da_start_ups.items():
        sold = [
            index for index, each in enumerate(hours) if each.reading.da_mw and each.duty and each.duty.award == award
        ]
        if sold:
            hours[sold[0]] = hours[sold[0]]._replace(da_start_up=cost)
    first = [index for index, each in enumerate(hours) if each.segment == 1 and each.pooled]
    if first and any(each.reading.rt_mw for each in hours):
        index = next((index for index in first if hours[index].reading.rt_mw), first[0])
        hours[index] = hours[index]._replace(start_up=run.start_up)
    return hours


def _da_shortfall(hours: list[SettledHour]) -> float:
    return sum(each.da_amount + each.da_start_up - each.da_value for each in hours if each.pooled_day_ahead)


def _segments(number: int, run: Run, hours: list[SettledHour], da_credit: float) -> list[Segment]:
    ran = any(each.reading.rt_mw for each in hours)
    return [
        Segment(
            run=number,
            segment=segment,
            hours=[each.hour for each in counted],
            ran=ran,
            start_state=run.start_state,
            amount=sum(each.balancing_amount for each in counted),
            start_up=sum(each.start_up for each in counted),
            balancing_value=sum(each.balancing_value for each in counted),
            da_value=sum(each.da_value for each in counted),
            da_credit=da_credit if segment == 1 else 0.0,
            other_revenue=sum(each.reading.other_revenue for each in counted),
        )
        for segment in (1, 2)
        if (counted := [each for each in hours if each.segment == segment and each.pooled])
    ]


def statement_of(day: OperatingDay, name: str, runs: list[Run], readings: dict[Instant, Reading]) -> Statement:
    by_run = [_hours_of(day, name, number, run, readings) for number, run in enumerate(runs, 1)]
    shortfalls = [_da_shortfall(hours) for hours in by_run]
    da_credit = never_negative(sum(shortfalls))
    # The credit is one figure for the day. Each run carries the part of it that its own day-ahead loss brought about.
    losses = [never_negative(shortfall) for shortfall in shortfalls]
    segments = []
    for number, (run, hours, loss) in enumerate(zip(runs, by_run, losses, strict=True), 1):
        # Hours that it then scheduled itself are in no segment, and keep their part.
        pooled = min(never_negative(_da_shortfall([each for each in hours if each.pooled])), loss)
        segments += _segments(number, run, hours, da_credit * pooled / sum(losses) if loss else 0.0)
    committed = {each.hour: each for hours in by_run for each in hours}
    hours = [committed.get(hour) or _settled(day, name, hour, None, reading) for hour, reading in readings.items()]
    sold = [each for each in hours if each.pooled_day_ahead]
    return Statement(
        day=day.day,
        resource=name,
        hours=hours,
        segments=segments,
        unmetered=[duty.hour for run in runs for duty in run.duties if duty.hour not in readings and not duty.released],
        da_amount=sum(each.da_amount for each in sold),
        da_start_up=sum(each.da_start_up for each in sold),
        da_value=sum(each.da_value for each in sold),
        da_credit=da_credit,
    )
