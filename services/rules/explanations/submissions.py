"""What became of a submission, and what it changed."""

from models.decisions import Ground, Judgement
from models.facts import AncillaryOffer, OfferRow, Submission
from models.hours import Instant, hour_ending, hours_of, spoken, spoken_hours
from models.offers import FIELD_TITLES, changed_fields, shown
from models.schedules import schedule_name
from services.rules.submissions.elections import holds_from

_EXCEPTIONS: dict[Ground | None, str] = {
    "derate": " It came after the deadline, but is a derate, and holds for every schedule (R15).",
    "withdrawal": " The resource is energy-only and offers nothing else, so it may withdraw (R16.7).",
}


def why_judgement(judgement: Judgement) -> str:
    outcome, decision = judgement.outcome, judgement.decision
    if outcome == "accepted":
        sentence = _accepted(judgement.row) + _EXCEPTIONS.get(judgement.ground, "")
    elif decision:
        decided = f"{outcome.capitalize()} by {decision.operator} at {spoken(decision.decided_at)}"
        sentence = f"{decided} ({decision.reason}): {judgement.detail}."
    else:
        state = "Refused" if outcome == "refused" else "Waiting for a dispatcher"
        sentence = f"{state} ({judgement.rule}): {judgement.detail}."
    return " ".join((sentence, *judgement.flags))


def _accepted(row: Submission) -> str:
    if isinstance(row, OfferRow):
        return f"Accepted as {'a daily' if row.start is None else 'an hourly'} row for {schedule_name(row.schedule)}."
    if isinstance(row, AncillaryOffer):
        return f"Accepted as a {row.product.replace('sync_', 'synchronized ')} offer."
    if row.election == "switch_to_cost":
        return f"Accepted: its price schedules are not usable from HE {hour_ending(row.effective)} to midnight."
    since = f"its entry on {holds_from(row)}" if row.submitted_at > row.effective else holds_from(row)
    opted = f"opted {row.election.removeprefix('opt_')} from {since}"
    return f"Accepted: {opted}{f', by the override of {row.operator} ({row.reason})' if row.is_override else ''}."


def changes_of(judgement: Judgement) -> list[str]:
    """What an update after the close changed, or would have: "HE 11–14: prices from $30.00 to $25.00"."""
    if not isinstance(judgement.row, OfferRow):
        return []
    hours: dict[str, list[Instant]] = {}
    last, changes = None, []
    for hour, *pair in zip(hours_of(judgement.row.day), judgement.before, judgement.after, strict=False):
        if pair != last:
            last = before, after = pair
            changes = [
                f"{FIELD_TITLES[field]} from {shown(before, field)} to {shown(after, field)}"
                for field in changed_fields(before, after)
            ]
        if changes:
            hours.setdefault(", ".join(changes), []).append(hour)
    return [f"{spoken_hours(each)}: {change}" for change, each in hours.items()]
