"""The market rules, R1 to R20. Facts, a rule set and a time go in; decisions and their reasons come out.

    day = evaluate(facts, date(2026, 7, 15), rule_set("package-b"), as_of=None)
    for status in day.statuses("RIVERSIDE CT2"):
        print(status.schedule, status.capped, why_status(day, status))
    later = day.advance(Facts(offers=[update]), as_of=None)

OperatingDay, in day.py, lists all that can be asked. Nothing here reads a clock, a file or a database.
"""

from datetime import date

from models.decisions import Carried
from models.facts import Facts
from models.hours import Instant
from models.rule_sets import RuleSet
from models.settings import Settings
from services.collector import paused_collector
from services.rules.approvals import requested_hours
from services.rules.carry import carried_into, hand_on
from services.rules.curves import amount, area, desired_mw, price_at
from services.rules.day import OperatingDay, replay_day
from services.rules.dispatch_cost import hourly_cost
from services.rules.elections import election_deadline, holds_from
from services.rules.flags import day_ahead_flags, offer_flags
from services.rules.limits import CEILINGS, FLOORS, breaches
from services.rules.offers import Offers
from services.rules.other_markets import MarketOffer
from services.rules.pivotal import Need, TpsTest
from services.rules.reasons import alert_name, changes_of, deciding_verdict, why_choice, why_judgement, why_status
from services.rules.tps import Verdict

__all__ = [
    "CEILINGS",
    "FLOORS",
    "MarketOffer",
    "Need",
    "Offers",
    "OperatingDay",
    "TpsTest",
    "Verdict",
    "alert_name",
    "amount",
    "area",
    "breaches",
    "carried_into",
    "changes_of",
    "day_ahead_flags",
    "deciding_verdict",
    "desired_mw",
    "election_deadline",
    "evaluate",
    "hand_on",
    "holds_from",
    "hourly_cost",
    "offer_flags",
    "price_at",
    "requested_hours",
    "why_choice",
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
