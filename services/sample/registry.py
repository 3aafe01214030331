"""The tables that describe the fleet, and are the same on every day."""

from itertools import pairwise

from models.facts import Configuration, Limits, RampSegment, Resource, Transition
from services.sample.dice import Dice
from services.sample.fleet import Unit
from services.sample.scene import Scene
from services.sample.technologies import CONFIGURATIONS


def limits_of(unit: Unit) -> Limits:
    technology = unit.technology
    daily_starts = 1.0 if technology.run_hours > 4 else 2.0 if unit.role == "cycling" else 3.0
    return Limits(
        unit.name,
        min_down_time=float(technology.down_hours),
        min_run_time=float(technology.run_hours),
        max_run_time=24.0 if unit.role == "peaking" else None,
        notification_time=technology.lead_hours,
        start_time=technology.lead_hours,
        # A little below what the technology does, so that rounding to whole MW breaches nothing.
        turn_down_ratio=max(1.0, round(0.75 / technology.minimum, 1)),
        max_daily_starts=daily_starts,
        max_weekly_starts=daily_starts * 7,
    )


def policy_of(scene: Scene, unit: Unit) -> str:
    return f"FCP-{Dice(scene.seed, 'policy', unit.name).whole(1000, 9999)}"


def register(scene: Scene) -> None:
    facts = scene.facts
    for unit in scene.fleet:
        technology = unit.technology
        stores, generates = technology.kind in ("storage", "hybrid"), technology.kind != "demand_response"
        ramp_rate = max(0.5, round(unit.mw * technology.ramp, 1))
        facts.resources.append(
            Resource(
                resource=unit.name,
                owner=unit.owner,
                parent=unit.parent,
                zone=unit.zone.name,
                kind=technology.kind,
                offer_basis="cost" if unit.cost_based else "price",
                capacity_resource=unit.capacity,
                dual_fuel=unit.dual_fuel,
                opted_in=unit.opted_in,
                startup_election="price" if unit.price_elected else "cost",
                ramp_rate=ramp_rate,
                technology=technology.title,
                storage_mwh=unit.mw * (8.0 if technology.fuel == "water" else 4.0) if stores else None,
                efficiency=(0.78 if technology.fuel == "water" else 0.88) if stores else None,
                fuel_cost_policy=policy_of(scene, unit) if generates else None,
                allows_opt_out=(unit.opted_in or not unit.dual_fuel) if generates else None,
            )
        )
        if technology.burns_fuel:
            facts.limits.append(limits_of(unit))
        if technology.fuel == "coal":
            facts.ramp_rates.append(
                RampSegment(resource=unit.name, mw=float(round(unit.mw * 0.8)), ramp_rate=ramp_rate)
            )
            facts.ramp_rates.append(
                RampSegment(resource=unit.name, mw=float(unit.mw), ramp_rate=round(ramp_rate / 2, 1))
            )
        if technology.kind == "combined_cycle":
            for name, size, _, starts_offline in CONFIGURATIONS:
                facts.configurations.append(
                    Configuration(
                        resource=unit.name,
                        configuration=name,
                        mw=float(round(unit.mw * size)),
                        starts_offline=starts_offline,
                    )
                )
            for (lower, small, *_), (upper, large, *_) in pairwise(CONFIGURATIONS):
                cost = float(round(unit.mw * (large - small) * technology.start_cost * 0.6))
                facts.transitions += [
                    Transition(resource=unit.name, from_configuration=lower, to_configuration=upper, cost=cost),
                    Transition(resource=unit.name, from_configuration=upper, to_configuration=lower, cost=0.0),
                ]
