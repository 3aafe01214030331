"""A month of Data Miner offers through `offerdesk import`: its time, memory and progress.

    python tests/benchmarks/month_import.py [--units 1210] [--days 31]

Each step is a process of its own, beside one that only reads the same file with pandas. The offers are invented: each
unit's prices change every day, and a third of the units' every hour. Needs Linux or macOS.
"""

import argparse
import os
import pty
import random
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from models.hours import eastern, hours_of

POINTS = 20
HEADER = [
    *("bid_datetime_beginning_utc", "bid_datetime_beginning_ept", "unit_code", "bid_slope_flag"),
    *(f"{half}{point}" for half in ("mw", "bid") for point in range(1, POINTS + 1)),
    *("no_load_cost", "cold_start_cost", "inter_start_cost", "hot_start_cost", "max_daily_starts", "min_runtime"),
    *(f"{measure}_{limit}" for limit in ("ecomax", "ecomin") for measure in ("max", "min", "avg")),
]


def terms(unit, dice):
    points, size, price = 1 + unit % 10, 20 + unit % 700, dice.uniform(10, 90)
    blanks = [""] * (POINTS - points)
    mw = [f"{size * point / points:.2f}" for point in range(1, points + 1)]
    bids = [f"{price * (1 + point / 20):.2f}" for point in range(points)]
    costs = [f"{size * share:.2f}" for share in (3, 40, 30, 20)]
    return ",".join(["True", *mw, *blanks, *bids, *blanks, *costs, "2", "4.00", *mw[-1:] * 3, *mw[:1] * 3])


def write_month(path, units, days):
    dice = random.Random(1)
    with path.open("w") as file:
        print(*HEADER, sep=",", file=file)
        for day in range(days):
            daily = [terms(unit, dice) for unit in range(units)]
            for hour in hours_of(date(2026, 7, 1) + timedelta(day)):
                clocks = (datetime.fromtimestamp(hour, UTC), eastern(hour))
                when = ",".join(f"{clock:%m/%d/%Y %I:%M:%S %p}" for clock in clocks)
                for unit in range(units):
                    file.write(f"{when},UNIT{unit:020},{daily[unit] if unit % 3 else terms(unit, dice)}\n")


def measure(*arguments):
    """Seconds, processor seconds, peak MB and the percentages shown. Progress is drawn only on a terminal."""
    ours, theirs = pty.openpty()
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while more := os.read(ours, 1 << 16):
            shown += more
    os.close(ours)
    _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(shown[-2000:].decode(errors="replace"))
    peak = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return time.perf_counter() - began, used.ru_utime + used.ru_stime, peak, set(re.findall(rb"(\d+)%", shown))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--units", type=int, default=1210)
    parser.add_argument("--days", type=int, default=31)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OFFERDESK_HOME"] = folder
        offers, db = Path(folder, "energy_market_offers.csv"), Path(folder, "month.db")
        write_month(offers, args.units, args.days)
        print(f"{args.units * args.days * 24:,} rows, {offers.stat().st_size / 1e6:.0f} MB")
        importing = ("-m", "console", "import", offers, "--db", db)
        steps = {
            "pandas.read_csv": ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", offers),
            "reading alone": ("-c", "import sys, services.intake as i; i.read_paths(sys.argv[1:])", offers),
            "offerdesk import": importing,
            "the same again": importing,
        }
        print(f"{'':18}{'seconds':>9}{'processor':>11}{'× pandas':>10}{'peak MB':>9}{'progress steps':>16}")
        base = None
        for name, arguments in steps.items():
            seconds, processor, peak, shown = measure(*arguments)
            base = base or processor
            print(
                f"{name:18}{seconds:9.1f}{processor:11.1f}{processor / base:10.1f}{peak:9.0f}{len(shown):16}",
                flush=True,
            )
        print(f"store: {db.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
