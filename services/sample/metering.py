"""What was produced and paid, and the load that the clearing study must serve."""

from math import fsum

from models.facts import InitialState, Load, Meter
from services.sample.scene import Scene
from services.sample.technologies import CONFIGURATIONS

_RESERVE_SHARE = 0.025


def meter(scene: Scene) -> None:
    """Only plants that burn fuel are metered: the rest have no costs to be made whole for."""
    dice = scene.dice("meter")
    for unit, plan in scene.plans.items():
        if not unit.technology.burns_fuel:
            continue
        held_down = scene.span(15, 18) if unit.role == "cycling" and dice.chance(0.06) else range(0)
        earns = round(unit.mw * dice.between(0.3, 1.2), 2) if dice.chance(0.08) else None
        da_lmps, rt_lmps = scene.lmps("DA", unit), scene.lmps("RT", unit)
        for at in sorted(plan.running.union(plan.day_ahead)):
            running = at in plan.running
            reduced = running and at in held_down
            desired = float(unit.eco_min) if reduced else scene.output("RT", unit, at) if running else 0.0
            scene.facts.meter.append(
                Meter(
                    resource=unit.name,
                    **scene.bounds(range(at, at + 1)),
                    da_mw=scene.output("DA", unit, at) if at in plan.day_ahead else 0.0,
                    da_lmp=da_lmps[at],
                    rt_mw=round(desired * dice.between(0.985, 1.0), 1),
                    rt_lmp=rt_lmps[at],
                    desired_mw=desired,
                    other_revenue=earns if running else None,
                    reduced=reduced,
                )
            )


def forecast_load(scene: Scene) -> None:
    """The load is what the day-ahead schedules produce, so there is always a way to serve it."""
    for at in range(len(scene.hours)):
        online = [unit for unit, plan in scene.plans.items() if at in plan.day_ahead]
        mw = fsum(scene.output("DA", unit, at) for unit in online)
        spare = fsum(unit.mw - scene.output("DA", unit, at) for unit in online if unit.technology.burns_fuel)
        reserve = float(int(min(mw * _RESERVE_SHARE, spare / 4)))
        scene.facts.load.append(Load(**scene.bounds(range(at, at + 1)), mw=float(int(mw)), reserve_mw=reserve))

    for unit, plan in scene.plans.items():
        technology = unit.technology
        state = InitialState(day=scene.day, resource=unit.name, mw=0.0, hours_offline=max(technology.down_hours, 10.0))
        if 0 in plan.day_ahead:
            state = InitialState(
                day=scene.day,
                resource=unit.name,
                mw=scene.output("DA", unit, 0),
                hours_online=72.0,
                configuration=CONFIGURATIONS[1][0] if technology.kind == "combined_cycle" else None,
                must_run=technology.fuel == "nuclear",
            )
        if technology.kind in ("storage", "hybrid"):
            state = state._replace(stored_mwh=unit.mw * 3.0)
        scene.facts.initial_state.append(state)
