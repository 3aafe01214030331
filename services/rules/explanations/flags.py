"""What is worth a second look in a resource's offers, though no rule refuses it (R5, R6, R9, R10, R12, R13)."""

from models.decisions import Choice, Status
from models.facts import Market
from models.hours import HOUR, NEVER, Instant, spoken, spoken_hours
from models.offers import FIELD_TITLES
from models.schedules import COST, PRICE, schedule_name
from services.rules.engine.day import OperatingDay
from services.rules.offers.limits import breaches
from services.rules.offers.usable import Offers


def _breach(schedule: str, parameter: str, offered: float, limit: float) -> str:
    unit = " h" if parameter.endswith("time") else ""
    used = "its economic minimum is lowered to meet that" if parameter == "turn_down_ratio" else "that is used"
    offers = f"{schedule[0].upper()}{schedule[1:]} offers {offered:,.4g}{unit} as its {FIELD_TITLES[parameter]}"
    return f"{offers}. The limit is {limit:,.4g}{unit}, so {used} (R5)."


def _schedule_flags(day: OperatingDay, offers: Offers, schedule: int, position: int) -> dict[object, str]:
    """By what each is about, so that a day's flags name each thing once."""
    read, sent = offers.read(schedule, position), offers.as_sent(schedule, position)
    if not read or not sent:
        return {}
    name = schedule_name(schedule)
    flags: dict[object, str] = {}
    for parameter, offered, limit in breaches(sent, offers.unit.limits[position]) if schedule != PRICE else ():
        flags[schedule, parameter] = _breach(name, parameter, offered, limit)
    if schedule not in COST and read.price != sent.price:
        offered, held = [(high, low) for high, low in zip(sent.price, read.price, strict=True) if high != low][-1]
        unbacked = f"no cost offer backs it above the ${day.settings.offer_cap:,.0f} cap"
        flags[schedule, "cap"] = f"${offered:,.2f} on {name} is read as ${held:,.2f}: {unbacked} (R6)."
    if sent.price[-1] > (most := day.settings.price_setting_cap):
        flags[schedule, "dear"] = f"${sent.price[-1]:,.2f} on {name} is above ${most:,.0f} and cannot set price (R6)."
    elif schedule in COST and sent.price[-1] > (cap := day.settings.offer_cap):
        above = f"${sent.price[-1]:,.2f} on {name} is above ${cap:,.0f}"
        flags[schedule, "unverified"] = f"{above}, and needs PJM's verification before it can set price (R6)."
    return flags


def _hour_flags(day: OperatingDay, offers: Offers, choice: Choice | None, position: int) -> dict[object, str]:
    flags: dict[object, str] = {}
    for schedule in offers.schedules:
        flags |= _schedule_flags(day, offers, schedule, position)
    if choice and choice.reference is not None:
        price, cost = offers.read(choice.schedule, position), offers.read(choice.reference, position)
        if price and cost and price.mw != cost.mw:
            reference = schedule_name(choice.reference)
            flags["points"] = f"The MW points of {reference} differ, so it is read at the price offer's (R10)."
    for name in offers.unit.configurations if choice and offers.is_usable(choice.schedule, position) else ():
        if choice and not offers.is_usable(choice.schedule, position, name):
            flags["configuration", name] = f"Configuration {name} has no usable {schedule_name(choice.schedule)} (R9)."
    return flags


def _disagreements(day: OperatingDay, name: str, market: Market | None, hour: Instant | None) -> list[str]:
    hours: dict[tuple[Market, bool], list[Instant]] = {}
    for _, its_market, its_hour, failed in day.disagreements(name):
        if market in (None, its_market) and hour in (None, its_hour):
            hours.setdefault((its_market, failed), []).append(its_hour)
    return [
        f"The supplied {market} result for {spoken_hours(each)} is a {'fail' if failed else 'pass'}, and stands; "
        f"our test gives a {'pass' if failed else 'fail'} (R12)."
        for (market, failed), each in hours.items()
    ]


def offer_flags(day: OperatingDay, name: str, hour: Instant, choice: Choice | None, at: Instant = NEVER) -> list[str]:
    """For one hour: the choice's own flags, those of every usable schedule, and a disputed test."""
    flags = _hour_flags(day, day.offers(name, at), choice, day.hours.index(hour))
    if (status := day.status(name, hour)) and (flag := open_commitment_flag(day, status)):
        flags["open"] = flag
    return [*(choice.flags if choice else ()), *flags.values(), *_disagreements(day, name, None, hour)]


def day_ahead_flags(day: OperatingDay, choice: Choice) -> list[str]:
    """The same for a day-ahead choice, over the whole day's offers at the close."""
    offers = day.offers(choice.resource, choice.at)
    flags: dict[object, str] = {}
    for position in offers.turning_points():
        flags = _hour_flags(day, offers, choice, position) | flags
    return [*choice.flags, *flags.values(), *_disagreements(day, choice.resource, "DA", None)]


def open_commitment_flag(day: OperatingDay, status: Status) -> str | None:
    """R13: a real-time row with no end that has been open for long may be one whose release was never logged."""
    row, most = status.spell.row, day.settings.open_commitment_hours
    reached = status.hour + HOUR if day.as_of is None else min(status.hour + HOUR, day.as_of)
    if row.end is None and reached - row.start > most * HOUR:
        return f"Its commitment from {spoken(row.start)} has no end, and has been open for over {most} hours (R13)."
    return None
