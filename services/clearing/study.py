"""One study from end to end: solve, check, and say what was committed."""

from itertools import groupby
from math import inf
from typing import NamedTuple

from models.errors import OfferdeskError
from models.progress import Progress, silent
from services.clearing.case import Posed
from services.clearing.check import TOLERANCE, check, check_unit
from services.clearing.effort import CENT, Effort, is_closed, relative_gap
from services.clearing.problem import OFF, Operation, Solution, Unit
from services.clearing.process import Solved, solve

SINGLE_BUS = "A single-bus study: no transmission limit or loss is modelled."


class Run(NamedTuple):
    """Unbroken hours online, as positions among those studied."""

    hours: range
    offline_before: int | None  # hours; None where it was online already


class Award(NamedTuple):
    """What a committed resource does."""

    schedule: int | None
    runs: tuple[Run, ...]
    modes: tuple[str | None, ...]  # the configuration or storage mode in each hour, where it has such
    mw: tuple[float, ...]  # negative while it charges
    cost: float

    @property
    def mwh(self) -> float:
        """Produced, without what it took to charge."""
        return sum(mw for mw in self.mw if mw > 0)


class Study(NamedTuple):
    posed: Posed
    awards: dict[str, Award]
    offer_cost: float
    penalty_cost: float
    lower_bound: float | None  # None: the time limit came before any was proved
    gap_reached: bool
    seconds: float
    cpu_seconds: float
    unserved: tuple[float, ...]
    excess: tuple[float, ...]
    reserve_short: tuple[float, ...]

    @property
    def production_cost(self) -> float:
        """With the price of any shortage, so that serving less never looks cheaper."""
        return self.offer_cost + self.penalty_cost

    @property
    def gap(self) -> float | None:
        return None if self.lower_bound is None else relative_gap(self.production_cost, self.lower_bound)


def _on_cheapest_schedules(posed: Posed, solution: Solution) -> Solution:
    """Puts each resource on the cheapest schedule that allows its output; on a tie, the formula's.

    Within its gap the solver may land on any, and an accident must not be shown as the engine's choice.
    """
    units = posed.problem.units
    operations: dict[int, Operation] = {}
    for resource, schedules in posed.problem.schedules().items():
        best = used = next(each for each in schedules.values() if each[0] in solution.operations)
        done, least = [solution.operations[at] for at in used], inf
        for schedule in sorted(schedules, key=lambda each: each != posed.formula(resource)):
            other = schedules[schedule]
            ours, theirs = [[mode.name for at in each for mode in units[at].modes] for each in (used, other)]
            if len(schedules) == 1 or ours != theirs:
                continue
            checked = [check_unit(units[at], operation) for at, operation in zip(other, done, strict=True)]
            cost = sum(cost for cost, _ in checked)
            if cost < least - CENT / 10 and not any(breaches for _, breaches in checked):
                best, least = other, cost
        operations.update(zip(best, done, strict=True))
    return solution._replace(operations=operations)


def _runs(unit: Unit, operation: Operation, needs_reserve: bool) -> list[Run]:
    runs, offline = [], unit.before.hours if unit.before.mode == OFF else None
    for online, group in groupby(range(len(operation.modes)), lambda hour: operation.modes[hour] != OFF):
        hours = list(group)
        if not online:
            offline = (offline or 0) + len(hours)
            continue
        # Being online at 0 MW is free for some resources, so the solver may leave them there for no reason.
        used = (operation.mw[hour] + operation.reserve[hour] * needs_reserve > TOLERANCE for hour in hours)
        if any(used) or unit.must_run.intersection(hours):
            runs.append(Run(hours=range(hours[0], hours[-1] + 1), offline_before=offline))
        offline = None
    return runs


def _awards(posed: Posed, solution: Solution) -> dict[str, Award]:
    problem, awards = posed.problem, {}
    operated: dict[str, list[tuple[Unit, Operation]]] = {}
    for at, operation in sorted(solution.operations.items()):
        operated.setdefault(problem.units[at].resource, []).append((problem.units[at], operation))
    for resource, parts in operated.items():
        unit, operation = parts[0]
        if runs := _runs(unit, operation, any(problem.reserve)):
            modes = tuple(
                next(
                    (each.modes[done.modes[hour]].name for each, done in parts if abs(done.mw[hour]) > TOLERANCE), None
                )
                for hour in range(problem.hours)
            )
            mw = tuple(map(sum, zip(*(done.mw for _, done in parts), strict=True)))
            cost = sum(check_unit(*part).cost for part in parts)
            awards[resource] = Award(schedule=unit.schedule, runs=tuple(runs), modes=modes, mw=mw, cost=cost)
    return awards


def conclude(posed: Posed, solved: Solved, effort: Effort) -> Study:
    """No solution is reported until the separate check has passed it, and its cost is the check's."""
    _, claimed, bound, solution = solved.standing
    if solution is None:
        raise OfferdeskError(f"No commitment was found in {effort.time_limit:g} seconds. Allow a longer time limit.")
    solution = _on_cheapest_schedules(posed, solution)
    offer_cost, penalty_cost, breaches = check(posed.problem, solution)
    cost = offer_cost + penalty_cost
    slack = 1e-5 * abs(cost) + 1
    if not bound - slack <= cost <= claimed + slack:
        breaches.append(f"It costs ${cost:,.2f}, but the solver said ${bound:,.2f} to ${claimed:,.2f}")
    if breaches:
        raise OfferdeskError(
            f"The solver's commitment failed its check, so it is not shown. {'. '.join(breaches[:5])}."
        )
    return Study(
        posed=posed,
        awards=_awards(posed, solution),
        offer_cost=offer_cost,
        penalty_cost=penalty_cost,
        lower_bound=None if bound == -inf else min(bound, cost),
        gap_reached=is_closed(min(cost, claimed), bound, effort.gap),
        seconds=solved.seconds,
        cpu_seconds=solved.cpu_seconds,
        unserved=solution.unserved,
        excess=solution.excess,
        reserve_short=solution.reserve_short,
    )


def run_study(posed: Posed, effort: Effort, progress: Progress = silent) -> Study:
    return conclude(posed, solve(posed.problem, effort, progress), effort)
