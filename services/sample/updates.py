"""Rebids and intraday updates that keep to the rules."""

from models.hours import MINUTE, Instant
from models.offers import Offer
from models.schedules import COST, PRICE
from services.sample.dice import Dice
from services.sample.fleet import Unit
from services.sample.mistakes import is_plain
from services.sample.offers import OIL_COST, configurations_of, curve, schedules_of
from services.sample.scene import Scene

_ROWS = 3950
_LATE_DERATES = 18
_REBID_SHARE = 0.1


def derate(scene: Scene) -> None:
    """Trouble at running plants, reported after the deadline (R15)."""
    dice = scene.dice("derates")
    for unit in scene.cast(_LATE_DERATES, lambda unit, plan: is_plain(unit) and len(plan.running) > 6 and unit.mw > 40):
        first = dice.pick(sorted(scene.plans[unit].running)[2:-2])
        span = range(first, min(first + dice.whole(2, 6), len(scene.hours)))
        most = float(round(unit.mw * dice.between(0.8, 0.93)))
        scene.submit(scene.hours[first] + dice.whole(-50, 25) * MINUTE, unit.name, PRICE, Offer(eco_max=most), span)
        for position in span:
            scene.plans[unit].eco_max[position] = most


def update_offers(scene: Scene) -> None:
    dice = scene.dice("updates")
    senders = [unit for unit, plan in scene.plans.items() if not plan.cast and _has_news(unit)]
    if not senders:
        return
    rows, sendings = 0, []
    while rows < scene.scaled(_ROWS):
        unit = dice.pick(senders)
        sendings.append((*_moment(scene, dice, unit), unit))
        rows += len(_schedules(unit)) * len(configurations_of(unit))
    # In order of time, since each update starts from the one before.
    fuel = {unit: list(scene.plans[unit].fuel) for unit in senders}
    for at, span, unit in sorted(sendings, key=lambda sending: sending[0]):
        if unit.role == "weather":
            forecast = round(min(scene.plans[unit].eco_max[span[0]] * dice.between(0.8, 1.15), unit.mw), 1)
            for schedule in _schedules(unit):
                scene.submit(at, unit.name, schedule, Offer(eco_max=forecast), span)
        elif unit.opted_in:
            _reprice(scene, dice, unit, at, span, fuel[unit])
        else:
            derated = Offer(eco_max=float(round(unit.mw * dice.between(0.92, 0.98))))
            for schedule in _schedules(unit):
                scene.submit(at, unit.name, schedule, derated, span)


def _has_news(unit: Unit) -> bool:
    if unit.technology.burns_fuel:
        return unit.opted_in or (unit.technology.kind == "generator" and unit.mw > 30)
    return unit.role == "weather"


def _schedules(unit: Unit) -> list[int]:
    return [schedule for schedule in schedules_of(unit) if schedule != OIL_COST]


def _moment(scene: Scene, dice: Dice, unit: Unit) -> tuple[Instant, range]:
    """When an update is sent, and the hours that it covers."""
    count, windows = len(scene.hours), scene.windows
    first = dice.pick([at for at, mw in enumerate(scene.plans[unit].eco_max) if mw])
    span = range(first, min(first + (1 if unit.role == "weather" else dice.whole(1, 6)), count))
    if dice.chance(_REBID_SHARE):
        return dice.whole(windows.results + MINUTE, windows.rebid_close - 1), span
    return max(scene.deadline(first) - dice.whole(0, 200 * MINUTE), windows.intraday_open), span


def _reprice(scene: Scene, dice: Dice, unit: Unit, at: Instant, span: range, fuel: list[float]) -> None:
    """Follow the fuel price. A committed hour's price offer may only fall, so a rise goes on cost alone."""
    plan = scene.plans[unit]
    committed = any(hour in plan.running or hour in plan.day_ahead for hour in span)
    cheaper = round(min(fuel[hour] for hour in span) * dice.between(0.96, 0.995), 3)
    level = round(plan.fuel[span[0]] * dice.between(1.01, 1.1), 3) if dice.chance(0.5) else cheaper
    for hour in span:
        fuel[hour] = cheaper if committed else level
    for schedule in _schedules(unit):
        for configuration in configurations_of(unit):
            offer = curve(unit, schedule, level if schedule in COST else fuel[span[0]], configuration)
            scene.submit(at, unit.name, schedule, offer, span, configuration)
