"""`report compare` over a range, beside one day's `report status` from the same store.

    python tests/benchmarks/ranges.py [week year] [--year-resources 10] [--rounds 3]

Every step is a whole process. Memory is the peak of the largest process. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from day import OFFERDESK, run

from services.sample import SAMPLE_DAY, SAMPLE_RESOURCES, sample_facts
from services.store import Store


def stored(path, resources, days):
    with Store.open(path) as store:
        for count in range(days):
            store.import_facts(sample_facts(resources, SAMPLE_DAY + timedelta(days=count)))
    return path


class Timed(NamedTuple):
    seconds: float
    processor: float  # seconds, in all its processes
    megabytes: float


def processor_seconds():
    return os.times().children_user + os.times().children_system


def report(name, db, days):
    last = ["--to", str(SAMPLE_DAY + timedelta(days=days - 1))] if days > 1 else []
    before = processor_seconds()
    seconds, megabytes = run(
        [*OFFERDESK, "report", name, "--format", "json", "--db", db, "--day", str(SAMPLE_DAY), *last]
    )
    return Timed(seconds=seconds, processor=processor_seconds() - before, megabytes=megabytes)


def median(runs):
    return Timed._make(map(statistics.median, zip(*runs, strict=True)))


def tell(what, ours, status, limit, days=1):
    print(
        f"{what}: {ours.seconds:.2f} s against {status.seconds:.2f} s, {ours.seconds / days / status.seconds:.2f}x "
        f"(limit {limit}x); processor time {ours.processor:.2f} s against {status.processor:.2f} s, "
        f"{ours.processor / days / status.processor:.2f}x; {ours.megabytes:,.0f} MB",
        flush=True,
    )


def measure(db, days, rounds, limit):
    before, first, after = report("status", db, 1), report("compare", db, days), report("status", db, 1)
    tell(f"first, for each of {days} days", first, median([before, after]), 2, days)
    for length, most in {days: limit, 7: 1}.items():
        pairs = [(report("compare", db, length), report("status", db, 1)) for _ in range(rounds)]
        tell(f"again, {length} days", *map(median, zip(*pairs, strict=True)), most)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="week, year")
    parser.add_argument("--year-resources", type=int, default=10)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="for the stores; those that are there are used again")
    args = parser.parse_args()
    sizes = {"week": (SAMPLE_RESOURCES, 7, 1), "year": (args.year_resources, 365, 5)}
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["OFFERDESK_HOME"] = scratch
        for name in args.parts or sizes:
            resources, days, limit = sizes[name]
            db = (args.folder or Path(scratch)) / f"{name}-{resources}.db"
            with Store.open(db if db.exists() else stored(db, resources, days)) as store:
                in_force = store.rules().name
                with store.database.writing() as connection:  # as an import leaves it
                    connection.exec_driver_sql("DELETE FROM summaries")
                    connection.exec_driver_sql("DELETE FROM carried WHERE rules != ?", (in_force,))
            print(f"A {name} of {resources:,} resources", flush=True)
            measure(db, days, args.rounds, limit)


if __name__ == "__main__":
    main()
