import pytest

from models.errors import BadInputError
from models.facts import Facts, Load
from models.rule_sets import rule_set
from services.reports import stack
from services.rules import evaluate, largest_offer
from services.sample import SAMPLE_DAY, sample_facts
from tests.services.review.making import crossing, facts_of
from tests.services.rules.making import DAY, commit, fails, offers, t, unit

FLEET = [
    *(unit("CROSS"), *crossing("CROSS"), fails("RT", 6, 8, "CROSS"), commit("RT", 6, 8, name="CROSS")),
    *(unit("SHORT"), *offers({99: {40: 25, 80: 35, 120: 90}}, name="SHORT", eco_max=60)),
    *(unit("SLOPED"), *offers({99: {10: 40, 30: 60}}, name="SLOPED", slope=True, eco_min=0, eco_max=35)),
]


def steps(he, rules="package-b", **options):
    day = evaluate(facts_of(FLEET) + Facts(load=[Load(t(6), t(7), 95)]), DAY, rule_set(rules))
    return stack(day, he, **options).records()


def test_segments_end_at_the_economic_maximum_and_the_cheapest_come_first():
    assert [(row["resource"], row["mw"], row["price"], row["cumulative_mw"]) for row in steps("1")] == [
        ("CROSS", 50, 18, 50),
        ("SHORT", 40, 25, 90),
        ("SHORT", 20, 35, 110),
        ("SLOPED", 10, 40, 120),
        ("CROSS", 50, 50, 170),
        ("SLOPED", 20, 50, 190),
        ("SLOPED", 5, 60, 195),
    ]


@pytest.mark.parametrize(
    ("rules", "offered", "expected"),
    [
        ("package-b", False, [(1, 20), (1, 30)]),
        ("imm", False, [(99, 18), (99, 30)]),
        ("imm", True, [(99, 18), (99, 50)]),
    ],
)
def test_a_capped_hour_shows_the_offer_in_force_or_as_offered(rules, offered, expected):
    rows = steps("7", rules, offered=offered)
    assert [(row["schedule"], row["price"]) for row in rows if row["capped"]] == expected
    assert {row["load_mw"] for row in rows} == {95}


def test_an_hour_that_the_day_lacks_is_refused():
    with pytest.raises(BadInputError, match=r"no hour ending 2\*"):
        steps("2*")


def test_a_combined_cycle_counts_with_its_largest_configuration():
    day = evaluate(sample_facts(60), SAMPLE_DAY, rule_set())
    hour, rows = day.hours[17], stack(day, "18").records()
    plants = [name for name, resource in day.resources.items() if resource.kind == "combined_cycle"]
    sizes = {each.resource: day.scheduled(each.choice, hour) for name in plants if (each := day.status(name, hour))}
    assert any(largest_offer(each).eco_max > each.offer.eco_max for each in sizes.values())
    for name, each in sizes.items():
        assert sum(row["mw"] for row in rows if row["resource"] == name) == pytest.approx(largest_offer(each).eco_max)
