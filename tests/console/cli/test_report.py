import csv
import io
import json
import os
import subprocess
import sys

import pytest

from console.cli import main
from services.reports import PERIOD_REPORTS
from services.reports.periods import BY_NAME
from tests.places import ROOT, case, real_data

RELEASED_COLUMNS = {
    "selection": "resource schedule capped eligible total_dispatch_cost failed emergency estimate reference "
    "configuration flags why",
    "status": "resource hour he schedule capped failed_on_price commitment projected why",
    "offer": "resource hour he schedule capped reference configuration mw price slope fuel no_load start_hot "
    "start_intermediate start_cold shutdown_cost eco_min eco_max turn_down_ratio min_down_time min_run_time "
    "max_run_time notification_time start_time max_daily_starts max_weekly_starts flags",
    "summary": "hour he committed capped capped_mw failed_on_price",
    "tps": "market constraint hour he supplier supply_mw clearing_price score result relief_mw relevant_mw",
    "supply": "market resource supplier hour he mw price cost result in_force",
    "submissions": "ref file line resource submitted_at outcome code rule kind schedule from to changes flags why",
    "approvals": "ref file line resource decided_at decision operator reason use_schedule took why",
}


@pytest.fixture
def report(capsys):
    def run(name, path, *more):
        assert main(["report", name, "--case", str(path), "--format", "json", *more]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("name", RELEASED_COLUMNS)
def test_released_columns_stay_in_their_places(name, capsys):
    assert main(["report", name, "--case", str(case("desk-dual-fuel")), "--format", "csv"]) == 0
    released = RELEASED_COLUMNS[name].split()
    assert next(csv.reader(io.StringIO(capsys.readouterr().out)))[: len(released)] == released


def test_hours_carry_their_offset_and_later_ones_are_projected(report):
    rows = report("status", case("day-clock-change"), "--day", "2026-11-01", "--as-of", "2026-11-01T01:30-04:00")
    assert [(row["hour"], row["he"], row["projected"]) for row in rows[1:3]] == [
        ("2026-11-01T01:00:00-04:00", "2", False),
        ("2026-11-01T01:00:00-05:00", "2*", True),
    ]


def test_a_reason_has_its_numbers(report):
    rows = report("selection", case("select-tps"), "--rules", "package-a")
    why = next(row["why"] for row in rows if row["resource"] == "D")
    assert "failed the day-ahead TPS test on WEST in HE 17 (D scores 0.88)" in why


def test_the_summary_counts_what_the_status_report_lists(report):
    statuses, hours = report("status", case("day-capping")), report("summary", case("day-capping"))
    assert [hour["capped"] for hour in hours] == [
        sum(row["capped"] for row in statuses if row["hour"] == hour["hour"]) for hour in hours
    ]
    assert all(hour["capped_mw"] == 100 * hour["capped"] for hour in hours)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ([], "Say which day with --day"),
        (["--day", "2026-11-01", "--format", "xlsx"], "--output"),
        (["--day", "2026-11-01", "--output", "no/such/folder/a.csv"], "there is no folder"),
    ],
)
def test_bad_usage_exits_with_2_and_says_why(more, words, capsys):
    assert main(["report", "status", "--case", str(case("day-clock-change")), *more]) == 2
    printed = capsys.readouterr()
    assert (words in printed.err, printed.out) == (True, "")


def test_a_report_from_a_case_loads_no_heavy_library():
    program = (
        "import sys; from console.cli import main; main(sys.argv[1:]);"
        "sys.exit(str({'PySide6', 'pandas', 'sqlalchemy', 'openpyxl'} & sys.modules.keys() or '') or 0)"
    )
    asked = [sys.executable, "-c", program, "report", "status", "--case", str(case("day-capping"))]
    done = subprocess.run(asked, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_pjms_published_offers_are_all_accepted(report):
    path = real_data("pjm/energy_market_offers_2023-02-28.csv")
    assert [row["outcome"] for row in report("submissions", path)] == ["accepted"] * 10968
    assert len(report("selection", path)) == 457


@pytest.mark.parametrize(("rules", "capped"), [("package-a", 30), ("package-b", 41), ("imm", 41)])
def test_the_rts_gmlc_day(rules, capped, report):
    rows = report("selection", real_data("rts-gmlc-day"), "--rules", rules)
    assert (len(rows), sum(row["failed"] for row in rows), sum(row["capped"] for row in rows)) == (73, 41, capped)


def test_a_pipe_gets_the_report_in_utf_8_whatever_the_locale(tmp_path):
    (tmp_path / "resources.csv").write_text("resource\nPeña CT\n", encoding="utf-8")
    (tmp_path / "offers.csv").write_text(
        "day,resource,schedule,mw1,price1\n2026-07-15,Peña CT,99,9,9\n", encoding="utf-8"
    )
    asked = [sys.executable, "-m", "console", "report", "selection", "--case", str(tmp_path)]
    done = subprocess.run(
        asked, cwd=ROOT, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True
    )
    assert "Peña CT".encode() in done.stdout


@pytest.mark.parametrize("name", PERIOD_REPORTS)
def test_each_report_takes_a_range(name, capsys):
    assert set(BY_NAME) == set(PERIOD_REPORTS)
    source = case("select-tps" if name == "constraint-statistics" else "settle-credits")
    asked = ["--case", str(source), "--day", "2026-07-14", "--to", "2026-07-16", "--format", "json"]
    assert main(["report", name, *asked]) == 0
    assert json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ("compare --day 2026-07-15 --to 2026-07-14", "before it begins"),
        ("compare --day 2026-07-15 --to 2036-07-14", "may have 366"),
        ("compare --to 2026-07-15", "Name the first with --day"),
        ("status --day 2026-07-15 --to 2026-07-16", "covers one day"),
    ],
)
def test_a_bad_range_is_refused(asked, said, capsys):
    assert main(["report", *asked.split(), "--case", str(case("settle-credits"))]) == 2
    assert said in capsys.readouterr().err


def test_the_status_report_loads_no_review_code():
    script = "import sys; from console.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    command = [sys.executable, "-c", script, "report", "status", "--case", str(case("settle-credits"))]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stderr.split()
    assert "services.rules" in loaded
    assert not [name for name in loaded if name.startswith(("services.review", "services.settlement", "PySide6"))]
