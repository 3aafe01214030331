"""Every table of a case, declared once: for reading, for writing and for the template.

What a blank cell means is the default of the record's field.
"""

from typing import Any, get_args

from models import facts
from services.intake import bounds
from services.intake.layouts.columns import Column, Layout

CURVE_POINTS = 20


def _number(name: str, unit: str, help: str, required: bool = False, **limits: Any) -> Column:
    return Column(name, "number", help, required=required, unit=unit, **limits)


def _keyword(name: str, words: str, help: str, required: bool = False) -> Column:
    return Column(name, "keyword", help, required=required, words=tuple(words.split()))


def _span(what: str, required: bool = True) -> tuple[Column, Column]:
    return (
        Column("from", "time", f"When {what} begins.", required=required),
        Column("to", "time", f"When {what} ends. The hour that begins then is not included.", required=required),
    )


def _parameters(**limits: Any) -> tuple[Column, ...]:
    return (
        _number("min_down_time", "h", "The shortest time offline between runs.", **limits),
        _number("min_run_time", "h", "The shortest run.", **limits),
        _number("max_run_time", "h", "The longest run.", **limits),
        _number("notification_time", "h", "The notice needed before a start begins.", **limits),
        _number("start_time", "h", "The time that a start takes.", **limits),
        _number("max_daily_starts", "", "The most starts in a day.", **limits),
        _number("max_weekly_starts", "", "The most starts in a week.", **limits),
    )


_RESOURCE = Column("resource", "name", "The resource's name, as in the resources table.", required=True)
_REF = Column("ref", "name", "The sender's own label for the row, unique within a case.")
_DAY = Column("day", "day", "The operating day.", required=True)
_MARKET = _keyword("market", "DA RT", "Day-ahead or real-time.", required=True)
_OTHER_MARKET = _keyword("market", "regulation capacity", "The market.", required=True)
_CONSTRAINT = Column("constraint", "name", "The transmission constraint's name.", required=True)
_SUBMITTED = Column("submitted_at", "time", "When it was sent.", required=True)
_DATING = (
    Column("effective", "day", "The day from which the row changes what is on record. Earlier days stay as they were."),
    Column("changes", "text", "The columns that a row with an effective day changes. Blank: all that the file has."),
)

