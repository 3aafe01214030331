from collections import Counter

import pytest

from models.rule_sets import rule_set, rule_sets
from services.intake import read_case
from services.reports import REPORTS
from services.reports.constraints import CappingReader
from services.rules import evaluate
from services.sample import SAMPLE_DAY, sample_facts
from tests.places import case


def rows_of(name, day):
    table = REPORTS[name](day)
    return [dict(zip((column.name for column in table.columns), row, strict=True)) for row in table.rows]


@pytest.fixture(scope="module")
def fleet():
    return sample_facts(80)


@pytest.mark.parametrize("rules", rule_sets())
def test_each_capped_hour_counts_once_for_the_constraint_that_its_reason_names(fleet, rules):
    day = evaluate(fleet, SAMPLE_DAY, rule_set(rules))
    rows, capped = rows_of("constraints", day), [row for row in rows_of("status", day) if row["capped"]]
    counted = Counter()
    for row in rows:
        counted[row["hour"]] += row["capped_resources"]
    assert +counted == Counter(row["hour"] for row in capped) != Counter()
    why = {(row["resource"], row["hour"]): row["why"] for row in capped}
    for each in CappingReader().capped_hours(day):
        reason = why[each.resource, each.hour]
        assert each.constraint in reason or "TPS test on" not in reason
    scored = Counter((row["market"], row["constraint"], row["hour"]) for row in rows_of("tps", day))
    assert {(r["market"], r["constraint"], r["hour"]): r["suppliers"] for r in rows if r["suppliers"]} == scored


def test_a_supplied_failure_names_no_constraint():
    day = evaluate(read_case(case("desk-dual-fuel")).facts, SAMPLE_DAY, rule_set("package-b"))
    (row,) = (row for row in rows_of("constraints", day) if row["he"] == "7")
    capped = {each["resource"] for each in rows_of("status", day) if each["he"] == "7" and each["capped"]}
    offered = sum(each["eco_max"] for each in rows_of("offer", day) if each["he"] == "7" and each["resource"] in capped)
    assert (row["market"], row["constraint"], row["relief_mw"]) == ("DA", None, None)
    assert (row["capped_resources"], row["capped_mw"]) == (7, offered)
