import random
from fractions import Fraction
from itertools import pairwise

import pytest

from models.facts import BasePoint, Constraint, Dfax, Requirement, Supply
from services.rules import offer_flags, why_choice
from tests.services.rules.making import board, commit, day_of, fails, offer, t, unit


def by_hand(sellers, relief, system_price, lead_time):
    """R12 in exact fractions, one block at a time."""
    blocks = []
    for supplier, dfax, base, ramp, sent in sellers:
        low, high = (base, sent.eco_max) if dfax < 0 else (sent.eco_min, base)
        if abs(dfax) < Fraction(3, 100) or (lead_time is not None and base == 0 and sent.start_time > lead_time):
            continue
        if lead_time is not None and base and ramp:
            low, high = max(low, base - ramp * 60 * lead_time), min(high, base + ramp * 60 * lead_time)
        points = [(Fraction(mw), Fraction(price)) for mw, price in zip(sent.mw, sent.price, strict=True)]
        for (mw0, price0), (mw1, price1) in pairwise([(-(10**6), points[0][1]), *points, (10**6, points[-1][1])]):
            left, right = max(mw0, low), min(mw1, high)
            price = (
                price0 + (price1 - price0) * (Fraction(left + right, 2) - mw0) / (mw1 - mw0) if sent.slope else price1
            )
            if right > left:
                blocks.append(((price - system_price) / -dfax, (right - left) * abs(dfax), supplier))
    stacked, clearing = 0, None
    for cost, mw, _ in sorted(blocks):
        if stacked < relief:
            stacked, clearing = stacked + mw, cost
    supply = {}
    for cost, mw, supplier in blocks:
        if cost <= clearing + abs(clearing) / 2:
            supply[supplier] = supply.get(supplier, 0) + mw
    scores = {
        supplier: Fraction(sum(sorted(mw for other, mw in supply.items() if other != supplier)[:-2])) / relief
        for supplier in supply
    }
    return clearing, supply, scores


@pytest.mark.parametrize("seed", range(80))
def test_agrees_with_exact_arithmetic(seed):
    pick = random.Random(seed)
    rows, sellers = [], []
    for number in range(pick.randint(1, 24)):
        name, owner, ramp = f"R{number}", f"O{pick.randint(1, 12)}", pick.choice([None, 1, 2])
        mw = sorted(pick.sample(range(0, 200, 10), pick.randint(1, 4)))
        curve = dict(zip(mw, sorted(pick.choices(range(20, 50, 5), k=len(mw))), strict=True))
        limits = {
            "eco_min": pick.choice([0, 30]),
            "eco_max": pick.choice([30, 120, 250]),
            "start_time": pick.choice([0, 1]),
        }
        row = offer(1, curve, name=name, slope=pick.random() < 0.5, **limits)
        dfax, base = Fraction(pick.choice([-30, -10, -10, -3, -2, 3, 20]), 100), pick.choice([0, 0, 30, 75])
        rows += [unit(name, owner=owner, ramp_rate=ramp), row, Dfax("C", name, float(dfax))]
        rows.append(BasePoint("RT", name, t(9), t(11), base))
        sellers.append((owner, dfax, base, ramp, row.offer))
    relief, lead_time = pick.choice([3, 12, 30, 400]), pick.choice([None, Fraction(1, 2)])
    (test,) = day_of(rows, Constraint("C", "RT", t(10), t(11), relief, 25, lead_time and float(lead_time))).tests()
    clearing, supply, scores = by_hand(sellers, relief, 25, lead_time)
    assert test.clearing_price == (None if clearing is None else pytest.approx(float(clearing)))
    assert {each.supplier: each.supply_mw for each in test.scores} == pytest.approx(supply)
    assert {each.supplier: each.score for each in test.scores} == pytest.approx(scores)
    assert test.failing == {supplier for supplier, score in scores.items() if score <= 1}


