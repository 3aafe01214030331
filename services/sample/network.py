"""Constraints, their distribution factors, and base points before relief."""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from models.facts import BasePoint, Constraint, Dfax, Market, SuppliedResult
from services.sample.dice import Dice
from services.sample.fleet import Unit, pockets_in
from services.sample.names import places
from services.sample.scene import Scene


class _Kind(NamedTuple):
    label: str
    pockets: int  # that it reaches
    peakers: float  # the share of their peaking plants whose output relieves it,
    others: float  # and of the rest
    dfax: tuple[float, float]
    relief: tuple[float, float]  # as a share of the effective MW that idle plants could give
    day_ahead: tuple[int, int]  # the first hour on the clock, at the earliest and latest
    hours: tuple[int, int]


# Few suppliers can relieve a local line, so they fail. Many can relieve an interface, and most of them pass.
_LOAD_POCKET = _Kind("{}-{} 230 KV", 1, 0.5, 0.4, (0.18, 0.42), (0.7, 0.9), (7, 7), (14, 14))
_LINE = _Kind("{}-{} 138 KV", 1, 0.25, 0.12, (0.06, 0.35), (0.3, 0.6), (6, 15), (5, 9))
_TRANSFORMER = _Kind("{} 500/230 KV XFMR", 3, 0.6, 0.0, (0.1, 0.13), (0.05, 0.12), (8, 14), (6, 10))
_INTERFACE = _Kind("{} INTERFACE", 5, 0.7, 0.0, (0.05, 0.06), (0.015, 0.04), (8, 12), (8, 12))
_KINDS = (_LOAD_POCKET, *(_INTERFACE, _LINE, _TRANSFORMER, _LINE) * 4, _INTERFACE, _LINE, _INTERFACE)
_LEAST_LISTED = 0.015
_UNCONSTRAINED = 0.55  # the system price before any constraint is relieved, against the one after


def constrain(scene: Scene) -> None:
    grid, dice = Dice(scene.seed, "grid"), scene.dice("constraints")
    substations = (place.upper() for place in places(grid))
    pockets: dict[int, list[Unit]] = defaultdict(list)
    for unit in scene.fleet:
        pockets[unit.pocket].append(unit)
    count = pockets_in(len(scene.fleet))
    tested: dict[tuple[Market, Unit], set[int]] = defaultdict(set)
    for number in range(max(count, 2)):
        kind = _KINDS[number % len(_KINDS)]
        name = kind.label.format(next(substations), next(substations))
        reach = dict.fromkeys((number + step) % count for step in range(kind.pockets))
        factors = _factors(grid, kind, [unit for pocket in reach for unit in pockets[pocket]])
        scene.facts.dfax += [Dfax(constraint=name, resource=unit.name, dfax=dfax) for unit, dfax in factors.items()]
        first = dice.whole(*kind.day_ahead)
        last = min(first + dice.whole(*kind.hours), 23)
        spans: dict[Market, range] = {"RT": scene.span(first + dice.whole(0, 2), last + dice.whole(0, 1))}
        if kind is not _LINE or dice.chance(0.6):  # the rest are surprises
            spans = {"DA": scene.span(first, last), **spans}
        for market, span in spans.items():
            scene.facts.constraints += [_constraint(scene, dice, kind, name, market, at, factors) for at in span]
            for unit, dfax in factors.items():
                if abs(dfax) >= scene.settings.dfax_threshold:
                    tested[market, unit].update(span)
        if number == 0:
            _supply_results(scene, factors, spans["DA"])
    for (market, unit), hours in tested.items():
        _base_points(scene, market, unit, hours)


def _factors(dice: Dice, kind: _Kind, units: list[Unit]) -> dict[Unit, float]:
    factors = {}
    for _, plant in groupby(units, key=lambda unit: unit.place):
        siblings = list(plant)
        dfax = dice.between(*kind.dfax)
        if siblings[0].featured:
            dfax = -kind.dfax[1] * dice.between(0.9, 1)
        elif dice.chance(kind.peakers if siblings[0].role == "peaking" else kind.others):
            dfax = -dfax
        elif not kind.others or dice.chance(0.7):
            dfax = dice.between(-0.025, 0.025)
        if abs(dfax) >= _LEAST_LISTED:
            factors.update(dict.fromkeys(siblings, round(dfax, 3)))
    return factors


def _system_price(scene: Scene, market: Market, at: int) -> float:
    return round(scene.system_price[market][at] * _UNCONSTRAINED, 2)


def _base_point(scene: Scene, market: Market, unit: Unit, at: int) -> float:
    # Peakers run because of the constraints, so before relief they are off.
    if unit.role == "peaking" or at not in scene.plans[unit].day_ahead:
        return 0.0
    return scene.output_at(_system_price(scene, market, at), unit, at)


def _constraint(
    scene: Scene, dice: Dice, kind: _Kind, name: str, market: Market, at: int, factors: dict[Unit, float]
) -> Constraint:
    room = sum(
        round(-dfax * (unit.mw - _base_point(scene, market, unit, at)) * 10)
        for unit, dfax in factors.items()
        if dfax <= -scene.settings.dfax_threshold and unit.technology.burns_fuel
    )
    relief = max(round(room / 10 * dice.between(*kind.relief), 1), 1.0)
    lead_time = 2.0 if market == "RT" and kind is not _INTERFACE else None
    price = _system_price(scene, market, at)
    return Constraint(
        constraint=name,
        market=market,
        **scene.bounds(range(at, at + 1)),
        relief_mw=relief,
        system_price=price,
        lead_time=lead_time,
    )


def _base_points(scene: Scene, market: Market, unit: Unit, hours: set[int]) -> None:
    def level(at: int) -> float:
        return _base_point(scene, market, unit, at) if at in hours else 0.0

    for mw, run in groupby(range(min(hours), max(hours) + 1), key=level):
        if mw:
            span = list(run)
            scene.facts.dispatch.append(
                BasePoint(market=market, resource=unit.name, **scene.bounds(range(span[0], span[-1] + 1)), mw=mw)
            )


def _supply_results(scene: Scene, factors: dict[Unit, float], span: range) -> None:
    """Results as PJM's own test might send them: failures that ours finds too, and one pass that it does not."""
    featured = [unit for unit in factors if unit.featured]
    for unit in featured[:4]:
        scene.facts.tps_results.append(
            SuppliedResult(market="DA", resource=unit.name, **scene.bounds(span[2:3]), result="fail")
        )
    # Where the fleet has a turbine that is started for relief, the pass is for that start, and leaves it on price.
    market: Market = "DA"
    spared, hours = featured[-1], span[-1:]
    if spared in scene.started_for_relief:
        first = min(scene.plans[spared].running)
        market, hours = "RT", range(first, first + 1)
    scene.facts.tps_results.append(
        SuppliedResult(market=market, resource=spared.name, **scene.bounds(hours), result="pass")
    )
