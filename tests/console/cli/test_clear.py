"""`offerdesk clear`, and the solver's process."""

import json

import pytest

from console.cli import main
from models.facts import Commitment, Facts
from models.rule_sets import rule_set
from services.clearing import results
from services.intake import read_paths, write_case
from services.rules import evaluate
from tests.places import case
from tests.services.clearing.days import DAY, HOURS, PGLIB_COST, crossing, pglib, studied
from tests.services.intake.files import DEMAND_BIDS, METERED, items


@pytest.fixture
def folder(tmp_path):
    write_case(crossing(), tmp_path / "case")
    return tmp_path / "case"


def test_saved_commitments_give_the_status_quo_its_choice(folder, capsys):
    def choice():
        selection = evaluate(read_paths([folder]).facts, DAY, rule_set("status-quo")).selection("RIVER")
        return selection.schedule, selection.engine

    assert choice() == (99, False)
    assert (
        main(["clear", str(folder), "--rules", "status-quo", "--format", "json", "--save-commitments", str(folder)])
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert (printed["production_cost"], printed["logical_resources"], printed["status"]) == (69_600, 3, "gap_reached")
    assert 0.999 * 69_600 <= printed["lower_bound"] <= 69_600 and printed["seconds"] > 0
    assert [(each["resource"], each["schedule"], each["mw"]) for each in printed["commitments"]] == [
        ("RIVER", 1, [100] * 24)
    ]
    assert choice() == (1, True)

    saved = (folder / "commitments.csv").read_bytes()
    assert main(["clear", str(folder), "--save-commitments", str(folder)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (folder / "commitments.csv").read_bytes() == saved


def test_self_scheduled_hours_are_saved_as_such():
    own = Commitment("RIVER", "DA", HOURS[2], HOURS[5], self_scheduled=True)
    rows = results.commitments(studied(crossing() + Facts(commitments=[own])))
    spans = [(HOURS[0], HOURS[2], False), (HOURS[2], HOURS[5], True), (HOURS[5], HOURS.stop, False)]
    assert [(row.start, row.end, row.self_scheduled) for row in rows] == spans


def test_a_pglib_file_is_cleared_and_called_single_bus(tmp_path, capsys):
    (tmp_path / "day.json").write_text(json.dumps(pglib()))
    assert main(["clear", str(tmp_path / "day.json"), "--gap", "0"]) == 0
    printed = capsys.readouterr().out
    assert f"${PGLIB_COST:,.2f}" in printed and "single-bus" in printed


def test_a_case_without_load_is_refused(capsys):
    assert main(["clear", str(case("select-tps"))]) == 2
    assert "needs a load table" in capsys.readouterr().err


@pytest.mark.parametrize("option", ["--gap=-1", "--gap=nan", "--gap=1%", "--time-limit=0", "--time-limit=inf"])
def test_a_bad_option_is_refused(folder, option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["clear", str(folder), option])
    assert "is not a" in capsys.readouterr().err


@pytest.mark.parametrize("load", [METERED, DEMAND_BIDS])
def test_data_miner_downloads_alone_clear_a_day(tmp_path, capsys, load):
    hours = "".join(f"11/1/2026 {hour}:00:00 AM,U1,False,100,20,0,100\n" for hour in (5, 6))
    header = "bid_datetime_beginning_utc,unit_code,bid_slope_flag,mw1,bid1,avg_ecomin,avg_ecomax\n"
    (tmp_path / "energy_market_offers.csv").write_text(header + hours)
    (tmp_path / "download.json").write_text(json.dumps(items(load)))
    assert main(["clear", str(tmp_path), "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["production_cost"] == pytest.approx((60.25 + 50) * 20)
