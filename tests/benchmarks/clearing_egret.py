"""Solves a PGLib-UC file with Egret's tight formulation and prints a line of JSON. clearing.py runs it.

python clearing_egret.py FILE GAP TIME_LIMIT SEED
"""

import json
import sys
from time import perf_counter, process_time

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.appsi.solvers import Highs


def main(path, gap, time_limit, seed):
    began, began_cpu = perf_counter(), process_time()
    data = create_ModelData(path)
    read = process_time()
    model = create_tight_unit_commitment_model(data, network_constraints="copperplate_power_flow")
    built = process_time()
    solver = Highs()
    solver.config.mip_gap, solver.config.time_limit, solver.config.load_solution = float(gap), float(time_limit), False
    solver.highs_options = {"threads": 1, "random_seed": int(seed)}
    result = solver.solve(model)
    figures = {
        "build_cpu": built - read,
        "cpu": process_time() - began_cpu,
        "wall": perf_counter() - began,
        "cost": result.best_feasible_objective,
        "bound": result.best_objective_bound,
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
