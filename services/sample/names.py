"""Invented places and companies, and PJM's real transmission zones."""

from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

from services.sample.dice import Dice

_STEMS = """Aldren Bram Brindle Burdock Campion Corrin Cress Dunlin Elwick Farrow Fennel Furze Gorse Hallow Hazel Heddle
Ister Jessam Kestrel Larch Linnet Madder Marl Medlar Merrow Nettle Orrin Osier Pember Pipit Plover Quill Rush Sallow
Sedge Sorrel Tansy Teasel Thrush Ulver Vetch Whin Wren Yarrow"""
_ENDINGS = "mere ford holt wick combe fell garth stead thorpe moor croft brook vale hurst march gate"
_FEATURES = "Creek Ridge Run Point Falls Landing Hollow Gap Bend Fork Flats Mills Neck Knob Ferry Crossing"
_OWNER_TRADES = "Power Generation Energy Electric Resources Generating"
_PARENT_TRADES = "Holdings Group Partners"


class Zone(NamedTuple):
    name: str
    weight: int  # its share of the fleet, against the others'
    premium: float  # its LMP over the system price when the system is tight


# The first is the one that even the smallest sample has, and the first few are under the weather alert.
ZONES = (
    Zone("BGE", 4, 0.22),
    Zone("PEPCO", 4, 0.17),
    Zone("DOM", 9, 0.14),
    Zone("AEP", 10, 0.0),
    Zone("COMED", 9, -0.14),
    Zone("PSEG", 6, -0.03),
    Zone("PPL", 6, -0.09),
    Zone("APS", 5, 0.03),
    Zone("ATSI", 5, 0.01),
    Zone("PECO", 5, -0.07),
    Zone("DPL", 4, 0.08),
    Zone("PENELEC", 5, -0.02),
    Zone("JCPL", 3, -0.04),
    Zone("METED", 3, -0.01),
    Zone("AECO", 3, -0.05),
    Zone("DAY", 3, 0.03),
    Zone("DEOK", 3, 0.01),
    Zone("DUQ", 3, -0.01),
    Zone("EKPC", 3, 0.0),
    Zone("RECO", 2, 0.02),
)


def places(dice: Dice) -> Iterator[str]:
    """Over 11,000 different place names, the short ones first."""
    pairs = product(_STEMS.split(), _ENDINGS.split())
    villages = dice.shuffled(stem + ending for stem, ending in pairs if stem[-1] != ending[0])
    yield from villages
    features = _FEATURES.split()
    for turn in range(len(features)):
        for at, village in enumerate(villages):
            yield f"{village} {features[(at + turn) % len(features)]}"


def companies(dice: Dice, owners: int) -> list[tuple[str, str | None]]:
    """Owners with their parents. About a third belong to a parent, in threes."""
    names, family = places(dice), count()
    found: list[tuple[str, str | None]] = []
    parent = None
    for _ in range(owners):
        held = dice.chance(0.35)
        if held and next(family) % 3 == 0:
            parent = f"{next(names)} {dice.pick(_PARENT_TRADES.split())}"
        found.append((f"{next(names)} {dice.pick(_OWNER_TRADES.split())}", parent if held else None))
    return found
