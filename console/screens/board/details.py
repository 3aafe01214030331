"""What the Resource panel says about one resource in one hour."""

from itertools import groupby
from typing import Any, NamedTuple

from console.state.board_lines import status_of
from console.widgets.curves import Curve
from console.widgets.theme import State
from models.decisions import Choice, DispatchCost, Judgement
from models.facts import Election, OfferRow
from models.hours import Instant, positions, spoken, spoken_hours
from models.offers import FIELD_TITLES, UsableOffer
from models.schedules import COST, PLS, PRICE, schedule_name
from models.table import Column, Table
from services.rules import (
    CEILINGS,
    FLOORS,
    OperatingDay,
    Verdict,
    breaches,
    changes_of,
    deciding_verdict,
    offer_flags,
    why_choice,
    why_judgement,
    why_status,
)

_HEADLINES = {"capped": "CAPPED", "escaped": "FAILED, ON PRICE", "alarm": "NO USABLE OFFER"}
_UNITS = dict.fromkeys((*CEILINGS, "max_run_time"), "h") | {"eco_min": "MW", "eco_max": "MW"}
_UNITS |= dict.fromkeys(("no_load",), "$/h") | dict.fromkeys(("start_cold", "start_hot", "shutdown_cost"), "$")
_UNITS["start_intermediate"] = "$"
_AMOUNTS = ("eco_min", "eco_max", "no_load", "start_hot", "start_intermediate", "start_cold", "shutdown_cost")
_COST_COLUMNS = (
    Column("term", "Term"),
    Column("hours", "Hours", "number"),
    Column("mw", "MW", "number"),
    Column("price", "$/MWh", "number"),
    Column("no_load", "No-load", "number"),
    Column("amount", "Cost", "money"),
    Column("state", "State"),
)


class Details(NamedTuple):
    name: str
    hour: Instant
    about: str
    headline: str
    state: State
    why: str
    verdict: Verdict | None
    request: Judgement | None
    flags: list[str]
    curves: list[Curve]
    limits: tuple[float | None, float | None]
    parameters: Table
    costs: Table
    costed: str
    history: list[str]


def details_of(view: OperatingDay, name: str, hour: Instant, waiting: list[Judgement]) -> Details:
    status = view.status(name, hour)
    choice = status.choice if status else view.selection(name)
    in_force = view.offer_under(choice, hour) if choice else None
    state: State = status_of(status) if status else status_of(choice) if choice else "normal"
    on = f"On {schedule_name(choice.schedule)}" if choice else "No offer"
    if status:
        headline, why = _HEADLINES.get(state, on), why_status(view, status)
    elif choice:
        headline, state = "Not committed", "muted"
        why = f"It is not committed in this hour, so this is its day-ahead choice. {why_choice(view, choice)}"
    else:
        headline, state, why = on, "muted", "It is not committed, and had no usable schedule at the day-ahead close."
    test = view.basis("RT", hour) if status and status.step == "passed" else choice.test if choice else None
    position = view.hours.index(hour)
    requests = [each for each in waiting if each.row.resource == name]
    return Details(
        name=name,
        hour=hour,
        about=_about(view, name, hour),
        headline=headline,
        state=state,
        why=why,
        verdict=deciding_verdict(view, name, test) if test else None,
        request=next((each for each in requests if _covers(view, each, position)), requests[0] if requests else None),
        flags=[flag for flag in offer_flags(view, name, hour, choice) if flag not in why],
        curves=_curves(view, name, position, choice, in_force),
        limits=(in_force.eco_min, in_force.eco_max) if in_force else (None, None),
        parameters=_parameters(view, name, hour, in_force),
        costs=_costs(choice),
        costed=f"On the offers of {spoken(choice.at)}" if choice else "",
        history=_history(view, name, position),
    )


def _about(view: OperatingDay, name: str, hour: Instant) -> str:
    resource = view.resources[name]
    if resource.masked:
        return f"{name} is Data Miner's code for it. No owner, zone or cost schedule is published."
    supplier = view.supplier(name)
    parts = (
        resource.owner and resource.owner + (f" ({supplier})" if supplier != resource.owner else ""),
        resource.zone,
        resource.technology or resource.kind.replace("_", " "),
        "cost-based" if resource.offer_basis == "cost" else None,
        "dual fuel" if resource.dual_fuel else None,
        None if resource.capacity_resource else "energy only",
        "opted in" if view.opted_in(name) else "opted out",
        "locked by its commitment" if hour in view.locks(name) else None,
    )
    return " · ".join(filter(None, parts))


