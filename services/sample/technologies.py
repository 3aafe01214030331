"""What each kind of plant is like. The figures are round, typical ones, and describe no real plant."""

from typing import Literal, NamedTuple

from models.facts import ResourceKind

Role = Literal["baseload", "cycling", "peaking", "weather", "storage", "demand"]


class Technology(NamedTuple):
    title: str
    tag: str  # in a resource's name, before the unit's number
    share: float  # of the fleet's resources
    fuel: str | None
    role: Role
    mw: tuple[int, int]
    cost: tuple[float, float]  # $/MWh at the economic minimum
    minimum: float = 0.0  # the economic minimum, as a share of the maximum
    units: tuple[int, int] = (1, 1)  # at one plant
    start_cost: float = 0.0  # $/MW, cold
    run_hours: int = 1
    down_hours: int = 1
    lead_hours: float = 0.0  # for each of notification and start
    ramp: float = 0.2  # of its size, per minute
    dual_fuel: float = 0.0  # the share of plants that can burn oil too
    kind: ResourceKind = "generator"

    @property
    def burns_fuel(self) -> bool:
        return self.start_cost > 0


# A small sample takes them in this order.
# fmt: off
TECHNOLOGIES = (
    Technology("Frame combustion turbine", "CT", 0.20, "gas", "peaking", (60, 170), (38, 78),
               0.60, (2, 4), 55, 2, 1, 0.25, 0.08, 0.45),
    Technology("Combined cycle", "CC", 0.07, "gas", "cycling", (320, 760), (19, 33),
               0.50, (1, 2), 45, 4, 3, 1.5, 0.025, kind="combined_cycle"),
    Technology("Coal steam", "", 0.05, "coal", "cycling", (180, 720), (21, 39),
               0.40, (1, 3), 110, 15, 8, 5.0, 0.012),
    Technology("Battery", "BESS", 0.04, None, "storage", (10, 100), (52, 85), ramp=1.0, kind="storage"),
    Technology("Solar with battery", "HYBRID", 0.02, "solar", "weather", (30, 150), (0, 6), kind="hybrid"),
    Technology("Demand response", "DR", 0.06, None, "demand", (2, 40), (140, 850),
               run_hours=2, down_hours=2, lead_hours=0.5, kind="demand_response"),
    Technology("Wind", "WIND", 0.08, "wind", "weather", (40, 240), (-24, 0), units=(1, 2)),
    Technology("Aeroderivative turbine", "GT", 0.11, "gas", "peaking", (28, 60), (35, 70),
               0.50, (2, 4), 25, 1, 1, 0.1, 0.2, 0.35),
    Technology("Nuclear", "", 0.02, "nuclear", "baseload", (860, 1240), (5, 9), 0.95, (1, 2), 0, 24, 48, 24.0, 0.003),
    Technology("Solar", "SOLAR", 0.125, "solar", "weather", (8, 140), (-4, 0)),
    Technology("Oil combustion turbine", "CT", 0.06, "oil", "peaking", (14, 55), (190, 290),
               0.70, (2, 4), 30, 1, 1, 0.1, 0.15),
    Technology("Gas steam", "", 0.03, "gas", "cycling", (90, 420), (36, 58),
               0.30, (1, 2), 80, 8, 6, 3.0, 0.015, 0.4),
    Technology("Hydro", "HYDRO", 0.05, "water", "baseload", (6, 90), (2, 12), 0.2, (1, 3)),
    Technology("Reciprocating engine", "IC", 0.08, "gas", "peaking", (4, 19), (34, 82),
               0.40, (1, 4), 8, 1, 1, 0.1, 0.3, 0.15),
    Technology("Pumped storage", "PS", 0.005, "water", "storage", (180, 420), (44, 62), units=(2, 3), kind="storage"),
)
# fmt: on

OIL_OVER_GAS = 3.4

# A combined cycle's configurations: name, size against the resource's, cost against the resource's, starts offline.
CONFIGURATIONS = (("1x1", 0.5, 1.05, True), ("2x1", 1.0, 1.0, True), ("2x1 fired", 1.1, 1.12, False))
