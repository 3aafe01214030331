"""A resource's runs: the committed and final offer of each hour (R21), its start-ups and its segments (R22)."""

from math import ceil

from models.decisions import Scheduled, Spell, SpellKind, Status
from models.hours import HOUR, NEVER, Instant
from models.offers import StartState, UsableOffer
from services.rules import OperatingDay, unbroken
from services.settlement.records import Award, Duty, Reading, Run


def start_cost(day: OperatingDay, name: str, offer: UsableOffer, start_state: StartState) -> float:
    """Demand response starts by shutting its load down."""
    return offer.shutdown_cost if day.resources[name].kind == "demand_response" else offer.start_cost(start_state)


def _cleared_offer(day: OperatingDay, name: str, hour: Instant, at: Instant = NEVER) -> Scheduled | None:
    """The day-ahead schedule's offer at a time; by default, the last that was submitted."""
    choice = day.selection(name)
    return choice and day.scheduled(choice, hour, at)


def _duty(day: OperatingDay, name: str, hour: Instant, status: Status | None, award: Award | None) -> Duty:
    committed = _cleared_offer(day, name, hour, day.windows.close) if award else None
    committed = committed or day.committed_offer(name, hour)
    final = _cleared_offer(day, name, hour) if status is None else status.choice and day.scheduled(status.choice, hour)
    own = bool(award and hour in award.self_scheduled) or bool(status and status.spell.row.self_scheduled)
    return Duty(
        hour=hour,
        award=award,
        released=status is None,
        self_scheduled=own,
        committed=committed or final,
        final=final or committed,
    )


def runs_of(
    day: OperatingDay, name: str, awards: list[Award], readings: dict[Instant, Reading], online: bool
) -> list[Run]:
    """`online` says that it entered the day running, whatever the commitments show."""
    if name not in day.resources:
        return []
    statuses = {status.hour: status for status in day.statuses(name)}
    spells = day.spells(name)
    opening = {spell.start: spell.kind for spell in spells if spell.kind in ("start", "call_on")}
    stretches: list[list[Duty]] = []
    for hour in day.hours:
        award = next((award for award in awards if award.start <= hour < award.end), None)
        if award or hour in statuses:
            duty = _duty(day, name, hour, statuses.get(hour), award)
            last = stretches[-1][-1] if stretches else None
            # Day-ahead hours that were released stay with the run that the release ended.
            follows = last and last.hour + HOUR == hour and (duty.released or not last.released)
            if follows and not _starts_again(opening.get(hour), stretches[-1], readings):
                stretches[-1].append(duty)
            else:
                stretches.append([duty])
    online = online or unbroken(spells, day.hours.start - HOUR, day.hours.start)
    return [_run(day, name, duties, spells, readings, online) for duties in stretches]


def _starts_again(opening: SpellKind | None, run: list[Duty], readings: dict[Instant, Reading]) -> bool:
    """A start after a release, or a call-on of a unit that has run and stopped."""
    if opening != "call_on":
        return opening == "start"
    output = [readings[duty.hour].rt_mw for duty in run if duty.hour in readings]
    return any(output) and not output[-1]


def _run(
    day: OperatingDay,
    name: str,
    duties: list[Duty],
    spells: list[Spell],
    readings: dict[Instant, Reading],
    online: bool,
) -> Run:
    midnight = day.hours.start
    # A turbine that stands by through its first day-ahead hours starts when it is first seen to run.
    first = next((duty for duty in duties if duty.hour not in readings or readings[duty.hour].rt_mw), duties[0])
    da_start_ups = {
        duty.award: start_cost(day, name, duty.committed.offer, duty.award.start_state)
        for duty in duties
        if duty.award and duty.award.start == duty.hour and duty.committed
        if not (online and duty.hour == midnight) and duty.hour not in duty.award.self_scheduled
    }
    calls = [spell for spell in spells if spell.kind in ("start", "call_on")]
    if online and first.hour == midnight:
        earlier = [spell for spell in calls if spell.start < midnight and unbroken(spells, spell.start, midnight)]
        until = max((day.min_run_end(name, spell) for spell in earlier), default=midnight)
        return Run(
            duties=duties,
            first_segment=_first_segment(duties, midnight, until),
            start_up=0.0,
            start_state=None,
            da_start_ups=da_start_ups,
        )

    call = next((spell for spell in reversed(calls) if duties[0].hour <= spell.start <= first.hour), None)
    state = call.row.start_state if call else first.award.start_state if first.award else "cold"
    offers = [each.offer for each in (first.committed, first.final) if each and not first.self_scheduled]
    start_up = min((start_cost(day, name, offer, state) for offer in offers), default=0.0)
    if call and day.resources[name].kind != "demand_response":
        until = first.hour + day.min_run_end(name, call) - call.start
    else:
        until = first.hour + _min_run_hours(day, name, first.committed) * HOUR
    return Run(
        duties=duties,
        first_segment=_first_segment(duties, first.hour, until),
        start_up=start_up,
        start_state=state,
        da_start_ups=da_start_ups,
    )


def _min_run_hours(day: OperatingDay, name: str, committed: Scheduled | None) -> int:
    hours = committed.offer.min_run_time if committed else None
    if committed and day.resources[name].kind == "demand_response":
        hours = committed.offer.min_down_time or hours  # how long its load must stay down
    return ceil(max(hours or 0.0, day.settings.shortest_run_hours))


def _first_segment(duties: list[Duty], start: Instant, min_run_end: Instant) -> frozenset[Instant]:
    """The longer of the day-ahead commitment and the minimum run time."""
    cleared = [duty.hour for duty in duties if duty.award]
    others = [duty.hour for duty in duties if not duty.award]
    if cleared and start > cleared[-1]:  # it ran none of its day-ahead hours, so the minimum run is measured from them
        min_run_end -= start - cleared[0]
    if not cleared or start >= cleared[0]:
        return frozenset(cleared + [hour for hour in others if hour < min_run_end])
    # Started ahead of its day-ahead hours: the early hours count only as far as the minimum run time needs them.
    others.sort(key=lambda hour: (hour > cleared[0], abs(hour - cleared[0])))
    return frozenset(cleared + others[: max((min_run_end - start) // HOUR - len(cleared), 0)])
