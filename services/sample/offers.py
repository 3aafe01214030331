"""Each resource's schedules, and the rows that offer them before the close."""

from models.hours import MINUTE
from models.offers import Offer
from models.schedules import COST, PLS, PRICE
from services.sample.fleet import Unit
from services.sample.registry import limits_of
from services.sample.scene import Scene
from services.sample.technologies import CONFIGURATIONS, OIL_OVER_GAS

MAIN_COST, OIL_COST, SPARE_COST = sorted(COST)[:3]
_SIZE_AND_COST = {None: (1.0, 1.0)} | {name: (size, cost) for name, size, cost, _ in CONFIGURATIONS}


def schedules_of(unit: Unit) -> list[int]:
    if unit.role == "demand":
        return [PRICE]
    schedules = [] if unit.cost_based else [PRICE]
    if schedules and unit.capacity and unit.quirk != "no_pls":
        schedules.append(PLS)
    if unit.quirk != "no_cost_schedule":
        schedules.append(MAIN_COST)
    return [*schedules, OIL_COST] if unit.dual_fuel else schedules


def configurations_of(unit: Unit) -> list[str | None]:
    return [name for name, *_ in CONFIGURATIONS] if unit.technology.kind == "combined_cycle" else [None]


def _burns_oil(unit: Unit, schedule: int) -> bool:
    return schedule == OIL_COST or (unit.quirk == "price_on_oil" and schedule not in COST)


def _markup(unit: Unit, schedule: int, share: float) -> float:
    """Price over cost, `share` of the way up the curve."""
    if schedule in COST or unit.conduct == "at_cost":
        return 1.0
    if unit.conduct == "crossing":
        return 0.9 + (0.3 + 2 * unit.markup) * share
    if unit.conduct == "marked_up":
        return 1 + unit.markup * (1 + share / 2)
    if unit.conduct == "inflexible":
        return 1 + unit.markup if schedule == PLS else 0.97
    return 1 - unit.markup / 2


def curve(unit: Unit, schedule: int, fuel: float, configuration: str | None = None) -> Offer:
    """A schedule's curve at some fuel price. Cheaper fuel never raises a point."""
    size, dearer = _SIZE_AND_COST[configuration]
    top = round(unit.mw * size)
    bottom = round(unit.eco_min * size) or top / 2
    cost = unit.cost * fuel * dearer * (OIL_OVER_GAS if _burns_oil(unit, schedule) else 1)
    shares = [at / (unit.points - 1) for at in range(unit.points)]
    mw = [round(bottom + (top - bottom) * share, 1) for share in shares]
    price = [
        round((cost + abs(cost) * unit.rise * share) * _markup(unit, schedule, share), 2) + 0.0 for share in shares
    ]
    if unit.quirk == "scarcity_cost" or (unit.quirk == "scarcity_price" and schedule not in COST):
        price[-1] = float(round(1100 + 1000 * unit.markup if schedule in COST else 1300 + 4000 * unit.markup, -1))
    if unit.role == "storage":
        mw, price = [-float(top), *mw], [round(cost * 0.45, 2), *price]
    return Offer(mw=tuple(mw), price=tuple(price))


def daily_offer(unit: Unit, schedule: int, fuel: float, configuration: str | None = None) -> Offer:
    technology, (size, _) = unit.technology, _SIZE_AND_COST[configuration]
    top, oil = float(round(unit.mw * size)), _burns_oil(unit, schedule)
    offer = curve(unit, schedule, fuel, configuration)._replace(
        available=True,
        fuel="oil" if oil else technology.fuel,
        slope=unit.slope,
        eco_min=-top if unit.role == "storage" else float(round(unit.eco_min * size)),
        eco_max=top,
        min_run_time=float(technology.run_hours),
        min_down_time=float(technology.down_hours),
        notification_time=technology.lead_hours,
    )
    if unit.role == "demand":
        return offer._replace(shutdown_cost=top * 40)
    if not technology.burns_fuel:
        return offer._replace(start_time=technology.lead_hours)

    limits = limits_of(unit)
    # Start and no-load costs leave out the day's fuel price: a price-elected one must hold for half a year.
    dearer = (2.0 if oil else 1.0) * (1 + unit.markup if unit.conduct == "marked_up" and schedule not in COST else 1)
    cold = top * technology.start_cost * dearer
    offer = offer._replace(
        no_load=float(round(top * unit.cost * 0.07 * dearer)),
        start_hot=float(round(cold * 0.6)),
        start_intermediate=float(round(cold * 0.8)),
        start_cold=float(round(cold)),
        start_time=limits.start_time,
        max_run_time=limits.max_run_time,
        max_daily_starts=limits.max_daily_starts,
        max_weekly_starts=limits.max_weekly_starts,
    )
    if unit.conduct == "inflexible" and schedule == PRICE:
        offer = offer._replace(notification_time=technology.lead_hours + 4, max_daily_starts=1.0)
        # With the longer run it would lose on dispatch cost, so half of them keep the short one.
        return offer._replace(min_run_time=24.0) if unit.mw % 2 else offer._replace(min_down_time=12.0)
    if unit.quirk == "lax_parameters":
        return offer._replace(min_run_time=technology.run_hours * 2.0, eco_min=float(round(top * 0.9)))
    return offer


def offer_day_ahead(scene: Scene) -> None:
    dice = scene.dice("offers")
    sent = {unit.owner: scene.windows.close - dice.whole(4, 280) * MINUTE for unit in scene.fleet}
    hours = [range(at, at + 1) for at in range(len(scene.hours))]
    for unit in scene.fleet:
        at, plan = sent[unit.owner], scene.plans[unit]
        for schedule in schedules_of(unit):
            for configuration in configurations_of(unit):
                fuel = scene.fuel_level if unit.hourly else plan.fuel[0]
                offer = daily_offer(unit, schedule, fuel, configuration)
                if unit.role == "weather":
                    offer = offer._replace(eco_max=min(plan.eco_max))
                scene.submit(at, unit.name, schedule, offer, None, configuration)
            if unit.hourly and schedule != OIL_COST:
                for hour, fuel in zip(hours, plan.fuel, strict=True):
                    scene.submit(at, unit.name, schedule, curve(unit, schedule, fuel), hour)
            elif unit.role == "weather":
                for hour, mw in zip(hours, plan.eco_max, strict=True):
                    if mw:
                        scene.submit(at, unit.name, schedule, Offer(eco_max=mw), hour)
