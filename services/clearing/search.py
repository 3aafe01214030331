"""Finding a commitment and proving how good it is.

HiGHS alone spends most of its time looking for a first good solution. So the relaxation comes first: it gives a lower
bound and settles nearly every commitment. HiGHS then solves for the few that are in doubt, and takes on the whole
model, from that solution, only if the gap is still open.
"""

from collections.abc import Callable
from math import inf
from time import monotonic
from typing import Any

import highspy
import numpy as np

from services.clearing.effort import CENT, Effort, Standing, is_closed
from services.clearing.model import Model
from services.clearing.model.matrix import SYSTEM, Floats, Mask
from services.clearing.problem import Problem
from services.clearing.relaxation import Relaxation, no_plan

_RELAXATION_SHARE = 0.5  # of the time limit
_NEIGHBOURHOOD_NODES = 200


class _Search:
    def __init__(self, model: Model, effort: Effort, deadline: float, report: Callable[[Standing], None]) -> None:
        self.model, self.effort, self.deadline, self.report = model, effort, deadline, report
        self.standing = Standing("")
        self.best: Floats | None = None

    def tell(self, **changes: Any) -> None:
        self.standing = self.standing._replace(**changes)
        self.report(self.standing)

    @property
    def closed(self) -> bool:
        return is_closed(self.standing.cost, self.standing.bound, self.effort.gap)

    @property
    def over(self) -> bool:
        return self.closed or monotonic() >= self.deadline

    def offer(self, values: Floats) -> None:
        cost = float((self.model.matrix.cost * values).sum())
        if cost < self.standing.cost:
            self.best = values
            self.tell(cost=cost, solution=self.model.solution(values))

    def solve(self, step: str, free: Mask, values: Floats) -> highspy.HighsModelStatus:
        """Solves for the `free` columns, with the others held at `values`."""
        self.tell(step=step)
        whole = bool(free.all())
        highs = self.model.matrix.part(free, values).solver(self.effort.seed)
        left = max(self.deadline - monotonic(), 0.0)
        highs.setOptionValue("time_limit", left if whole or self.best is None else left / 2)
        highs.setOptionValue("mip_rel_gap", self.effort.gap if whole else self.effort.gap / 5)
        if not whole:
            highs.setOptionValue("mip_max_nodes", _NEIGHBOURHOOD_NODES)
        if self.effort.decompose:
            highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        if self.best is not None and np.allclose(self.best[~free], values[~free], atol=1e-5):
            start = highspy.HighsSolution()
            start.col_value = self.best[free].tolist()
            highs.setSolution(start)

        def found(part: Any) -> None:
            complete = values.copy()
            complete[free] = part
            self.offer(complete)

        def bounded(bound: float) -> None:
            if whole and self.standing.bound < bound < inf:
                self.tell(bound=bound)

        def poll(event: Any) -> None:
            bounded(event.data_out.mip_dual_bound)
            if self.closed:
                event.interrupt()

        highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(poll)
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            found(highs.getSolution().col_value)
            if self.model.matrix.integer[free].any():
                bounded(info.mip_dual_bound)
            elif status == highspy.HighsModelStatus.kOptimal:
                bounded(info.objective_function_value)
        return status

    def start_from_relaxation(self) -> None:
        matrix, effort = self.model.matrix, self.effort
        self.tell(step="Pricing the day")
        until = self.deadline - (1 - _RELAXATION_SHARE) * effort.time_limit
        relaxation = Relaxation(self.model, effort.seed)
        for bound in relaxation.rounds(max(effort.gap / 10, 1e-7)):
            self.tell(bound=bound)
            if monotonic() > until:
                break
        blend = relaxation.blend()
        unsettled = matrix.integer & (np.abs(blend - np.round(blend)) > 1e-6)
        blend = np.where(matrix.integer & ~unsettled, np.round(blend), blend)
        on = np.zeros_like(unsettled)
        on[self.model.on] = True

        def owning(columns: Mask) -> Mask:
            return np.isin(matrix.owner, [SYSTEM, *np.unique(matrix.owner[columns])])

        marginal = owning(unsettled | relaxation.in_doubt(blend, CENT))
        self.solve("Committing the marginal resources", marginal & (unsettled | ~on), blend)
        if not self.over:
            regret = self.standing.cost - self.standing.bound
            doubtful = unsettled | relaxation.in_doubt(blend, regret)
            self.solve("Trying the close alternatives", doubtful | ~on, blend)


def search(problem: Problem, effort: Effort, report: Callable[[Standing], None] = lambda _: None) -> Standing:
    """`report` hears of each new step, bound and solution. HiGHS may overrun the time limit: `solve` does not."""
    deadline = monotonic() + effort.time_limit
    report(Standing("Building the model"))
    model = Model(problem)
    state = _Search(model, effort, deadline, report)
    if effort.decompose:
        state.start_from_relaxation()
    if not state.over:
        everything = np.ones(len(model.matrix.cost), dtype=bool)
        status = state.solve("Closing the gap", everything, np.zeros(len(everything)))
        if state.best is None and status != highspy.HighsModelStatus.kTimeLimit:
            raise no_plan(model, list(range(len(model.resources))))
    return state.standing