_RESOURCES = (
    _RESOURCE._replace(help="The name by which every other table knows the resource."),
    Column("owner", "name", "Who offers it. Blank: the resource is its own owner."),
    Column("parent", "name", "The owner's parent company, which is the supplier in the TPS test."),
    Column("zone", "name", "Its transmission zone, for alerts and emergencies."),
    _keyword("kind", "generator combined_cycle storage hybrid demand_response", "What sort of resource it is."),
    _keyword("offer_basis", "price cost", "A cost-based resource has cost schedules only."),
    Column("capacity_resource", "flag", "No for an energy-only resource."),
    Column("dual_fuel", "flag", "Whether it can switch fuels."),
    Column("opted_in", "flag", "Whether it may update offers intraday, before any election."),
    _keyword("startup_election", "cost price", "The basis of its start and no-load costs."),
    _number("ramp_rate", "MW/min", "How fast its output can move.", low=0),
    Column("technology", "name", "A label such as combustion turbine."),
    Column("pnode", "name", "The id or name of its pricing node, which matches it to prices.", serial=True),
    _number("storage_mwh", "MWh", "The energy that a storage resource holds when full.", low=0),
    _number("efficiency", "share", "Of a round trip through storage, from 0 to 1.", low=0, high=1),
    Column("fuel_cost_policy", "name", "Its approved fuel cost policy, which elections are set against."),
    Column("allows_opt_out", "flag", "Whether that policy allows opting out of intraday offers. Blank: not recorded."),
    Column("retired", "flag", "Yes if it is out of service from the effective day."),
    *_DATING,
)
_CONFIGURATIONS = (
    _RESOURCE,
    Column("configuration", "name", "The configuration's name, such as 2x1.", required=True),
    _number("mw", "MW", "Its size.", required=True, low=0),
    Column("starts_offline", "flag", "Whether the plant can start straight into it.", required=True),
)
_LIMITS = (
    _RESOURCE,
    *_span("an exception", required=False),
    *_parameters(low=0),
    _number("turn_down_ratio", "", "The lowest allowed eco_max divided by eco_min.", low=0),
    _keyword("exception", "temporary period persistent", "Its kind. Only a persistent one may leave to blank."),
    Column("reason", "text", "Why the exception was granted."),
    *_DATING,
)
_OFFERS = (
    _REF,
    Column("submitted_at", "time", "When it was sent. Blank: before the day-ahead close."),
    _DAY,
    _RESOURCE,
    Column(
        "schedule", "whole", "1 to 12 for cost, 79 for the parameter-limited schedule, 99 for price.", required=True
    ),
    Column("configuration", "name", "The combined cycle configuration or storage mode that it is for."),
    *_span("an hourly row", required=False),
    Column("available", "flag", "Whether the schedule may be used."),
    Column("fuel", "name", "The schedule's fuel."),
    Column("slope", "flag", "Yes if the price is linear between points, no if it goes in steps."),
    _number("no_load", "$/h", "The no-load cost."),
    _number("start_hot", "$", "The cost of a hot start."),
    _number("start_intermediate", "$", "The cost of an intermediate start."),
    _number("start_cold", "$", "The cost of a cold start."),
    _number("shutdown_cost", "$", "Demand response's cost of one reduction."),
    _number("eco_min", "MW", "The economic minimum."),
    _number("eco_max", "MW", "The economic maximum."),
    *_parameters(),
    *(
        column
        for point in range(1, CURVE_POINTS + 1)
        for column in (
            _number(f"mw{point}", "MW", f"The output at point {point} of the curve."),
            _number(f"price{point}", "$/MWh", f"The price at point {point} of the curve."),
        )
    ),
)
_COMMITMENTS = (
    Column("decided_at", "time", "When it was decided. Blank: at day-ahead results, or at from in real time."),
    _RESOURCE,
    _keyword("kind", "DA RT release", "A day-ahead or real-time commitment, or the end of one.", required=True),
    Column("from", "time", "When the commitment begins, or the release takes effect.", required=True),
    Column("to", "time", "When the commitment ends. Blank: a release, or a real-time row that lasts until one."),
    Column("self_scheduled", "flag", "Yes if the owner, not PJM, chose to run it."),
    Column("standby", "flag", "Yes for a combustion turbine committed day-ahead but not expected to run."),
    _keyword("start_state", "cold intermediate hot", "Which start cost applies."),
    Column("schedule", "whole", "The schedule that the clearing engine chose, under status-quo.", low=1),
    _keyword("purpose", "economic reliability", "Whether a real-time commitment is for reliability (R14)."),
)
_CONDITIONS = (
    Column("declared_at", "time", "When it was declared.", required=True),
    _keyword("kind", " ".join(get_args(facts.AlertKind)), "Which one.", required=True),
    Column("zone", "name", "The zone that it covers, or RTO for all of them.", required=True, words=("RTO",)),
    *_span("it"),
)
_CONSTRAINTS = (
    _CONSTRAINT,
    _MARKET,
    *_span("the need for relief"),
    _number("relief_mw", "MW", "The relief needed.", required=True, low=0),
    _number("system_price", "$/MWh", "The system energy price.", required=True),
    _number("lead_time", "h", "In real time, how soon the relief must come.", low=0),
)
_DFAX = (
    _CONSTRAINT,
    _RESOURCE,
    _number(
        "dfax", "share", "From -1 to 1. Negative: more output relieves the constraint.", required=True, low=-1, high=1
    ),
)
_DISPATCH = (_MARKET, _RESOURCE, *_span("the base point"), _number("mw", "MW", "Output before relief.", required=True))
_RESULTS = (
    _MARKET,
    _RESOURCE,
    *_span("the result"),
    _keyword("result", "pass fail", "The test's result.", required=True),
)
_ELECTIONS = (
    _REF,
    _SUBMITTED,
    _RESOURCE,
    _keyword("election", "opt_in opt_out switch_to_cost", "What is elected.", required=True),
    Column(
        "effective", "time", "The day on which it takes effect; for a switch to cost, the first hour.", required=True
    ),
    Column("fuel_cost_policy", "name", "The approved fuel cost policy, which opting in needs."),
    Column("operator", "name", "Who entered it. With a reason, this makes it a manual override."),
    Column("reason", "text", "Why it is overridden."),
)
_APPROVALS = (
    Column("decided_at", "time", "When it was decided.", required=True),
    Column("ref", "name", "The ref of the offers row that asked for the fuel switch.", required=True),
    _keyword("decision", "approve deny", "The decision.", required=True),
    Column("operator", "name", "Who decided.", required=True),
    Column("reason", "text", "Why.", required=True),
    Column("use_schedule", "whole", "Another cost schedule to make available for the same hours.", low=1),
)
_ANCILLARY = (
    _REF,
    _SUBMITTED,
    _DAY,
    _RESOURCE,
    _keyword("product", "regulation sync_reserve", "What is offered.", required=True),
    *_span("an hourly row", required=False),
    _number("price", "$/MWh", "The price offer."),
    _number("cost", "$/MWh", "The cost offer."),
    _number("mw", "MW", "The amount offered."),
    Column("available", "flag", "Whether the offer may be used."),
)
_METER = (
    _RESOURCE,
    *_span("the reading"),
    _number("da_mw", "MW", "The day-ahead award."),
    _number("da_lmp", "$/MWh", "The day-ahead price. Blank: from prices, by the resource's pnode."),
    _number("rt_mw", "MW", "The metered output."),
    _number("rt_lmp", "$/MWh", "The real-time price. Blank: from prices, by the resource's pnode."),
    _number("desired_mw", "MW", "The output that dispatch asked for."),
    _number("other_revenue", "$/h", "Revenue that offsets the balancing credit."),
    Column("reduced", "flag", "Yes if it was held down for reliability."),
)
_PRICES = (
    _MARKET,
    Column("pnode", "name", "The pricing node's id.", required=True, serial=True),
    Column("pnode_name", "name", "The pricing node's name."),
    *_span("the price"),
    _number("lmp", "$/MWh", "The total locational marginal price.", required=True),
    Column(
        "version", "whole", "Data Miner's version_nbr. Of two prices for one hour, the higher version stands.", low=0
    ),
)
_REQUIREMENTS = (
    _OTHER_MARKET,
    *_span("the requirement"),
    _number("mw", "MW", "What must be bought.", required=True, low=0),
)
_SUPPLY = (
    _OTHER_MARKET,
    _RESOURCE,
    *_span("the offer"),
    _number("mw", "MW", "The amount offered.", required=True, low=0),
    _number("cost", "$/MW", "The cost offer.", required=True),
    _number("price", "$/MW", "The price offer."),
)
_LOAD = (
    *_span("the load"),
    _number("mw", "MW", "The load to serve.", required=True, low=0),
    _number("reserve_mw", "MW", "The reserve to hold.", low=0),
)
_RAMP_RATES = (
    _RESOURCE,
    _number("mw", "MW", "The output up to which the rate holds.", required=True),
    _number("ramp_rate", "MW/min", "How fast output can move.", required=True, low=0),
)
_TRANSITIONS = (
    _RESOURCE,
    Column("from_configuration", "name", "The configuration that it leaves.", required=True),
    Column("to_configuration", "name", "The configuration that it enters.", required=True),
    _number("cost", "$", "The cost of the move.", low=0),
)
_INITIAL_STATE = (
    _DAY,
    _RESOURCE,
    _number("mw", "MW", "Its output as the day begins."),
    _number("hours_online", "h", "How long it has been running.", low=0),
    _number("hours_offline", "h", "How long it has been off.", low=0),
    Column("configuration", "name", "The configuration that it is in."),
    _number("stored_mwh", "MWh", "The energy in storage.", low=0),
    Column("must_run", "flag", "Yes if it must run all day."),
)

