"""One study's figures and commitments, for people, for programs and as a case table."""

from itertools import groupby
from pathlib import Path
from typing import Any, Literal

from models.errors import BadInputError
from models.facts import Commitment, Facts
from models.hours import HOUR, iso, spoken_hours
from models.table import Column, Table
from services.clearing import assumptions
from services.clearing.check import TOLERANCE
from services.clearing.study import SINGLE_BUS, Study
from services.intake import write_case


def _spoken(study: Study, positions: list[int]) -> str:
    if hours := study.posed.hours:
        return spoken_hours([hours[at] for at in positions])
    spans = ([at + 1 for _, at in span] for _, span in groupby(enumerate(positions), lambda pair: pair[1] - pair[0]))
    return "hours " + ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def warnings(study: Study) -> list[str]:
    """What a reader must know before trusting the cost."""
    problem, found = study.posed.problem, []
    if not study.gap_reached:
        found.append("The time limit came before the gap was reached.")
    for amounts, what, price in (
        (study.unserved, "of load is unserved", problem.unserved_price),
        (study.excess, "more than the load is produced", problem.unserved_price),
        (study.reserve_short, "of reserve is short", problem.reserve_price),
    ):
        if hours := [at for at, mw in enumerate(amounts) if mw > TOLERANCE]:
            found.append(f"{sum(amounts):,.1f} MWh {what} in {_spoken(study, hours)}, priced at ${price:,.0f}/MWh.")
    return found


def awards_table(study: Study) -> Table:
    columns = [
        Column("resource", "Resource"),
        Column("schedule", "Schedule"),
        Column("hours", "Online"),
        Column("mwh", "Energy", "number", "MWh"),
        Column("cost", "Cost", "money"),
        Column("modes", "Configurations or modes"),
    ]
    rows = [
        (
            resource,
            study.posed.offer_name(resource, award.schedule),
            _spoken(study, [hour for run in award.runs for hour in run.hours]),
            round(award.mwh, 1),
            award.cost,
            ", ".join(mode for mode, _ in groupby(filter(None, award.modes))) or None,
        )
        for resource, award in sorted(study.awards.items())
    ]
    return Table(columns, rows)


def as_record(study: Study) -> dict[str, Any]:
    """What `offerdesk clear --format json` prints. Its keys never change."""
    posed = study.posed
    return {
        "rules": posed.rules,
        "status": "gap_reached" if study.gap_reached else "time_limit",
        "production_cost": round(study.production_cost, 2),
        "lower_bound": None if study.lower_bound is None else round(study.lower_bound, 2),
        "gap": None if study.gap is None else round(study.gap, 8),
        "penalty_cost": round(study.penalty_cost, 2),
        "unserved_mwh": round(sum(study.unserved), 3),
        "excess_mwh": round(sum(study.excess), 3),
        "reserve_short_mwh": round(sum(study.reserve_short), 3),
        "resources": len(posed.problem.schedules()),
        "logical_resources": posed.problem.logical_resources,
        "seconds": round(study.seconds, 3),
        "cpu_seconds": round(study.cpu_seconds, 3),
        "hours": [iso(hour) for hour in posed.hours] if posed.hours else None,
        "notes": [SINGLE_BUS, *warnings(study), *posed.notes],
        "commitments": [
            {
                "resource": resource,
                "schedule": award.schedule,
                "cost": round(award.cost, 2),
                "online": [any(hour in run.hours for run in award.runs) for hour in range(posed.problem.hours)],
                "mw": [round(mw, 3) + 0.0 for mw in award.mw],
                "modes": list(award.modes) if any(award.modes) else None,
            }
            for resource, award in sorted(study.awards.items())
        ],
    }


def _start_state(offline: int | None) -> Literal["cold", "intermediate", "hot"]:
    if offline is None or offline >= assumptions.COLD_AFTER_HOURS:
        return "cold"
    return "hot" if offline < assumptions.INTERMEDIATE_AFTER_HOURS else "intermediate"


def commitments(study: Study) -> list[Commitment]:
    """Day-ahead rows that name their schedule, which `status-quo` takes as the engine's choice (R11)."""
    hours = study.posed.hours
    if hours is None:
        raise BadInputError("A PGLib-UC file has no dates or schedules, so its commitments make no case table.")
    rows = []
    for resource, award in sorted(study.awards.items()):
        own = study.posed.self_scheduled.get(resource, frozenset())
        for run in award.runs:
            for self_scheduled, group in groupby(run.hours, own.__contains__):
                span = [hours[at] for at in group]
                row = Commitment(
                    resource=resource,
                    kind="DA",
                    start=span[0],
                    end=span[-1] + HOUR,
                    self_scheduled=self_scheduled,
                    start_state=_start_state(run.offline_before),
                    schedule=award.schedule,
                )
                rows.append(row)
    return rows


def free_place(folder: Path) -> Path:
    """Where the commitments would be saved. A case's own table may hold real-time rows, so it is never replaced."""
    path = folder / "commitments.csv"
    if path.exists():
        raise BadInputError(f"{path} exists already, and is left as it is. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise BadInputError(f"{folder} is a file. Name a folder for commitments.csv.")
    return path


def save_commitments(study: Study, folder: Path) -> Path:
    rows, path = commitments(study), free_place(folder)
    if not rows:
        raise BadInputError("The study committed no resource, so there is nothing to save.")
    write_case(Facts(commitments=rows), folder)
    return path
