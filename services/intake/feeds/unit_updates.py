"""Markets Gateway's hourly unit updates name no schedule, so each becomes a row on every schedule of its unit."""

from datetime import date

from models.facts import Facts, OfferRow
from models.schedules import COST, PLS, PRICE
from services.intake import bounds
from services.intake.faults import Notes, quoted, suggestion
from services.intake.stored import Stored

EVERY_SCHEDULE = bounds.LARGEST_WHOLE + 1
"""Stands for the schedule until all files are read. No file can give this number."""


def spread_unit_updates(facts: Facts, notes: Notes, stored: Stored) -> None:
    wanted = {(row.day, row.resource) for row in facts.offers if row.schedule == EVERY_SCHEDULE}
    if not wanted:
        return
    first_days: dict[str, dict[int, date]] = {resource: {} for _, resource in wanted}
    for row in facts.offers:
        if row.resource in first_days and (row.schedule in COST or row.schedule in (PLS, PRICE)):
            days = first_days[row.resource]
            days[row.schedule] = min(row.day, days.get(row.schedule, row.day))
    schedules = {}
    for day, resource in sorted(wanted):  # a store reads one day at a time
        offered = {schedule for schedule, first in first_days[resource].items() if first <= day}
        schedules[resource, day] = sorted(offered.union(stored.schedules(resource, day)))
    fleet = {row.resource for row in (*facts.resources, *stored.resources)}
    rows: list[OfferRow] = []
    for row in facts.offers:
        if row.schedule != EVERY_SCHEDULE:
            rows.append(row)
        elif numbers := schedules[row.resource, row.day]:
            rows += [row._replace(schedule=schedule) for schedule in numbers]
        elif (row.day, row.resource) in wanted:
            wanted.remove((row.day, row.resource))
            near = "" if row.resource in fleet else suggestion(row.resource, fleet)
            message = f"{quoted(row.resource)} has no schedule on {row.day} to update.{near}"
            notes.fault(row.file, row.line, "UnitUpdate@location", f"{message} Import its offers with this file.")
    facts.offers = rows