_EACH = ("resource",)
_IN_MARKET = ("market", "resource")
_LAYOUTS = (
    Layout("resources", facts.Resource, "The fleet, one row for each resource.", _RESOURCES, key=_EACH),
    Layout(
        "configurations",
        facts.Configuration,
        "The ways in which a combined cycle can run.",
        _CONFIGURATIONS,
        key=("resource", "configuration"),
    ),
    Layout("limits", facts.Limits, "Parameter limits (R5).", _LIMITS, key=_EACH, span_days=bounds.EXCEPTION_DAYS),
    Layout("offers", facts.OfferRow, "Energy offers. A blank cell changes nothing (R3).", _OFFERS, submission=True),
    Layout("commitments", facts.Commitment, "Commitments and releases (R13).", _COMMITMENTS),
    Layout("conditions", facts.Condition, "Alerts and emergencies (R7).", _CONDITIONS),
    Layout("constraints", facts.Constraint, "Constraints to test (R12).", _CONSTRAINTS, key=("constraint", "market")),
    Layout("dfax", facts.Dfax, "Distribution factors (R12).", _DFAX, key=("constraint", "resource")),
    Layout("dispatch", facts.BasePoint, "Base points, which are 0 where absent (R12).", _DISPATCH, key=_IN_MARKET),
    Layout("tps_results", facts.SuppliedResult, "TPS results that stand over computed ones.", _RESULTS, key=_IN_MARKET),
    Layout("elections", facts.Election, "Opting in or out, and switches to cost.", _ELECTIONS, submission=True),
    Layout("approvals", facts.Approval, "Decisions on dual-fuel switches (R18).", _APPROVALS),
    Layout("ancillary", facts.AncillaryOffer, "Regulation and reserve offers (R20).", _ANCILLARY, submission=True),
    Layout("meter", facts.Meter, "Awards, output and prices, for settlement estimates.", _METER, key=_EACH),
    Layout("prices", facts.NodePrice, "LMPs that fill blank prices in meter.", _PRICES, key=("market", "pnode")),
    Layout("requirements", facts.Requirement, "Regulation and capacity needs.", _REQUIREMENTS, key=("market",)),
    Layout("supply", facts.Supply, "Regulation and capacity offers, for their TPS test.", _SUPPLY, key=_IN_MARKET),
    Layout("load", facts.Load, "Load, for the clearing study.", _LOAD, key=()),
    Layout("ramp_rates", facts.RampSegment, "Ramp rates that vary with output.", _RAMP_RATES, key=("resource", "mw")),
    Layout(
        "transitions",
        facts.Transition,
        "The moves that a combined cycle can make.",
        _TRANSITIONS,
        key=("resource", "from_configuration", "to_configuration"),
    ),
    Layout(
        "initial_state",
        facts.InitialState,
        "How resources enter a day, for the clearing study.",
        _INITIAL_STATE,
        key=("day", "resource"),
    ),
)
TABLES = {layout.name: layout for layout in _LAYOUTS}
REQUIRED_TABLES = ("resources", "offers")
