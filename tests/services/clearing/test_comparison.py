"""A difference within the gaps is never a finding."""

import pytest

from services.clearing import comparison
from tests.services.clearing.days import crossing, studied


@pytest.fixture(scope="module")
def studies():
    return [studied(crossing(), rules) for rules in ("status-quo", "package-a", "package-b")]


@pytest.mark.parametrize(
    ("cost", "bound", "verdict"),
    [
        (1000, 1000, "No difference beyond the gaps ($40)"),
        (1060, 1030, "No difference beyond the gaps ($70)"),
        (960, 960, "No difference beyond the gaps ($40)"),
        (1200, 1170, "$200 ± $70 more"),
        (700, 700, "$300 ± $40 less"),
        (5000, None, "Not comparable: a gap is unknown"),
    ],
)
def test_a_difference_is_stated_only_beyond_both_gaps(studies, cost, bound, verdict):
    baseline = studies[0]._replace(offer_cost=1000, lower_bound=960)
    assert comparison.verdict(baseline._replace(offer_cost=cost, lower_bound=bound), baseline) == verdict


def test_rule_sets_are_held_against_the_first(studies):
    rows = comparison.summary_table(studies).records()
    assert [(row["logical_resources"], row["schedules_differ"], row["against_first"]) for row in rows] == [
        (3, None, None),
        (2, 1, "$50,400 more"),
        (2, 0, "The same cost"),
    ]
    (row,) = comparison.schedules_table([*studies[:2], studied(crossing(), "imm")]).rows
    assert row == ["RIVER", "cost 1", 2400, "price", 2400, "price, capped, limited", 2400, "failed the TPS test"]
