"""Studies of one day under several rule sets, side by side."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from models.decisions import Choice
from models.rule_sets import rule_set
from models.table import Column, Table
from services.clearing.effort import CENT
from services.clearing.study import Study


class Difference(NamedTuple):
    """One study's production cost less another's."""

    dollars: float
    gaps: float  # both studies' gaps together, in dollars

    @property
    def is_finding(self) -> bool:
        """Within the gaps, a longer search could reverse it."""
        return abs(self.dollars) > self.gaps + CENT


def gap_dollars(study: Study) -> float:
    return inf if study.lower_bound is None else study.production_cost - study.lower_bound


def difference(study: Study, baseline: Study) -> Difference:
    return Difference(study.production_cost - baseline.production_cost, gap_dollars(study) + gap_dollars(baseline))


def title(study: Study) -> str:
    return rule_set(study.posed.rules).title if study.posed.rules else "PGLib-UC"


def verdict(study: Study, baseline: Study) -> str:
    """A difference within the gaps is given no size and no direction."""
    found = difference(study, baseline)
    if found.gaps == inf:
        return "Not comparable: a gap is unknown"
    if not found.is_finding:
        return "The same cost" if found.gaps < 1 else f"No difference beyond the gaps (${found.gaps:,.0f})"
    way = "more" if found.dollars > 0 else "less"
    margin = f" ± ${found.gaps:,.0f}" if found.gaps >= 1 else ""
    return f"${abs(found.dollars):,.{0 if abs(found.dollars) >= 100 else 2}f}{margin} {way}"


def differing(studies: Sequence[Study]) -> list[str]:
    """The resources that two of the studies commit on different schedules."""
    schedules: dict[str, set[int | None]] = {}
    for study in studies:
        for resource, award in study.awards.items():
            schedules.setdefault(resource, set()).add(award.schedule)
    return sorted(resource for resource, used in schedules.items() if len(used) > 1)


def summary_table(studies: Sequence[Study]) -> Table:
    """The first study is the one that the others are held against."""
    columns = [
        Column("rules", "Rule set"),
        Column("logical_resources", "Logical resources", "count"),
        Column("seconds", "Time", "number", "s"),
        Column("production_cost", "Production cost", "money"),
        Column("lower_bound", "Lower bound", "money"),
        Column("gap_percent", "Gap", "number", "%"),
        Column("unserved_mwh", "Unserved", "number", "MWh"),
        Column("schedules_differ", "Schedules differ", "count"),
        Column("against_first", f"Against {title(studies[0])}" if studies else "Against the first"),
    ]
    rows = [
        (
            title(study),
            study.posed.problem.logical_resources,
            round(study.seconds, 1),
            study.production_cost,
            study.lower_bound,
            None if study.gap is None else round(100 * study.gap, 3),
            round(sum(study.unserved), 1),
            len(differing([studies[0], study])) if at else None,
            verdict(study, studies[0]) if at else None,
        )
        for at, study in enumerate(studies)
    ]
    return Table(columns, rows)


def _situation(choice: Choice) -> str:
    """Why there was a schedule to choose."""
    reasons = ["failed the TPS test"] * choice.failed + ["in emergency"] * (choice.emergency is not None)
    return ", ".join(reasons) or "several cost schedules"


def schedules_table(studies: Sequence[Study]) -> Table:
    """Each differing resource's schedule and energy under each rule set, the largest first."""
    columns = [Column("resource", "Resource")]
    for study in studies:
        name = (study.posed.rules or "").replace("-", "_")
        columns += [Column(f"{name}_schedule", title(study)), Column(f"{name}_mwh", "Energy", "number", "MWh")]
    columns.append(Column("situation", "Situation"))

    def most_energy(resource: str) -> float:
        return max(study.awards[resource].mwh for study in studies if resource in study.awards)

    rows = []
    for resource in sorted(differing(studies), key=most_energy, reverse=True):
        cells: list[object] = [resource]
        for study in studies:
            if award := study.awards.get(resource):
                cells += [study.posed.offer_name(resource, award.schedule), round(award.mwh)]
            else:
                cells += ["not committed", None]
        rows.append([*cells, _situation(studies[0].posed.choices[resource])])
    return Table(columns, rows)
