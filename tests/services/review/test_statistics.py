import pytest

from models.facts import Constraint, Dfax
from services.review import trends
from tests.services.review.making import crossing, report
from tests.services.review.test_compare import FLEET
from tests.services.rules.making import NEXT_DAY, commit, offers, t, unit


def test_shares_are_of_committed_hours_and_their_economic_maximums():
    small = [
        unit("SMALL"),
        *offers({99: {20: 9}}, name="SMALL", eco_min=0, eco_max=20),
        commit("DA", 0, 10, name="SMALL"),
    ]
    first, second = report("statistics", FLEET, small, last=NEXT_DAY)
    assert list(first.values())[1:] == [40, 6, 6 / 40, 3200, 600, 600 / 3200]
    assert list(second.values())[1:] == [0, 0, None, 0, 0, None]


def test_each_constraint_has_the_means_of_its_tests():
    rivals = [each for name in "ABCD" for each in (unit(name), *offers({1: 20}, name=name), Dfax("EAST", name, -0.5))]
    needs = Constraint("EAST", "DA", t(8), t(9), 10, 15), Constraint("EAST", "DA", t(30), t(33), 90, 15)
    [row] = report("constraint-statistics", rivals, *needs, last=NEXT_DAY)
    assert list(row.values()) == ["DA", "EAST", 4, 3, 70, 200, 1, 3]


def test_markup_is_weighted_by_megawatts_and_held_against_the_same_fuel():
    rows = [
        unit("CROSS", owner="A", technology="CT"),
        *crossing("CROSS"),
        unit("ALONE"),
        *offers({99: 9}, name="ALONE"),
    ]
    rows += [unit("DUAL", owner="A"), *offers({99: 30, 1: 40}, name="DUAL", fuel="oil", eco_max=50)]
    rows += offers({2: 10}, name="DUAL", fuel="gas", eco_max=50)
    found = {(row.pop("by"), row.pop("name")): list(row.values()) for row in report("markups", rows)}
    assert found == {
        ("owner", "A"): pytest.approx([8 / 3, 4 / 49, 98 / 3, 30, 48, 0.5]),
        ("technology", "CT"): pytest.approx([9, 9 / 34, 34, 25, 24, 1]),
        ("technology", "generator"): pytest.approx([-10, -1 / 3, 30, 40, 24, 0]),
    }


@pytest.mark.parametrize("name", ["trends", "constraint-statistics", "markups"])
def test_summing_as_the_days_come_changes_nothing(name, monkeypatch):
    rows = [*FLEET, commit("DA", 30, 33, name="CROSS")]
    at_once = report(name, rows, last=NEXT_DAY)
    monkeypatch.setattr(trends, "_ROWS_HELD", 0)
    assert report(name, rows, last=NEXT_DAY) == at_once != []
