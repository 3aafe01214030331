"""The clearing study's figures in docs/clearing.md. One solve at a time, on one thread; a line for each.

    python -m tests.benchmarks.clearing pglib FILE... [--egret PYTHON]
    python -m tests.benchmarks.clearing schedules CASE [--plain]

PYTHON is that of an environment made from clearing_requirements.txt.
"""

import argparse
import json
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

from models.facts import Condition, Facts
from models.hours import HOUR, hours_of
from models.rule_sets import rule_set
from services.clearing.case import Posed, pose
from services.clearing.effort import Effort
from services.clearing.model import Model
from services.clearing.pglib import read_pglib
from services.clearing.study import run_study
from services.intake import read_case
from services.rules import evaluate


def ours(posing, effort):
    """Reading, building, solving and checking. Like Egret's, the CPU time leaves out Python's imports."""
    began, began_cpu = perf_counter(), process_time()
    posed = posing()
    study = run_study(posed, effort)
    figures = {"cpu": process_time() - began_cpu + study.cpu_seconds, "wall": perf_counter() - began}
    began_cpu = process_time()
    Model(posed.problem)
    return {
        "build_cpu": process_time() - began_cpu,
        **figures,
        "cost": study.production_cost,
        "bound": study.lower_bound,
        "logical": posed.problem.logical_resources,
    }


def egret(python, path, effort):
    command = [python, Path(__file__).with_name("clearing_egret.py"), path, *map(str, effort[:3])]
    return json.loads(subprocess.run(command, capture_output=True, check=True, text=True).stdout.splitlines()[-1])


def pglib_runs(args, effort):
    for path in args.paths:
        if args.egret:
            yield (path.name, "Egret"), egret(args.egret, path, effort)
        yield (path.name, "Offerdesk"), ours(lambda path=path: Posed(read_pglib(path)), effort)


def schedule_runs(args, effort):
    """Package A has the status quo's eligible schedules, and picks one by the formula."""
    facts = read_case(args.paths[0]).facts
    day = facts.offer_days()[0]
    hours = hours_of(day)
    alert = Condition(hours.start - 48 * HOUR, "hot_weather_alert", "RTO", hours.start, hours.stop)
    for weather, known in (("as given", facts), ("with an alert", facts + Facts(conditions=[alert]))):
        for rules in ("status-quo", "package-a"):
            posed = pose(evaluate(known, day, rule_set(rules)))
            yield (weather, rules), ours(lambda posed=posed: posed, effort)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["pglib", "schedules"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--egret", metavar="PYTHON")
    parser.add_argument("--plain", action="store_true", help="hand HiGHS the whole model, with no start")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--gap", type=float, default=0.001)
    parser.add_argument("--time-limit", type=float, default=1800)
    args = parser.parse_args()

    results = defaultdict(lambda: defaultdict(list))
    for seed in args.seeds:
        effort = Effort(args.gap, args.time_limit, seed, decompose=not args.plain)
        for (subject, solver), figures in (pglib_runs if args.what == "pglib" else schedule_runs)(args, effort):
            results[subject][solver].append(figures)
            shown = "  ".join(f"{name} {value:,.3f}" for name, value in figures.items() if value is not None)
            print(f"{subject}  {solver}  seed {seed}  {shown}", flush=True)
    for subject, solvers in results.items():
        if len(solvers) == 2:
            for name in ("build_cpu", "cpu", "wall"):
                first, second = (median(figures[name] for figures in runs) for runs in solvers.values())
                ratio = f"{first:.3f} / {second:.3f} = {first / second:.2f}"
                print(f"{subject}  median {name}: {' / '.join(solvers)} = {ratio}")


if __name__ == "__main__":
    main()
