"""Warnings of a commitment or a release that the resource's own parameters say it cannot follow.

None is refused: the dispatcher may know better, as when a unit has tripped.
"""

from typing import NamedTuple

from models.decisions import Spell
from models.facts import Commitment
from models.hours import HOUR, MINUTE, Instant, ceil_hour, floor_hour, spoken
from models.offers import UsableOffer
from services.rules import OperatingDay


class _Run(NamedTuple):
    """Committed hours with no break in them."""

    first: Spell
    end: Instant

    @property
    def began(self) -> Instant:
        return self.first.row.start


def _runs(view: OperatingDay, name: str) -> list[_Run]:
    runs: list[_Run] = []
    for spell in view.spells(name):
        if runs and spell.start <= runs[-1].end:
            runs[-1] = runs[-1]._replace(end=max(runs[-1].end, spell.end))
        else:
            runs.append(_Run(first=spell, end=spell.end))
    return runs


def _offer(view: OperatingDay, name: str, run: _Run) -> UsableOffer | None:
    """In force as the run begins or, where that was on an earlier day, as this day does."""
    status = view.status(name, max(run.first.start, view.hours.start))
    return view.final_offer(status) if status else None


def _length(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / MINUTE), 60)
    return " ".join([f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes or not hours))


def commitment_warnings(after: OperatingDay, row: Commitment) -> list[str]:
    name, runs = row.resource, _runs(after, row.resource)
    run = next((each for each in runs if each.first.row is row), None)  # None: it is running already
    if run is None or (offer := _offer(after, name, run)) is None:
        return []
    warnings = []
    notice, lead = row.start - (row.decided_at or row.start), offer.lead_time * HOUR
    if notice < lead and lead and run.end > (row.decided_at or row.start):
        soonest = spoken(row.start - notice + round(lead) - (row.start - notice) % MINUTE)
        warnings.append(
            f"{name} needs {_length(lead)} to be notified and start, so it cannot be online before {soonest}."
        )
    if run.end - row.start < (least := (offer.min_run_time or 0) * HOUR):
        warnings.append(
            f"It would run for {_length(run.end - row.start)}, less than its minimum run time of {_length(least)}."
        )
    stopped = max((each.end for each in runs if each.end <= floor_hour(row.start)), default=None)
    if stopped is not None and row.start - stopped < (least := (offer.min_down_time or 0) * HOUR):
        warnings.append(
            f"It would be off for {_length(row.start - stopped)}, less than its minimum down time of {_length(least)}."
        )
    return warnings


def release_warnings(before: OperatingDay, row: Commitment) -> list[str]:
    name, hour = row.resource, ceil_hour(row.start)
    run = next((each for each in _runs(before, name) if each.first.start < hour < each.end), None)
    if run is None or (offer := _offer(before, name, run)) is None:
        return []
    least = (offer.min_run_time or 0) * HOUR
    over = ceil_hour(run.began + round(least))
    if hour >= over:
        return []
    return [
        f"{name} ({offer.eco_max:,.0f} MW) is inside its minimum run time of {_length(least)}, "
        f"which lasts from {spoken(run.began)} to {spoken(over)}."
    ]
