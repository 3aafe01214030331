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

from day import OFFERDESK, run

from services.sample import SAMPLE_DAY, SAMPLE_RESOURCES, sample_facts
from services.store import Store


def stored(path, resources, days):
    with Store.open(path) as store:
        for count in range(days):
            store.import_facts(sample_facts(resources, SAMPLE_DAY + timedelta(days=count)))
    return path


def report(name, db, days):
    last = ["--to", str(SAMPLE_DAY + timedelta(days=days - 1))] if days > 1 else []
    return run([*OFFERDESK, "report", name, "--format", "json", "--db", db, "--day", str(SAMPLE_DAY), *last])


def measure(db, days, rounds, limit):
    report("status", db, 1)
    before, (first, first_mb), after = report("status", db, 1), report("compare", db, days), report("status", db, 1)
    status = (before[0] + after[0]) / 2
    print(f"status: {status:.2f} s and {after[1]:,.0f} MB")
    print(
        f"first compare of {days} days: {first:.1f} s and {first_mb:,.0f} MB, {first / days / status:.2f}x a day (2x)"
    )
    pairs = [(report("compare", db, days), report("status", db, 1)) for _ in range(rounds)]
    again, status = (statistics.median(seconds for seconds, _ in side) for side in zip(*pairs, strict=True))
    print(
        f"again: {again:.2f} s and {pairs[0][0][1]:,.0f} MB, against {status:.2f} s: {again / status:.2f}x ({limit}x)"
    )
    week, week_mb = report("compare", db, 7)
    print(f"its first week again: {week:.2f} s and {week_mb:,.0f} MB", flush=True)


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
