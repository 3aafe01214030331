import pytest

from models.facts import BasePoint, Configuration, Constraint, Dfax, Meter
from services import reports
from services.rules import offer_flags
from services.settlement import settle
from tests.services.rules.making import commit, day_of, offer, t, unit

SMALL, LARGE = {"configuration": "1x1", "eco_min": 150}, {"configuration": "2x1", "eco_min": 300}
CYCLE = [
    unit(kind="combined_cycle"),
    Configuration("U", "1x1", 250, True),
    Configuration("U", "2x1", 600, False),
    *(offer(schedule, {250: price}, **SMALL) for schedule, price in ((99, 44), (1, 34))),
    *(offer(schedule, {600: price}, **LARGE) for schedule, price in ((99, 40), (1, 30))),
]


@pytest.mark.parametrize(
    ("market", "base", "dfax", "mw"),
    [("RT", 0, -1, 250), ("DA", 0, -1, 600), ("RT", 200, -1, 400), ("RT", 200, 1, 50), ("RT", 350, 1, 50)],
)
def test_what_it_brings_to_the_tps_test(market, base, dfax, mw):
    rows = Constraint("K", market, t(9), t(10), 5, 20), Dfax("K", "U", dfax), BasePoint(market, "U", t(9), t(10), base)
    assert day_of(CYCLE, *rows).tests()[0].offered_mw == pytest.approx(mw)


def test_mw_totals_use_the_largest_and_the_report_can_show_each():
    day = day_of(CYCLE, commit("DA", 9, 10))
    assert day.economic_max(day.status("U", t(9))) == 600
    for table, shown in ((reports.offer(day), [250]), (reports.offer(day, all_configurations=True), [250, 600])):
        eco_max = [column.name for column in table.columns].index("eco_max")
        assert [row[eco_max] for row in table.rows] == shown


def test_a_configuration_that_lacks_the_schedule_is_flagged():
    day = day_of([row for row in CYCLE if row is not CYCLE[-2]], commit("DA", 9, 10))
    assert offer_flags(day, "U", t(9), day.selection("U")) == ["Configuration 2x1 has no usable price (R9)."]


@pytest.mark.parametrize(("mw", "amount"), [(200, 200 * 44), (250, 250 * 44), (251, 251 * 40), (700, 700 * 40)])
def test_an_amount_is_read_on_the_smallest_configuration_that_reaches_it(mw, amount):
    (statement,) = settle(day_of(CYCLE, commit("DA", 9, 10), Meter("U", t(9), t(10), mw, 42, mw, 42)))
    assert statement.da_amount == amount


def test_lost_opportunity_reaches_up_to_the_largest_configuration():
    reduced = Meter("U", t(9), t(10), 0, 0, 200, 50, reduced=True)
    (statement,) = settle(day_of(CYCLE, commit("RT", 9, 10), reduced))
    assert statement.loc_credit == 400 * 50 - (600 * 40 - 200 * 44)
