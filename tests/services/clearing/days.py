"""Small days of our own, as facts and as PGLib-UC files."""

from datetime import date
from random import Random

from models.facts import Facts, Load, OfferRow, Resource, SuppliedResult
from models.hours import HOUR, hours_of
from models.offers import Offer
from models.rule_sets import rule_set
from services.clearing.case import pose
from services.clearing.effort import Effort
from services.clearing.process import Solved
from services.clearing.search import search
from services.clearing.study import conclude
from services.rules import evaluate

DAY = date(2026, 7, 15)
HOURS = hours_of(DAY)


def offer(resource, schedule, mw, price, hours=None, configuration=None, day=DAY, **fields):
    curve = Offer(mw=mw and tuple(map(float, mw)), price=price and tuple(map(float, price)), **fields)
    start, end = (HOURS.start + hour * HOUR for hour in hours) if hours else (None, None)
    return OfferRow(day, resource, schedule, curve, start=start, end=end, configuration=configuration)


def load(*mw, reserve=None):
    return [Load(hour, hour + HOUR, each, reserve) for hour, each in zip(HOURS, mw, strict=False)]


def crossing():
    """RIVER fails the test. Its price offer is the cheaper at its minimum, and its cost offer at the load of 100 MW."""
    return Facts(
        resources=[Resource("RIVER"), Resource("PEAKER")],
        offers=[
            offer("RIVER", 99, [20, 100], [10, 60], eco_min=20.0),
            offer("RIVER", 1, [20, 100], [25, 30], eco_min=20.0),
            offer("PEAKER", 99, [200], [90]),
        ],
        tps_results=[SuppliedResult("DA", "RIVER", HOURS.start, HOURS.stop, "fail")],
        load=load(*[100] * 24),
    )


def posed(facts, rules="package-b", day=DAY):
    return pose(evaluate(facts, day, rule_set(rules)))


def studied(facts, rules="package-b", day=DAY, gap=0.0):
    """Solved in this process, which is quicker for a small day."""
    problem, effort = posed(facts, rules, day), Effort(gap)
    return conclude(problem, Solved(search(problem.problem, effort), 0.0, 0.0), effort)


def generator(low, high, price, start=0, **changes):
    return {
        "must_run": 0,
        "power_output_minimum": low,
        "power_output_maximum": high,
        "ramp_up_limit": high,
        "ramp_down_limit": high,
        "ramp_startup_limit": high,
        "ramp_shutdown_limit": high,
        "time_up_minimum": 1,
        "time_down_minimum": 1,
        "power_output_t0": 0,
        "unit_on_t0": 0,
        "time_up_t0": 0,
        "time_down_t0": 9,
        "startup": [{"lag": 1, "cost": start / 2}, {"lag": 4, "cost": start}],
        "piecewise_production": [{"mw": low, "cost": low * price}, {"mw": high, "cost": high * price}],
    } | changes


def pglib():
    """BASE gives 50, 80 and 60 MW at $10 and starts for $100; PEAK gives 30 MW at $50 in hour 2 and starts for $20."""
    return {
        "time_periods": 3,
        "demand": [55, 115, 65],
        "reserves": [5, 5, 5],
        "thermal_generators": {"BASE": generator(20, 80, 10, 100), "PEAK": generator(10.5, 50, 50, 20)},
        "renewable_generators": {"WIND": {"power_output_minimum": [0, 0, 0], "power_output_maximum": [5, 5, 5]}},
    }


PGLIB_COST = 1900 + 100 + 1500 + 20


def hard_pglib():
    """Many near twins that cannot follow load: a first commitment is quick, and a proof of the best is not."""
    rng = Random(1)
    sizes = [rng.uniform(50, 150) for _ in range(40)]
    units = {
        f"G{at}": generator(0.97 * mw, mw, rng.uniform(20, 20.2), rng.uniform(300, 400), time_up_minimum=3)
        for at, mw in enumerate(sizes)
    }
    demand = [rng.uniform(1000, 3000) for _ in range(12)]
    return pglib() | {
        "time_periods": 12,
        "demand": demand,
        "reserves": [0] * 12,
        "thermal_generators": units,
        "renewable_generators": {},
    }
