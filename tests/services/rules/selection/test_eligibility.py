import pytest

from models.facts import Condition
from tests.services.rules.making import alert, day_of, offers, t, unit


@pytest.mark.parametrize(
    ("area", "zone", "schedule"),
    [
        ("PJM-RTO", None, 79),
        ("pjm_rto", "OWN", 79),
        ("MIDATL", "BGE", 79),
        ("MIDATL", "bc", 79),
        ("CE", "COMED", 79),
        ("Western", "AP", 79),
        ("MIDATL", "DOM", 99),
        ("BGE", "MIDATL", 99),
        ("BGE", None, 99),
    ],
)
def test_an_alert_covers_its_zone_or_region_in_any_spelling(area, zone, schedule):
    assert day_of(unit(zone=zone), offers({99: 30, 79: 31}), alert(zone=area)).selection("U").schedule == schedule


def test_an_alert_that_was_ended_before_it_began_covers_nothing():
    ended = Condition(t(-20), "max_gen_alert", "RTO", t(12), t(12))
    assert day_of(unit(), offers({99: 30, 79: 31}), ended).selection("U").schedule == 99
