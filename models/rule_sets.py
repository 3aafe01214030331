"""Rule sets (R7). Each is one file in resources/rule_sets."""

import tomllib
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any, Literal, Self, get_args

from models.errors import BadInputError
from resources import FOLDER

DEFAULT_RULES = "package-b"
_SITUATIONS = ("passes", "fails", "emergency_passes", "emergency_fails")
ScheduleKind = Literal["price", "pls", "cost"]


@dataclass(frozen=True)
class RuleSet:
    name: str
    title: str
    summary: str
    order: int
    eligible: dict[str, list[ScheduleKind]]
    """For each situation, the kinds of schedule that may be chosen."""
    engine_chooses: bool = False
    """Day-ahead, the clearing engine's choice stands over the formula's (R11)."""
    mitigates_price_offer: bool = False
    """A failure caps the price offer itself, and a failure or an emergency limits it (R10)."""
    costs_by_area: bool = False
    """Cost schedules are compared on one hour's area under the curve (R10)."""

    def __post_init__(self) -> None:
        for situation in _SITUATIONS:
            kinds = self.eligible.get(situation)
            if not kinds or not set(kinds).issubset(get_args(ScheduleKind)):
                raise BadInputError(f"Rule set {self.name}: eligible.{situation} must list some of price, pls, cost.")

    def eligible_kinds(self, failed: bool, emergency: bool) -> list[ScheduleKind]:
        """R7's table."""
        result = "fails" if failed else "passes"
        return self.eligible[f"emergency_{result}" if emergency else result]

    def to_json(self) -> dict[str, Any]:
        """For keeping with a run."""
        return asdict(self)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        return cls(**values)


@cache
def rule_sets() -> dict[str, RuleSet]:
    """Every rule set by name, in the order in which screens list them."""
    found = [
        RuleSet(name=path.stem, **tomllib.loads(path.read_text(encoding="utf-8")))
        for path in (FOLDER / "rule_sets").glob("*.toml")
    ]
    return {rules.name: rules for rules in sorted(found, key=lambda rules: rules.order)}


def rule_set(name: str = DEFAULT_RULES) -> RuleSet:
    if name not in rule_sets():
        raise BadInputError(f"There is no rule set {name!r}. Choose from {', '.join(rule_sets())}.")
    return rule_sets()[name]
