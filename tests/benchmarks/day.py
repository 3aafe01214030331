"""A day's speed without the window, each figure beside its yardstick in the same run.

    python tests/benchmarks/day.py [report scale store] [--rounds 7]

Every step is a whole process on the sample day, and the two sides take turns. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from services.sample import SAMPLE_DAY, SAMPLE_RESOURCES, sample_facts
from services.store import Store

OFFERDESK = [sys.executable, "-c", "import sys; from console.cli import main; sys.exit(main())"]
READ_WITH_PANDAS = [
    *(sys.executable, "-c"),
    "import sys, pathlib, pandas\nfor path in pathlib.Path(sys.argv[1]).glob('*.csv'): pandas.read_csv(path)",
]
STATUS = [*OFFERDESK, "report", "status", "--format", "json", "--day", str(SAMPLE_DAY)]
STORED_DAYS = 90


def run(command):
    """Seconds, and peak megabytes."""
    # An installed program has its bytecode compiled, as pandas has.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    with tempfile.TemporaryFile() as said:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=said, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            sys.exit(said.read().decode())
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def compare(what, ours, against, yardstick, limit, rounds):
    first = run(ours), run(yardstick)
    pairs = [(run(ours), run(yardstick)) for _ in range(rounds)]
    mine, theirs = (statistics.median(seconds for seconds, _ in side) for side in zip(*pairs, strict=True))
    print(
        f"{what}: {mine:.2f} s (first {first[0][0]:.2f} s) and {first[0][1]:,.0f} MB, "
        f"against {theirs:.2f} s for {against}: {mine / theirs:.2f}x (limit {limit}x)",
        flush=True,
    )


def case(folder, resources=SAMPLE_RESOURCES):
    path = folder / f"case-{resources}"
    if not path.exists():
        run([*OFFERDESK, "sample", path, "--resources", str(resources)])
    return path


def report(folder, rounds):
    path = case(folder)
    for form in ("json", "table"):
        ours = [*STATUS, "--case", path, "--format", form]
        compare(f"report status as {form}", ours, "pandas reading the files", [*READ_WITH_PANDAS, path], 3, rounds)


def scale(folder, rounds):
    tenfold, plain = ([*STATUS, "--case", case(folder, size * SAMPLE_RESOURCES)] for size in (10, 1))
    compare("ten times the fleet", tenfold, "the sample", plain, 12, max(rounds // 2, 1))


def store(folder, rounds):
    for name, days in (("many.db", STORED_DAYS), ("one.db", 1)):
        with Store.open(folder / name) as kept:
            for before in reversed(range(days)):
                kept.import_facts(sample_facts(day=SAMPLE_DAY - timedelta(days=before)))
    many, one = ([*STATUS, "--db", folder / name] for name in ("many.db", "one.db"))
    compare(f"a day from a store of {STORED_DAYS}", many, "a store of one", one, 1.5, rounds)
    print(f"the store of {STORED_DAYS} days is {(folder / 'many.db').stat().st_size / 2**20:,.0f} MB")


def main():
    parts = {part.__name__: part for part in (report, scale, store)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OFFERDESK_HOME"] = folder
        for name in args.parts or parts:
            parts[name](Path(folder), args.rounds)


if __name__ == "__main__":
    main()
