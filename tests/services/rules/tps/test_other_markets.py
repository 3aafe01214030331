from models.facts import AncillaryOffer, Requirement, Supply
from tests.services.rules.making import DAY, day_of, t, unit

MARKET = unit(), Requirement("regulation", t(10), t(12), 10)
ROW = Supply("regulation", "U", t(0), t(24), 20, 10, 30)


def regulation(at=5, hours=(10, 11), **fields):
    return AncillaryOffer(t(at), DAY, "U", "regulation", t(hours[0]), t(hours[1]), **fields)


def offered(*rows):
    return [(each.row.mw, each.row.cost, each.row.price) for each in day_of(*MARKET, *rows).market_offers()]


def test_accepted_offers_lie_over_the_supply_row_field_by_field():
    assert offered(ROW, regulation(mw=5), regulation(-3, (None, None), price=12)) == [(5, 10, 12), (20, 10, 12)]


def test_a_refused_offer_does_not_and_an_unavailable_one_leaves_the_test():
    assert offered(ROW, regulation(9.5, mw=5)) == [(20, 10, 30)] * 2
    assert offered(ROW, regulation(available=False)) == [(20, 10, 30)]


def test_without_a_supply_row_it_needs_both_mw_and_a_cost():
    assert offered(regulation(mw=5)) == []
    assert offered(regulation(mw=5, cost=7)) == [(5, 7, None)]
