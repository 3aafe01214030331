"""The market rules, R1 to R20. Facts, a rule set and a time go in; decisions and their reasons come out.

    day = evaluate(facts, date(2026, 7, 15), rule_set("package-b"), as_of=None)
    for status in day.statuses("RIVERSIDE CT2"):
        print(status.schedule, status.capped, why_status(day, status))
    later = day.advance(Facts(offers=[update]), as_of=None)

The folders follow the chapters of docs/rules.md. A rule is a function that reads a resource's day through a `Book`
(book.py). `engine` replays the day and remembers; its OperatingDay lists all that can be asked.
Nothing here reads a clock, a file or a database.
"""

from datetime import date

from models.decisions import Carried
from models.facts import Facts
from models.hours import Instant
from models.rule_sets import RuleSet
from models.settings import Settings
from services.collector import paused_collector
from services.rules.engine.day import OperatingDay, replay_day
from services.rules.engine.earlier_days import carried_into, hand_on
from services.rules.engine.fleet import suppliers_of
from services.rules.explanations.flags import day_ahead_flags, offer_flags
from services.rules.explanations.in_brief import Reason, explain_choice, explain_status
from services.rules.explanations.schedules import ALERT_TITLES, alert_name, why_choice, why_each_status, why_status
from services.rules.explanations.submissions import changes_of, why_judgement
from services.rules.offers.configurations import largest_offer, offer_at
from services.rules.offers.curves import amount, area, desired_mw, price_at
from services.rules.offers.limits import CEILINGS, FLOORS, breaches, is_less_flexible
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import decided_at, unbroken
from services.rules.selection.dispatch_cost import cheapest, hourly_cost
from services.rules.submissions.dual_fuel import default_fuel_schedule, fuel_of, requested_hours
from services.rules.submissions.elections import election_deadline, holds_from
from services.rules.tps.other_markets import MarketOffer
from services.rules.tps.pivotal import Need, TpsTest
from services.rules.tps.results import Verdict

__all__ = [
    "ALERT_TITLES",
    "CEILINGS",
    "FLOORS",
    "MarketOffer",
    "Need",
    "Offers",
    "OperatingDay",
    "Reason",
    "TpsTest",
    "Verdict",
    "alert_name",
    "amount",
    "area",
    "breaches",
    "carried_into",
    "changes_of",
    "cheapest",
    "day_ahead_flags",
    "decided_at",
    "default_fuel_schedule",
    "desired_mw",
    "election_deadline",
    "evaluate",
    "explain_choice",
    "explain_status",
    "fuel_of",
    "hand_on",
    "holds_from",
    "hourly_cost",
    "is_less_flexible",
    "largest_offer",
    "offer_at",
    "offer_flags",
    "price_at",
    "requested_hours",
    "suppliers_of",
    "unbroken",
    "why_choice",
    "why_each_status",
    "why_judgement",
    "why_status",
]


def evaluate(
    facts: Facts,
    day: date,
    rules: RuleSet,
    as_of: Instant | None = None,
    carried: Carried | None = None,
    settings: Settings | None = None,
) -> OperatingDay:
    """Judge the day's submissions up to `as_of` (None: all of them).

    Without `carried`, the earlier days in `facts` are worked through. Without `settings`, the day's own apply.
    """
    with paused_collector():
        if carried is None:
            carried = carried_into(facts, day, rules, as_of)
        return replay_day(facts, day, rules, as_of, carried, settings)
