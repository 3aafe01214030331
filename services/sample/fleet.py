"""The resources, and the habits of those who offer them."""

from dataclasses import dataclass, replace

from services.sample.dice import Dice
from services.sample.names import ZONES, Zone, companies, places
from services.sample.technologies import TECHNOLOGIES, Role, Technology

FULL_SIZE = 1400
_POCKET_SIZE = 70
_RESOURCES_PER_OWNER = 11

# How the price offer stands to the cost offer, each as often as it is listed.
_CONDUCTS = (
    *("marked_up",) * 10,
    *("at_cost",) * 3,
    *("crossing",) * 4,  # cheaper at the minimum and dearer above it
    *("below_cost",) * 1,
    *("inflexible",) * 2,  # a little cheaper, with a long minimum run and a high minimum
)
# Rare faults, one for each so many plants that burn fuel, so that a full fleet has all of them.
_QUIRKS = {5: "lax_parameters", 9: "no_pls", 14: "scarcity_price", 19: "lax_parameters", 23: "price_on_oil"}
_QUIRKS |= {31: "no_cost_schedule", 37: "lax_parameters", 44: "scarcity_cost"}
_QUIRK_CYCLE = 60


@dataclass(frozen=True, eq=False)
class Unit:
    name: str
    place: str
    technology: Technology
    owner: str
    parent: str | None
    pocket: int  # the part of the grid that it is in
    mw: int
    cost: float  # $/MWh at the economic minimum, at the usual fuel price
    rise: float  # how much dearer its last MW is
    points: int
    slope: bool
    conduct: str
    markup: float
    quirk: str | None
    cost_based: bool
    capacity: bool
    dual_fuel: bool
    opted_in: bool
    price_elected: bool
    hourly: bool  # it sends a curve for each hour
    featured: bool  # a dual-fuel turbine behind the tightest constraint

    @property
    def zone(self) -> Zone:
        return ZONES[self.pocket % len(ZONES)]

    @property
    def role(self) -> Role:
        return self.technology.role

    @property
    def eco_min(self) -> int:
        return round(self.mw * self.technology.minimum)

    @property
    def full_load_cost(self) -> float:
        return self.cost * (1 + self.rise / 2)


def pockets_in(size: int) -> int:
    return max(1, round(size / _POCKET_SIZE))


def invent_fleet(size: int, seed: int) -> list[Unit]:
    dice = Dice(seed, "fleet")
    owners = companies(Dice(seed, "owners"), 6 + size // _RESOURCES_PER_OWNER)
    pockets = [at for at in range(pockets_in(size)) for _ in range(ZONES[at % len(ZONES)].weight)]
    built = dict.fromkeys(TECHNOLOGIES, 0)
    fleet: list[Unit] = []
    burners = featured = 0
    for place in places(dice):
        if len(fleet) == size:
            break
        technology = min(TECHNOLOGIES, key=lambda candidate: built[candidate] / candidate.share)
        # The product of two draws gives a few large owners and many small ones.
        owner = owners[int(len(owners) * dice.between(0, 1) * dice.between(0.2, 1))]
        plant = _plant(dice, place.upper(), technology, owner, dice.pick(pockets))
        units = min(dice.whole(*technology.units), size - len(fleet), 1 + size // 30)
        if technology is TECHNOLOGIES[0] and featured <= size // 200:
            featured += 1
            units = min(units, 2)
            plant = _featured(plant)
        elif technology.burns_fuel:
            burners += 1
            plant = _with_quirk(plant, _QUIRKS.get(burners % _QUIRK_CYCLE))
        built[technology] += units
        for number in range(1, units + 1):
            cost = round(plant.cost * dice.between(0.98, 1.02), 2)
            fleet.append(replace(plant, name=_name(plant, number, units), cost=cost))
    return fleet


def _name(plant: Unit, number: int, units: int) -> str:
    tag = plant.technology.tag
    if len(tag) > 2:
        return f"{plant.place} {tag}" + (f" {number}" if units > 1 else "")
    return f"{plant.place} {tag}" + ("" if plant.role == "demand" else str(number))


def _plant(dice: Dice, place: str, technology: Technology, owner: tuple[str, str | None], pocket: int) -> Unit:
    burns, demand = technology.burns_fuel, technology.role == "demand"
    gas = technology.fuel == "gas"
    cost_based = not demand and dice.chance(0.05)
    dual_fuel = dice.chance(technology.dual_fuel)
    return Unit(
        name=place,
        place=place,
        technology=technology,
        owner=owner[0],
        parent=owner[1],
        pocket=pocket,
        mw=dice.whole(*technology.mw),
        cost=dice.between(*technology.cost),
        rise=dice.between(0.12, 0.35),
        points=dice.whole(4, 8) if technology.role == "cycling" else dice.whole(2, 4) if burns else 2,
        slope=burns and dice.chance(0.4),
        conduct=dice.pick(_CONDUCTS) if burns else "marked_up" if technology.role == "storage" else "at_cost",
        markup=dice.between(0.04, 0.3),
        quirk=None,
        cost_based=cost_based,
        capacity=dice.chance(0.97 if burns or technology.role == "baseload" else 0.55),
        dual_fuel=dual_fuel,
        opted_in=demand or dual_fuel or dice.chance(0.65 if gas else 0.2),
        price_elected=burns and not cost_based and dice.chance(0.15),
        hourly=gas and technology.kind == "generator" and dice.chance(0.52),
        featured=False,
    )


def _featured(plant: Unit) -> Unit:
    """Marked up and otherwise plain, so that a failed test puts it on its gas cost schedule."""
    return replace(
        plant,
        pocket=0,
        cost=44 + plant.cost / 8,
        conduct="marked_up",
        markup=plant.markup + 0.1,
        cost_based=False,
        capacity=True,
        dual_fuel=True,
        opted_in=True,
        price_elected=False,
        featured=True,
    )


def _with_quirk(plant: Unit, quirk: str | None) -> Unit:
    if quirk is None or (quirk == "price_on_oil" and plant.technology.fuel != "gas"):
        return plant
    return replace(plant, quirk=quirk, cost_based=False, capacity=True, dual_fuel=False, hourly=False)
