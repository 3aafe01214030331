"""An operating day as a clearing problem. Eligibility, selection, limits and capping all come from the rules."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from models.decisions import Choice
from models.errors import BadInputError
from models.facts import Load, by_resource
from models.hours import HOUR, positions, spoken_hours
from models.progress import Progress, silent
from models.schedules import schedule_name
from models.wording import first_few
from services.clearing import assumptions
from services.clearing.problem import Problem, Reservoir, Unit
from services.clearing.units import Hourly, Plant, charging_unit, unit_on
from services.clearing.waivers import reconciled
from services.rules import OperatingDay, cheapest

_NAMES_SHOWN = 5


class Posed(NamedTuple):
    """A problem, and what ties its solution back to the market. A PGLib-UC file has only the problem."""

    problem: Problem
    rules: str | None = None
    hours: range | None = None
    choices: Mapping[str, Choice] = MappingProxyType({})
    self_scheduled: Mapping[str, frozenset[int]] = MappingProxyType({})
    notes: tuple[str, ...] = ()

    def formula(self, resource: str) -> int | None:
        """The schedule that the dispatch cost formula picks (R8), whatever an engine has chosen before."""
        return cheapest(self.choices[resource].costs) if resource in self.choices else None

    def offer_name(self, resource: str, schedule: int | None) -> str | None:
        """The schedule's name, and what was done to its offer (R10)."""
        if schedule is None:
            return None
        choice = self.choices[resource]
        return schedule_name(schedule) + ", capped" * (choice.reference is not None) + ", limited" * choice.limited


def load_of(day: OperatingDay) -> tuple[range, list[Load]]:
    """The hours to study, which are those that the load table covers, and each one's row."""
    rows = {at: row for row in day.facts.load for at in positions(day.hours, row.start, row.end)}
    if not rows:
        raise BadInputError(
            f"There is no load for {day.day}. The clearing study needs a load table, with the columns from, to and mw, "
            "or Data Miner's hrl_load_metered or hrl_dmd_bids."
        )
    covered = range(min(rows), max(rows) + 1)
    if missing := [day.hours[at] for at in covered if at not in rows]:
        raise BadInputError(f"The load table for {day.day} leaves out {spoken_hours(missing)}.")
    return day.hours[covered.start : covered.stop], [rows[at] for at in covered]


def _self_scheduled(day: OperatingDay, hours: range) -> dict[str, frozenset[int]]:
    own = by_resource(row for row in day.facts.commitments if row.kind == "DA" and row.self_scheduled)
    return {
        name: frozenset(at for row in rows for at in positions(hours, row.start, row.end)) for name, rows in own.items()
    }


def _plants(day: OperatingDay, hours: range, self_scheduled: dict[str, frozenset[int]]) -> dict[str, Plant]:
    facts = day.facts
    configurations, transitions = by_resource(facts.configurations), by_resource(facts.transitions)
    ramps = by_resource(facts.ramp_rates)
    states = {row.resource: row for row in facts.initial_state if row.day == day.day}
    always = {name for name, state in states.items() if state.must_run}
    return {
        name: Plant(
            resource=resource,
            starts_offline={row.configuration: row.starts_offline for row in configurations[name]},
            transitions=transitions[name],
            ramp_rates={row.mw: row.ramp_rate for row in ramps[name] if row.ramp_rate > 0 and row.mw > 0},
            state=states.get(name),
            seems_online=any(
                spell.start < hours.start <= spell.end or (spell.kind == "day_ahead" and spell.start == hours.start)
                for spell in day.spells(name)
            ),
            must_run=frozenset(range(len(hours))) if name in always else self_scheduled.get(name, frozenset()),
            notice=(hours.start - day.windows.results) / HOUR,
        )
        for name, resource in day.resources.items()
    }


def _offers(day: OperatingDay, hours: range, choice: Choice) -> dict[str, Hourly]:
    """The choice's offers at the close, by configuration."""
    close = day.windows.close
    offers = day.offers(choice.resource, close)
    others = [name for name in offers.layers if name and name != offers.configuration]
    return {
        name: [day.offer_under(choice, hour, close, name) for hour in hours] for name in (offers.configuration, *others)
    }


