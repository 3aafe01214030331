import tomllib

from models.rule_sets import rule_set
from services.intake import read_case
from services.manual import explained, manual_folder
from services.rules import evaluate
from tests.places import ROOT, case


def test_every_rule_has_a_meaning():
    for rule in (f"R{number}" for number in range(1, 24)):
        assert len(explained(f"Refused ({rule}).").removeprefix(f"{rule}: ").split()) > 5, rule
    assert "ceilings" in explained("R5")


def test_the_rules_and_codes_of_refusals_have_meanings():
    facts = read_case(case("day-updates")).facts
    day = evaluate(facts, facts.offer_days()[0], rule_set("package-b"))
    refused = [each for each in day.judgements() if each.outcome == "refused"]
    assert refused
    assert [each for each in refused if not (explained(each.code) and explained(each.rule))] == []
    assert "MW points" in explained("mw_locked")


def test_other_text_has_none():
    assert explained("RIVER5 R99 on eco_min") == ""


def test_the_wheel_carries_the_manual_where_it_is_looked_for(monkeypatch, tmp_path):
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]["targets"]
    carried = tmp_path / wheel["wheel"]["force-include"]["docs"]
    carried.mkdir(parents=True)
    monkeypatch.setattr("services.manual.FOLDER", tmp_path / "resources")
    assert manual_folder() == carried
