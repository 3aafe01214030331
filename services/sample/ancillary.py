"""Regulation and synchronized reserve offers (R20), and the regulation and capacity markets' supply."""

from models.facts import AncillaryOffer, Product, Requirement, Supply
from models.hours import HOUR, MINUTE, Instant
from services.sample.fleet import Unit
from services.sample.scene import Scene


def offer_reserves(scene: Scene) -> None:
    dice, facts = scene.dice("ancillary"), scene.facts
    whole_day = scene.bounds(scene.span(0))

    def offer(unit: Unit, product: Product, at: Instant, span: range | None, mw: float, cost: float | None) -> None:
        start, end = (scene.hours[span.start], scene.hours[span[-1]] + HOUR) if span else (None, None)
        price = None if cost is None else round(cost * (1 + unit.markup), 2)
        row = AncillaryOffer(
            submitted_at=at,
            day=scene.day,
            resource=unit.name,
            product=product,
            start=start,
            end=end,
            price=price,
            cost=cost,
            mw=mw,
            available=True,
            ref=scene.ref("A"),
        )
        facts.ancillary.append(row)

    able = [unit for unit in scene.fleet if unit.role in ("storage", "cycling") or unit.technology.fuel == "water"]
    regulating = 0
    for number, unit in enumerate(dice.shuffled(able)[: scene.scaled(90)]):
        product: Product = "sync_reserve" if number % 3 == 2 else "regulation"
        mw, cost = min(max(unit.mw // 8, 1), 40), round(dice.between(6, 34), 2)
        offer(unit, product, scene.windows.close - dice.whole(5, 240) * MINUTE, None, float(mw), cost)
        if product == "regulation":
            regulating += mw
            facts.supply.append(
                Supply(
                    market=product,
                    resource=unit.name,
                    **whole_day,
                    mw=float(mw),
                    cost=cost,
                    price=facts.ancillary[-1].price,
                )
            )
        if dice.chance(0.5):
            first = dice.whole(4, 20)
            span = scene.span(first, first + 3)
            late, repriced = number % 23 == 5, unit.opted_in or number % 17 == 3
            at = scene.deadline(span[0]) + (dice.whole(2, 20) if late else -dice.whole(1, 120)) * MINUTE
            offer(unit, product, at, span, round(mw * 0.8, 1), round(cost * 1.1, 2) if repriced else None)

    # The ramping hours need more regulation, and so leave more suppliers pivotal.
    for first, last, share in ((0, 5, 0.2), (5, 9, 0.66), (9, 16, 0.3), (16, 21, 0.74), (21, 24, 0.25)):
        if regulating:
            hours = scene.bounds(scene.span(first, last))
            facts.requirements.append(Requirement(market="regulation", **hours, mw=round(regulating * share, 1)))

    # Capacity is tested in the first zone alone, as an import-limited area is. Its prices are in $/MW-day.
    local = [unit for unit in scene.fleet if unit.capacity and unit.zone == scene.fleet[0].zone]
    for unit in local:
        cost = round(dice.between(15, 210), 2)
        facts.supply.append(
            Supply(
                market="capacity",
                resource=unit.name,
                **whole_day,
                mw=float(unit.mw),
                cost=cost,
                price=round(cost * 1.15, 2),
            )
        )
    facts.requirements.append(
        Requirement(market="capacity", **whole_day, mw=round(sum(unit.mw for unit in local) * 0.8, 1))
    )