def market(market, relief=25):
    """Six suppliers with 10 MW of relief each: all pass at 25 MW, and fail once one of them is priced out."""
    rows = [Constraint("C", market, t(10), t(11), relief, 30)]
    for name in "UVWXYZ":
        rows += [unit(name), offer(99, 50, name=name), offer(1, 40, name=name), Dfax("C", name, -0.1)]
    return rows


def test_a_start_is_tested_on_the_offers_at_its_decision_and_a_running_unit_at_the_hour():
    priced_out = offer(1, 400, name="Z", at=6, hours=(10, 11))
    assert board(day_of(market("RT"), priced_out, commit("RT", 10, 11, at=5))) == "10-11:99"
    assert board(day_of(market("RT"), priced_out, commit("RT", 10, 11, at=7))) == "10-11:1c"
    assert board(day_of(market("RT"), priced_out, commit("RT", 9, 11, at=5))) == "9-10:99 10-11:1c"


def test_day_ahead_is_tested_on_the_offers_at_the_close():
    assert not day_of(market("DA"), offer(1, 400, name="Z", at=-10)).selection("U").failed
    assert day_of(market("DA"), offer(1, 400, name="Z", at=-14)).selection("U").failed


def test_only_a_failing_suppliers_relieving_resources_fail():
    siblings = [unit("dear", owner="U"), offer(1, 900, name="dear"), Dfax("C", "dear", -0.03)]
    siblings += [unit("far", owner="U"), offer(1, 40, name="far"), Dfax("C", "far", -0.029)]
    siblings += [unit("harms", owner="U"), offer(1, 40, name="harms"), Dfax("C", "harms", 0.2)]
    day = day_of(market("DA", 40), siblings)
    assert [day.selection(name).failed for name in ("dear", "far", "harms")] == [True, False, False]


def test_an_owners_parent_holds_for_all_its_resources_and_leads_up_the_chain():
    rows = unit("A", owner="Sub", parent="Mid"), unit("B", owner="Sub"), unit("C", owner="Mid", parent="Top"), unit("D")
    assert [day_of(*rows).supplier(name) for name in "ABCD"] == ["Top", "Top", "Top", "D"]


def test_supply_comes_from_the_cheapest_cost_schedule():
    day = day_of(market("DA"), offer(2, {300: 10}, eco_min=1), offer(1, eco_min=1))
    assert day.tests()[0].score("U").supply_mw == pytest.approx(30)


def test_no_relief_no_test():
    assert day_of(market("DA"), Constraint("C", "DA", t(10), t(11), 0, 30)).tests() == []


def test_a_supplied_result_stands_and_the_disagreement_is_flagged():
    day = day_of(market("DA", 40), fails("DA", 10, 11, result="pass"), fails("DA", 3, 4, name="V"))
    assert (day.selection("U").capped, day.selection("V").capped) == (False, True)
    assert day.disagreements() == [("U", "DA", t(10), False)]
    assert "our test gives a fail" in offer_flags(day, "U", t(10), None)[0]


def test_a_score_just_above_the_line_is_not_shown_as_on_it():
    day = day_of(market("DA", 29.95))
    assert "passed the day-ahead TPS test on C in HE 11 (U scores 1.002)" in why_choice(day, day.selection("U"))


def test_a_failing_regulation_supplier_is_held_to_its_lower_offer():
    offered = [("A", 50, 10, 30), ("B", 40, 10, 8), ("C", 30, 11, 30), ("D", 25, 12, 30), ("E", 5, 12, 30)]
    supply = [Supply(kind, name, t(0), t(2), *rest) for name, *rest in offered for kind in ("regulation", "capacity")]
    day = day_of(supply, Requirement("regulation", t(0), t(2), 40), Requirement("capacity", t(0), t(2), 40))
    assert [(test.need.market, test.failing) for test in day.tests()] == [
        (kind, set("ABCD")) for kind in ("capacity", "regulation", "regulation")
    ]
    held = [each.in_force for each in day.market_offers() if each.row.market == "regulation" and each.hour == t(0)]
    assert held == [10, 8, 11, 12, 30]
