"""The dated numbers of the market rules, read from resources/settings.toml."""

import tomllib
from dataclasses import asdict, dataclass
from datetime import date, time, timedelta
from functools import cache, lru_cache
from typing import Any, NamedTuple, Self

from models.hours import Instant, wall_clock
from resources import FOLDER


class Windows(NamedTuple):
    """An operating day's deadlines, all on the day before (R15)."""

    close: Instant
    results: Instant
    rebid_close: Instant
    intraday_open: Instant


@dataclass(frozen=True)
class Settings:
    max_curve_points: int
    offer_cap: float
    price_setting_cap: float
    shortest_run_hours: float
    dfax_threshold: float
    relevant_market_margin: float
    pivotal_suppliers: int
    failing_score: float
    publish_minutes: int
    self_scheduled_protected_hours: int
    start_test_minutes: int
    open_commitment_hours: int
    day_ahead_close: time
    day_ahead_results: time
    rebid_close: time
    intraday_open: time
    deadline_minutes: int
    startup_election_months: tuple[int, ...]
    election_due_day: int
    flexible_lead_hours: float
    flexible_run_hours: float
    temporary_exception_days: int
    period_exception_days: int

    def windows(self, day: date) -> Windows:
        times = (self.day_ahead_close, self.day_ahead_results, self.rebid_close, self.intraday_open)
        return Windows(*(wall_clock(day - timedelta(days=1), at) for at in times))

    def to_json(self) -> dict[str, Any]:
        """For keeping with a run."""
        return {name: value.isoformat() if isinstance(value, time) else value for name, value in asdict(self).items()}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        def typed(value: Any) -> Any:
            if isinstance(value, str):
                return time.fromisoformat(value)
            return tuple(value) if isinstance(value, list) else value

        # A run kept by an earlier release lacks the settings added since. They take their first values.
        first = min(settings_file()["period"], key=lambda period: period["from"])
        return cls(**{name: typed(value) for name, value in (first | values).items() if name != "from"})


@cache
def settings_file() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "settings.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=256)
def settings_on(day: date) -> Settings:
    first, *later = sorted(settings_file()["period"], key=lambda period: period["from"])
    values = dict(first)
    for period in later:
        if period["from"] <= day:
            values.update(period)
    return Settings.from_json(values)