def _charging_mw(day: OperatingDay, hours: range, discharging: Unit, schedule: int) -> list[float]:
    """The rules drop the charging side (R4), so it is read as sent. Without one, storage charges as it discharges."""
    layers = day.offers(discharging.resource, day.windows.close).sent(schedule)
    most = []
    for hour, band in zip(hours, discharging.modes[0].bands, strict=True):
        sent = layers.offers[day.hours.index(hour)] if layers else None
        lowest = [mw for mw in (sent.eco_min, *(sent.mw or ())[:1]) if mw is not None and mw < 0] if sent else []
        most.append(0.0 if band is None else -lowest[0] if lowest else band.high)
    return most


def _reservoir(plant: Plant, units: list[Unit]) -> Reservoir:
    resource = plant.resource
    mw = max((band.high for unit in units for mode in unit.modes for band in mode.bands if band), default=0.0)
    capacity = assumptions.STORAGE_HOURS * mw if resource.storage_mwh is None else resource.storage_mwh
    stored = plant.state.stored_mwh if plant.state else None
    initial = assumptions.STORAGE_START_SHARE * capacity if stored is None else min(max(stored, 0.0), capacity)
    efficiency = resource.efficiency or assumptions.STORAGE_EFFICIENCY
    return Reservoir(resource=resource.resource, capacity=capacity, initial=initial, efficiency=efficiency)


def _naming(names: list[str], sentence: str) -> list[str]:
    names = list(dict.fromkeys(names))
    return [f"{sentence}: {first_few(names, _NAMES_SHOWN)}."] if names else []


def pose(day: OperatingDay, progress: Progress = silent) -> Posed:
    """Where the engine chooses (R11), every eligible schedule enters; elsewhere only the selected one."""
    hours, load = load_of(day)
    self_scheduled = _self_scheduled(day, hours)
    plants = _plants(day, hours, self_scheduled)
    units: list[Unit] = []
    reservoirs, choices, waived, stateless = [], {}, [], []
    for done, (name, plant) in enumerate(plants.items()):
        progress(done / len(plants), "Reading the offers")
        choice = day.selection(name)
        if choice is None:
            continue
        choices[name] = choice
        stores, own = plant.resource.kind == "storage", []
        for schedule in choice.eligible if day.rules.engine_chooses else [choice.schedule]:
            unit = unit_on(plant, schedule, _offers(day, hours, choice._replace(schedule=schedule)))
            if unit is None:
                continue
            # Storage is left to its energy: it cannot be made to discharge what it does not hold.
            unit, gave_way = reconciled(unit, frozenset() if stores else plant.must_run)
            waived += [name] * gave_way
            own += [unit, charging_unit(unit, _charging_mw(day, hours, unit, schedule))] if stores else [unit]
        units += own
        if own and stores:
            reservoirs.append(_reservoir(plant, own))
        if own and plant.state is None:
            stateless.append(name)
    if not units:
        raise BadInputError(f"No resource has a usable offer for {day.day} at the day-ahead close.")

    notes = [f"Only {spoken_hours(hours)} have a load, so only they were studied."] if hours != day.hours else []
    notes += _naming(stateless, "With no initial state, online if committed at the start of the day and otherwise cold")
    notes += _naming(waived, "Must-run hours or an initial state overruled a parameter")
    problem = Problem(
        load=tuple(row.mw for row in load),
        reserve=tuple(max(row.reserve_mw or 0.0, 0.0) for row in load),
        units=tuple(units),
        unserved_price=assumptions.UNSERVED_PRICE,
        reserve_price=assumptions.RESERVE_SHORTAGE_PRICE,
        reservoirs=tuple(reservoirs),
    )
    return Posed(
        problem=problem,
        rules=day.rules.name,
        hours=hours,
        choices=choices,
        self_scheduled=self_scheduled,
        notes=tuple(notes),
    )
