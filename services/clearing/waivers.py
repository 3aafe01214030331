"""Facts that contradict an offer's parameters. The fact stands, so that one resource never makes a day unsolvable."""

from services.clearing.check import check_unit
from services.clearing.problem import OFF, Operation, Unit


def _first_gap(unit: Unit, mode: int) -> int:
    """The first hour in which a mode cannot run; the end of the day if there is none."""
    bands = unit.modes[mode].bands
    return bands.index(None) if None in bands else len(bands)


def _runs_just_those_hours(unit: Unit, mode: int) -> bool:
    bands = [band if hour in unit.must_run else None for hour, band in enumerate(unit.modes[mode].bands)]
    modes, mw = zip(*((mode, band.low) if band else (OFF, 0.0) for band in bands), strict=True)
    return not check_unit(unit, Operation(modes=modes, mw=mw, reserve=(0.0,) * len(bands))).breaches


def _able_to_must_run(unit: Unit) -> Unit:
    mode, lasted, _ = unit.before
    hours, count = unit.must_run, len(unit.modes[0].bands)
    modes = [at for at, each in enumerate(unit.modes) if each.starts_offline] if mode == OFF else [mode]
    if any(_runs_just_those_hours(unit, at) for at in modes):
        return unit
    if all(_first_gap(unit, at) < count for at in modes):
        before = unit.before._replace(hours=max(lasted, 1), mw=None)
        return unit._replace(before=before, min_up=1, min_down=1, max_up=None, max_starts=None)
    # It has an offer all day, so one unbroken run will do.
    if mode == OFF:
        before = unit.before._replace(hours=max(lasted, unit.min_down - min(hours)))
        unit = unit._replace(before=before, max_starts=1 if unit.max_starts == 0 else unit.max_starts)
    run = max(hours) + 1 + (-min(hours) if mode == OFF else lasted)
    return unit._replace(max_up=unit.max_up if run <= (unit.max_up or 0) else None)


def _able_to_come_down(unit: Unit) -> Unit:
    mode, lasted, mw = unit.before
    if mode == OFF:
        return unit
    bands, off_at = unit.modes[mode].bands, _first_gap(unit, mode)
    if off_at < len(bands):
        lasted = max(lasted, unit.min_up - off_at)
    if unit.max_up is not None:
        off_at = min(off_at, max(unit.max_up - lasted, 0))
    if mw is not None:
        ramp = min([unit.ramp_down, *(rate for _, rate in unit.ramp_segments)])
        lowest, low = mw, min(bands[0].low, mw) if bands[0] else 0.0
        for band in filter(None, bands[:off_at]):
            low, lowest = band.low, max(band.low, lowest - max(ramp, low - band.low))
            mw = mw if lowest <= band.high else None
        if off_at < len(bands) and lowest > min(max(unit.stop_limit, low), low + unit.ramp_down):
            mw = None
    return unit._replace(before=unit.before._replace(hours=lasted, mw=mw))


def reconciled(unit: Unit, must_run: frozenset[int]) -> tuple[Unit, bool]:
    """The unit with the must-run hours that it has an offer for, and whether anything had to give way."""
    modes = [mode for mode in unit.modes if mode.starts_offline]
    unit = unit._replace(must_run=frozenset(hour for hour in must_run if any(mode.bands[hour] for mode in modes)))
    able = _able_to_come_down(_able_to_must_run(unit) if unit.must_run else unit)
    return able, able != unit
