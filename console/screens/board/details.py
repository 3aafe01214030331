"""What the Resource panel says about one resource in one hour."""

from typing import NamedTuple

from console.screens.board.history import covers, judged_for
from console.state.board_lines import status_of
from console.widgets.curves import Curve
from console.widgets.parameters import Parameters, in_reading_order, parameters_of
from console.widgets.theme import State
from models.decisions import Choice, Judgement, Scheduled
from models.hours import Instant
from models.offers import UsableOffer
from models.schedules import COST, schedule_name
from services.rules import (
    OperatingDay,
    Reason,
    Verdict,
    explain_choice,
    explain_status,
    offer_flags,
    why_choice,
    why_status,
)

_HEADLINES = {"capped": "CAPPED", "escaped": "FAILED, ON PRICE", "alarm": "NO USABLE OFFER"}


class Details(NamedTuple):
    name: str
    hour: Instant
    about: str
    headline: str
    state: State
    reason: Reason
    why: str  # the reason in full
    choice: Choice | None
    verdict: Verdict | None
    request: Judgement | None
    flags: list[str]
    configurations: list[str]  # of a combined cycle, the starting one first
    configuration: str | None  # the one that the curves, the parameters and the history are of
    curves: list[Curve]
    limits: tuple[float | None, float | None]
    parameters: Parameters
    history: list[Judgement]


def verdict_behind(view: OperatingDay, name: str, hour: Instant) -> Verdict | None:
    """The test that put a resource on its schedule in an hour, or that left it there."""
    status = view.status(name, hour)
    choice = status.choice if status else view.selection(name)
    test = view.basis("RT", hour) if status and status.step == "passed" else choice.test if choice else None
    return view.deciding_verdict(name, test) if test else None


def details_of(
    view: OperatingDay, name: str, hour: Instant, waiting: list[Judgement], configuration: str | None = None
) -> Details:
    status, offers = view.status(name, hour), view.offers(name)
    configurations = sorted(filter(None, offers.layers), key=lambda each: each != offers.configuration)
    configuration = configuration if configuration in configurations else offers.configuration or None
    choice = status.choice if status else view.selection(name)
    in_force = view.offer_under(choice, hour, configuration=configuration) if choice else None
    scheduled = Scheduled(schedule=choice.schedule, offer=in_force) if choice and in_force else None
    state: State = status_of(status) if status else "muted"
    on = f"On {schedule_name(choice.schedule)}" if choice else "No offer"
    if status:
        headline, why = _HEADLINES.get(state, on), why_status(view, status)
        reason = explain_status(view, status)
    elif choice:
        headline, reason = "Not committed", explain_choice(view, choice)
        why = f"It is not committed in this hour, so this is its day-ahead choice. {why_choice(view, choice)}"
    else:
        headline, why = on, "It is not committed, and had no usable schedule at the day-ahead close."
        reason = Reason(cause=why, margin="", ends="")
    position = view.hours.index(hour)
    requests = [each for each in waiting if each.row.resource == name]
    return Details(
        name=name,
        hour=hour,
        about=_about(view, name, hour, in_force.fuel if status and in_force else None),
        headline=headline,
        state=state,
        reason=reason,
        why=why,
        choice=choice,
        verdict=verdict_behind(view, name, hour),
        request=next((each for each in requests if covers(view, each, position)), requests[0] if requests else None),
        flags=[flag for flag in offer_flags(view, name, hour, choice) if flag not in why],
        configurations=configurations,
        configuration=configuration,
        curves=_curves(view, name, position, configuration, choice, in_force),
        limits=(in_force.eco_min, in_force.eco_max) if in_force else (None, None),
        parameters=parameters_of(view, name, hour, configuration, scheduled),
        history=judged_for(view, name, position, configuration),
    )


def _about(view: OperatingDay, name: str, hour: Instant, burning: str | None) -> str:
    resource = view.resources[name]
    if resource.masked:
        return f"{name} is Data Miner's code for it. No owner, zone or cost schedule is published."
    supplier = view.supplier(name)
    parts = (
        resource.owner and resource.owner + (f" ({supplier})" if supplier != resource.owner else ""),
        resource.zone,
        resource.technology or resource.kind.replace("_", " "),
        "cost-based" if resource.offer_basis == "cost" else None,
        (f"dual fuel, on {burning}" if burning else "dual fuel") if resource.dual_fuel else None,
        None if resource.capacity_resource else "energy only",
        "opted in" if view.opted_in(name) else "opted out",
        "locked by its commitment" if hour in view.locks(name) else None,
    )
    return " · ".join(filter(None, parts))


def _curves(
    view: OperatingDay,
    name: str,
    position: int,
    configuration: str | None,
    choice: Choice | None,
    in_force: UsableOffer | None,
) -> list[Curve]:
    offers, curves = view.offers(name), []
    for schedule in in_reading_order(offers.layers.get(configuration or "", ())):
        usable = offers.read(schedule, position, configuration)
        if offer := usable or offers.as_sent(schedule, position, configuration):
            stressed = bool(usable and choice and choice.schedule == schedule and choice.reference is None)
            fuel = f" {offer.fuel}" if offer.fuel and schedule in COST else ""
            title = f"{schedule_name(schedule)}{fuel}{'' if usable else ' (not usable)'}"
            curves.append(Curve.of(title, offer, stressed, schedule))
    if choice and in_force and choice.reference is not None:
        curves.append(Curve.of("capped offer", in_force, True, choice.schedule))
    return curves
