"""Small, crowded days in which anything may happen, for the property tests."""

import random

from models.facts import Approval, BasePoint, Configuration, Constraint, Dfax, Election, Limits
from tests.services.rules.making import alert, commit, facts_of, fails, offer, t, unit


def _curve(pick, top=90):
    return dict(zip((50, 100), sorted(pick.choices(range(20, top, 5), k=2)), strict=True))


def _offers(pick, name, when, configurations):
    for schedule, fuel in ((99, pick.choice(["gas", "GAS", None])), (79, "gas"), (1, "gas"), (2, "oil")):
        if pick.random() < 0.9:
            costs = {field: pick.choice([0, 100, 900]) for field in ("no_load", "start_cold", "start_hot")}
            fields = {"eco_min": 40, "min_run_time": pick.choice([None, 1, 2.5, 6]), "slope": pick.random() < 0.3}
            yield offer(schedule, _curve(pick), name=name, at=when(-20, -14), fuel=fuel, **costs, **fields)
            for configuration in configurations[1:]:
                larger = {200: pick.choice([25, 45, 65])}
                yield offer(
                    schedule, larger, name=name, at=when(-13.9, -13.2), configuration=configuration, eco_min=110
                )


def _updates(pick, name, when):
    for number in range(pick.randint(2, 9)):
        first = pick.randint(0, 22)
        change = pick.choice(
            [{"price": _curve(pick, 200)}] * 4
            + [{"available": False}] * 3
            + [{"available": True}, {"min_run_time": 3}, {"eco_max": pick.choice([30, 60])}, {"price": {70: 1500}}]
            + [{"eco_max": 80}, {"fuel": "kerosene"}]
        )
        hours = pick.choice([(None, None), (first, 24), (first, first + 2), (first, first + 2)])
        at, ref = when(pick.choice([-16, -16, first - 1]), first + 1), f"{name}-{number}"
        yield offer(pick.choice([99, 99, 79, 1, 1, 1, 2]), name=name, at=at, hours=hours, ref=ref, **change)
        if change == {"available": False} and pick.random() < 0.8:
            decision = pick.choice(["approve", "approve", "deny"])
            yield Approval(t(when(at, at + pick.choice([0.3, 6]))), ref, decision, "jo", "why", pick.choice([None, 2]))


def _commitments(pick, name, when):
    if pick.random() < 0.6:
        first = pick.randint(0, 16)
        last = first + pick.randint(1, 8)
        yield commit("DA", first, last, name=name, standby=pick.random() < 0.4)
        if pick.random() < 0.3:
            yield commit("RT", last, last + pick.randint(2, 5), when(last - 3, last), name)
    for _ in range(pick.randint(0, 3)):
        first = pick.randint(-3, 23) + pick.choice([0, 0, 0.25, 0.75, 55 / 60])
        last = None if pick.random() < 0.15 else first + pick.choice([0.5, *range(1, 10)])
        terms = {"self_scheduled": pick.random() < 0.2, "purpose": pick.choice(["economic"] * 7 + ["reliability"])}
        yield commit("RT", first, last, when(first - 5, first), name, **terms)
    if pick.random() < 0.25:
        hour = pick.randint(2, 22) + pick.choice([0, 0.4])
        yield commit("release", hour, at=when(hour - 2, hour), name=name)


def _resource(pick, name, when):
    kind = pick.choice(["generator"] * 6 + ["combined_cycle"] * 2 + ["storage", "demand_response"])
    basis = pick.choice(["price"] * 7 + ["cost"])
    flags = {
        field: pick.random() < share
        for field, share in (("dual_fuel", 0.6), ("opted_in", 0.85), ("capacity_resource", 0.8))
    }
    yield unit(name, owner=f"O{pick.randint(1, 9)}", kind=kind, offer_basis=basis, ramp_rate=2, **flags)
    yield Limits(name, min_run_time=pick.choice([1, 2, 4]), turn_down_ratio=pick.choice([None, 3]))
    configurations = ["1x1", "2x1"] if kind == "combined_cycle" else []
    yield from (Configuration(name, each, 100 * size, size == 1) for size, each in enumerate(configurations, 1))
    yield from _offers(pick, name, when, configurations)
    yield from _updates(pick, name, when)
    yield from _commitments(pick, name, when)
    if pick.random() < 0.2:
        hour = pick.randint(0, 23)
        yield Election(t(when(-15, hour)), name, "switch_to_cost", t(hour), ref=f"{name}-switch")
    if pick.random() < 0.15:
        yield Election(t(when(-15, 12)), name, "opt_out", t(0), operator="jo", reason="why", ref=f"{name}-out")
    if pick.random() < 0.2:
        yield fails(pick.choice(["DA", "RT"]), 4, 15, name, pick.choice(["pass", "fail"]))
    for constraint in "AB":
        yield Dfax(constraint, name, pick.choice([-0.2, -0.1, -0.1, 0.01, 0.1]))
    yield BasePoint("RT", name, t(0), t(24), pick.choice([0, 0, 50, 150 if configurations else 50]))


def random_facts(seed):
    """No two facts share a time, so that their order in the files is of no account."""
    pick, used = random.Random(seed), set()

    def when(earliest, latest):
        while (minute := pick.randint(round(earliest * 60), round(latest * 60))) in used:
            latest += 1 / 60
        used.add(minute)
        return minute / 60

    rows = [row for number in range(12) for row in _resource(pick, f"R{number}", when)]
    rows.append(Constraint("A", "DA", t(15), t(17), pick.choice([4, 12]), 10))
    for constraint in "AB":
        rows += [
            Constraint(constraint, "RT", t(hour), t(hour + 3), pick.choice([0, 5, 10, 20]), 0)
            for hour in range(0, 24, 3)
        ]
    if pick.random() < 0.5:
        rows.append(alert(when(-20, 12)))
    return facts_of(rows)
