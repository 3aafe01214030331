"""R15: a derate may come after the deadline, since it reports what the plant can do."""

from dataclasses import replace
from itertools import product

from models.hours import HOUR
from services.rules.offers.usable import Derate, Offers
from services.rules.submissions.update import Update


def is_late_derate(update: Update) -> bool:
    """R15: until its first hour ends, an hourly row may lower `eco_max`, and set `eco_min` to that same value."""
    first_position = min(update.sent)
    sent = update.sent[first_position]
    in_time = update.window == "intraday" and update.time < update.terms.hours[first_position] + HOUR
    if not (in_time and update.is_hourly) or sent.eco_max is None:
        return False
    may_change = {"eco_max", "eco_min"} if sent.eco_min == sent.eco_max else {"eco_max"}
    maximums = [
        offer.eco_max
        for configuration in update.configurations
        for position in update.sent
        if (offer := update.before.as_sent(update.schedule, position, configuration))
    ]
    only_lowers = bool(maximums) and sent.eco_max <= min(maximums) and sent.eco_max < max(maximums)
    return only_lowers and update.changed_fields() <= may_change


def with_derates(update: Update, is_late: bool) -> Offers:
    """R15: a late derate is physical, so it holds every schedule down to it, until a timely row raises its own."""
    if "eco_max" not in update.fields or not (is_late or update.before.derates):
        return update.after
    derates = dict(update.before.derates)
    for (position, sent), name in product(update.sent.items(), update.configurations):
        if sent.eco_max is None:
            continue
        this, held = Derate(schedule=update.schedule, configuration=name, mw=sent.eco_max), derates.get(position, ())
        derates[position] = (*held, this) if is_late else tuple(each for each in held if not _lifts(this, each))
    return replace(update.after, derates={position: held for position, held in derates.items() if held})


def _lifts(timely: Derate, late: Derate) -> bool:
    return (timely.schedule, timely.configuration) == (late.schedule, late.configuration) and timely.mw > late.mw
