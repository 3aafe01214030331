from models.facts import Constraint, Dfax
from tests.services.review.making import crossing, meter, report
from tests.services.rules.making import NEXT_DAY, commit, fails, offers, t, unit

FLEET = [
    *(unit("CROSS", owner="A"), *crossing("CROSS"), fails("DA", 0, 48, "CROSS"), commit("DA", 6, 10, name="CROSS")),
    *(unit("IDLE", owner="A"), *crossing("IDLE"), fails("DA", name="IDLE")),
    *(unit("DEAR", owner="B"), *offers({99: 60, 1: 20}, name="DEAR"), commit("RT", 8, 10, name="DEAR")),
    *(Constraint("WEST", "RT", t(8), t(9), 10, 15), Dfax("WEST", "DEAR", -0.5)),
    *(unit("CALM"), *offers({99: 60, 1: 20}, name="CALM"), commit("DA", 0, 24, name="CALM")),
]


def test_the_rule_sets_side_by_side():
    names = ("capped_resources", "capped_mw", "committed_capped", "capped_hours", "capped_mwh", "peak_capped_mw")
    rows = {row["rules"]: row for row in report("compare", FLEET, meter(6, 7, 100, name="CROSS"))}
    assert [rows["package-a"][name] for name in names] == [1, 100, 1, 2, 200, 100]
    assert [rows["package-b"][name] for name in names] == [3, 300, 2, 6, 600, 200]
    assert [(row["failed_on_price"], row["failed_on_price_hours"]) for row in rows.values()] == [(2, 4)] * 2 + [
        (0, 0)
    ] * 2
    assert [row["estimated_credits"] for row in rows.values()] == [900, 900, 0, 0]


def test_over_a_range_a_resource_counts_once_and_its_hours_add_up():
    row = report("compare", FLEET, commit("DA", 30, 33, name="CROSS"), last=NEXT_DAY)[2]
    assert (row["capped_resources"], row["capped_hours"], row["estimated_credits"]) == (3, 9, None)


def test_the_drill_down_names_who_is_treated_differently_and_why():
    rows = report("differences", FLEET)
    assert list(dict.fromkeys((row["resource"], row["difference"], row["he"]) for row in rows)) == [
        *(("CROSS", "capping", None), ("IDLE", "capping", None), ("DEAR", "offer", "9"))
    ]
    assert [row["outcome"] for row in rows[4:8]] == ["Failed, on price"] * 2 + ["Capped on cost 1", "Capped at cost 1"]
    assert "price $900.00 < cost 1 $1,000.00" in rows[5]["why"]


def test_trends_by_day_hour_owner_and_constraint():
    rows = report("trends", FLEET, last=NEXT_DAY)
    hours = {(row["by"], row["name"]): row["capped_hours"] for row in rows}
    assert hours.pop(("day", "2026-07-16")) == 0
    assert {key: count for key, count in hours.items() if count} == {
        ("day", "2026-07-15"): 6,
        ("he", "7"): 1,
        ("he", "8"): 1,
        ("he", "9"): 2,
        ("he", "10"): 2,
        ("owner", "A"): 4,
        ("owner", "B"): 2,
        ("constraint", "(supplied result)"): 4,
        ("constraint", "WEST"): 2,
    }
