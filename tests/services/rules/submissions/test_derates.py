import pytest

from models.facts import Constraint, Dfax
from tests.services.rules.making import commit, day_of, offer, offers, outcome, t, unit

RUNNING = unit(opted_in=False), offers({99: 30, 1: 20}, eco_max=100), commit("DA", 6, 14)


def late(**fields):
    return offer(99, at=9.7, hours=(10, 14), ref="x", **fields)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (late(eco_max=80), "accepted"),
        (late(eco_max=80, eco_min=50, no_load=0), "accepted"),
        (late(eco_max=30, eco_min=30), "accepted"),
        (late(eco_max=30), "bad_value"),
        (late(eco_max=100), "too_late"),
        (late(eco_max=80, eco_min=40), "too_late"),
        (late(eco_max=80, notification_time=1), "too_late"),
        (offer(99, at=-0.5, eco_max=80, ref="x"), "too_late"),
        (offer(99, at=-12, hours=(10, 14), eco_max=80, ref="x"), "window_closed"),
    ],
)
def test_only_a_derate_may_be_late(row, code):
    assert outcome(day_of(*RUNNING, row)) == code


def test_it_holds_every_schedule_down_until_its_own_is_raised_in_time():
    day = day_of(*RUNNING, late(eco_max=30, eco_min=30), offer(99, at=10.5, hours=(12, 14), eco_max=100, eco_min=50))
    cost = day.offers("U").hourly(1)[9:14]
    assert [(each.eco_min, each.eco_max) for each in cost] == [(50, 100), (30, 30), (30, 30), (50, 100), (50, 100)]


def test_the_test_sees_a_derate_that_was_sent_on_the_price_schedule():
    constraint = Constraint("K", "RT", t(10), t(11), 5, 20), Dfax("K", "U", -0.1)
    (test,) = day_of(*RUNNING, *constraint, late(eco_max=80)).tests()
    assert test.offered_mw == pytest.approx(8)


def test_once_lifted_it_binds_no_more():
    rows = offer(1, eco_max=120), late(eco_max=60), offer(99, at=10, hours=(12, 14), eco_max=100)
    day = day_of(*RUNNING, *rows, offer(99, at=10.5, hours=(13, 14), eco_max=70))
    assert [each.eco_max for each in day.offers("U").hourly(1)[11:14]] == [60, 120, 120]
