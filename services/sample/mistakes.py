"""Submissions that break a rule: a few for each way of being refused (R16)."""

from collections.abc import Callable

from models.hours import HOUR, MINUTE, Instant
from models.offers import Offer
from models.schedules import PLS, PRICE
from services.sample.fleet import Unit
from services.sample.offers import MAIN_COST, SPARE_COST, curve, daily_offer
from services.sample.scene import Plan, Scene

_NO_SUCH_SCHEDULE = 45


def is_plain(unit: Unit) -> bool:
    """A price-based generator with one configuration and nothing odd about its offers."""
    technology = unit.technology
    return technology.burns_fuel and technology.kind == "generator" and not unit.cost_based and not unit.quirk


def submit_mistakes(scene: Scene) -> None:
    dice, windows = scene.dice("mistakes"), scene.windows

    def senders(number: int, suits: Callable[[Unit, Plan], object]) -> list[tuple[Unit, Instant, range]]:
        """Each with a time that is in time for an hour, which is a locked one if it has any."""
        found = []
        for unit in scene.cast(number, suits):
            hour = dice.pick(scene.plans[unit].day_ahead or scene.span(4))
            found.append((unit, scene.deadline(hour) - dice.whole(2, 200) * MINUTE, range(hour, hour + 1)))
        return found

    def opted_in(unit: Unit, plan: Plan) -> bool:
        return is_plain(unit) and unit.opted_in

    def locked(unit: Unit, plan: Plan) -> bool:
        return opted_in(unit, plan) and bool(plan.day_ahead) and not plan.standby

    def dearer(unit: Unit, span: range) -> Offer:
        return curve(unit, PRICE, scene.plans[unit].fuel[span[0]] * dice.between(1.08, 1.3))

    for unit, at, span in senders(6, locked):
        scene.submit(at, unit.name, PRICE, dearer(unit, span), span)
    for unit, _, span in senders(6, opted_in):
        scene.submit(scene.deadline(span[0]) + dice.whole(1, 25) * MINUTE, unit.name, PRICE, dearer(unit, span), span)
    for unit, at, span in senders(5, lambda unit, _: is_plain(unit) and not unit.opted_in):
        scene.submit(at, unit.name, PRICE, dearer(unit, span), span)
    for unit, _, span in senders(4, opted_in):
        at = dice.pick((windows.close, windows.rebid_close)) + dice.whole(1, 40) * MINUTE
        scene.submit(at, unit.name, PRICE, dearer(unit, span), span)
    for unit, at, span in senders(3, opted_in):
        offer = curve(unit, MAIN_COST, scene.fuel_level)
        scene.submit(at, unit.name, MAIN_COST, offer._replace(mw=tuple(mw + 2 for mw in offer.mw or ())), span)
    for unit, at, span in senders(3, locked):
        scene.submit(at, unit.name, PRICE, Offer(min_run_time=unit.technology.run_hours + 3.0), span)
    for unit, at, span in senders(3, opted_in):
        scene.submit(at, unit.name, PRICE, Offer(available=False), span)
    for unit, at, span in senders(2, lambda unit, plan: opted_in(unit, plan) and unit.price_elected):
        scene.submit(at, unit.name, PRICE, Offer(start_cold=unit.mw * 250.0), span)
    for unit, at, span in senders(2, lambda unit, plan: opted_in(unit, plan) and unit.dual_fuel):
        spare = daily_offer(unit, SPARE_COST, scene.fuel_level * 1.2)._replace(available=False)
        scene.submit(windows.close - HOUR, unit.name, SPARE_COST, spare)
        scene.submit(at, unit.name, SPARE_COST, Offer(available=True), span)
    for unit in scene.cast(2, lambda unit, plan: is_plain(unit) and not unit.dual_fuel and not plan.day_ahead):
        scene.submit(windows.results + dice.whole(5, 40) * MINUTE, unit.name, MAIN_COST, Offer(available=False))
    for unit, at, span in senders(2, opted_in):
        offer = dearer(unit, span)
        scene.submit(at, unit.name, PRICE, offer._replace(price=(offer.price or ())[::-1]), span)
    for unit, at, span in senders(2, opted_in):
        scene.submit(at, unit.name, PRICE, Offer(eco_min=unit.mw * 10.0), span)
    for unit, at, span in senders(1, opted_in):
        scene.submit(at, unit.name, _NO_SUCH_SCHEDULE, dearer(unit, span), span)
    for unit, at, span in senders(2, opted_in):
        scene.submit(at, f"{unit.place} CT9", PRICE, dearer(unit, span), span)
    for unit in scene.cast(1, lambda unit, plan: locked(unit, plan) and unit.dual_fuel):
        hour = scene.plans[unit].day_ahead[0]
        for schedule in (PRICE, PLS):  # whichever it is committed on is refused
            scene.submit(scene.deadline(hour) - HOUR, unit.name, schedule, Offer(fuel="oil"), range(hour, hour + 1))
