"""Zones and regions: what an alert's area covers (R7). The names are in resources/zones.toml."""

import tomllib
from functools import lru_cache

from resources import FOLDER

WHOLE_MARKET = "RTO"

_FILE = tomllib.loads((FOLDER / "zones.toml").read_text(encoding="utf-8"))
_SPELLINGS: dict[str, str] = _FILE["spellings"]

REGIONS: dict[str, list[str]] = _FILE["regions"]
AREA_NAMES = (WHOLE_MARKET, *REGIONS, *(zone for zones in REGIONS.values() for zone in zones), *_SPELLINGS)


def spelt_one_way(name: str) -> str:
    return _SPELLINGS.get(name.upper(), name.upper())


def is_known_area(name: str) -> bool:
    """Whether it is the whole market, or one of PJM's regions or zones. A fleet may have zones of its own besides."""
    return name.upper() in AREA_NAMES


@lru_cache(maxsize=4096)
def covers(area: str, zone: str | None) -> bool:
    """Whether an area is the whole market, the zone's region or the zone itself, in any spelling or letter case."""
    area, zone = spelt_one_way(area), spelt_one_way(zone or "")
    return area in (WHOLE_MARKET, zone) or zone in REGIONS.get(area, ())