def _curves(view: OperatingDay, name: str, at: int, choice: Choice | None, in_force: UsableOffer | None) -> list[Curve]:
    offers, curves = view.offers(name), []
    costs = [schedule for schedule in offers.schedules if schedule in COST]
    for schedule in sorted(offers.schedules, key=lambda each: (each in COST, each == PLS, each)):
        usable = offers.read(schedule, at)
        if offer := usable or offers.as_sent(schedule, at):
            stressed = bool(usable and choice and choice.schedule == schedule and choice.reference is None)
            fuel = f" {offer.fuel}" if offer.fuel and schedule in COST else ""
            title = f"{schedule_name(schedule)}{fuel}{'' if usable else ' (not usable)'}"
            colour = 2 + costs.index(schedule) if schedule in COST else int(schedule == PLS)
            curves.append(Curve.of(title, offer, stressed)._replace(colour=colour))
    if choice and in_force and choice.reference is not None:
        curves.append(Curve.of("capped offer", in_force, True)._replace(colour=5))
    return curves


def _parameters(view: OperatingDay, name: str, hour: Instant, in_force: UsableOffer | None) -> Table:
    """The price offer as it was sent. A resource without one shows the schedule that stands in for it."""
    offers, at, limits = view.offers(name), view.hours.index(hour), view.limits(name, hour)
    sent = ((each, offers.as_sent(each, at)) for each in (PRICE, PLS, *offers.schedules))
    schedule, offer = next(((each, offer) for each, offer in sent if offer), (PRICE, None))
    breached = {breach.parameter for breach in breaches(offer, limits)} if offer else set()
    rows = []
    for field in (*CEILINGS, *FLOORS, *_AMOUNTS):
        values = [getattr(source, field, None) for source in (offer, limits, in_force)]
        if any(values) or (field in ("eco_min", "eco_max") and offer):
            title = FIELD_TITLES[field].replace("minimum ", "min ").replace("maximum ", "max ").capitalize()
            title += f" ({_UNITS[field]})" if field in _UNITS else ""
            rounded = [None if value is None else round(value, 2) for value in values]
            rows.append((title, *rounded, "!" if field in breached else ""))
    offered = schedule_name(schedule)
    columns = [Column("parameter", "Parameter"), Column("offered", offered[0].upper() + offered[1:], "number")]
    columns += [Column("limit", "Limit", "number"), Column("in_force", "In force", "number"), Column("breach", "")]
    return Table(columns, rows)


def _terms(cost: DispatchCost, state: State, remark: str) -> list[tuple[Any, ...]]:
    title = f"{schedule_name(cost.schedule)}{remark}"
    rows: list[tuple[Any, ...]] = [(title, cost.run_hours, None, None, None, cost.total, state)]
    if cost.start_up:
        rows.append(("  start-up", None, None, None, None, cost.start_up, ""))
    for (mw, price, energy, no_load), alike in groupby(sorted(cost.hours), key=lambda term: term[2:]):
        terms = list(alike)
        weight = sum(term.weight for term in terms)
        numbers = (round(value, 2) for value in (weight, mw, price, no_load))
        rows.append((f"  {spoken_hours([term.hour for term in terms])}", *numbers, weight * (energy + no_load), ""))
    return rows


def _costs(choice: Choice | None) -> Table:
    rows = []
    if choice:
        chosen = (choice.schedule, choice.reference)
        for cost in sorted(
            choice.costs + choice.other_costs, key=lambda cost: (cost.schedule not in chosen, cost.total)
        ):
            remark = " ✓" if cost.schedule == choice.schedule else " (cap)" if cost.schedule in chosen else ""
            rows += _terms(cost, "normal", remark)
    return Table(_COST_COLUMNS, rows)


def _covers(view: OperatingDay, judgement: Judgement, at: int) -> bool:
    row = judgement.row
    if isinstance(row, Election):
        return row.election == "switch_to_cost" and row.effective <= view.hours[at]
    if not isinstance(row, OfferRow):
        return False
    return row.start is None or row.end is None or at in positions(view.hours, row.start, row.end)


def _history(view: OperatingDay, name: str, at: int) -> list[str]:
    """The newest first."""
    judged = [each for each in view.judgements(name) if _covers(view, each, at)][::-1]
    entries = []
    for each in judged:
        when = "Before the close" if each.row.submitted_at is None else spoken(each.row.submitted_at)
        plain = each.outcome == "accepted" or not isinstance(each.row, OfferRow)
        schedule = "" if plain else f", {schedule_name(getattr(each.row, 'schedule', PRICE))}"
        entries.append(" ".join((f"{when}{schedule}: {why_judgement(each)}", *changes_of(each))))
    return entries
