"""Reading an offer at some output (R21), which for a combined cycle is on the configuration that gives it (R9)."""

from models.decisions import Scheduled
from services.rules import amount, area, desired_mw, offer_at, price_at


def amount_at(scheduled: Scheduled, mw: float) -> float:
    return amount(offer_at(scheduled, mw), mw)


def area_between(scheduled: Scheduled, low: float, high: float) -> float:
    """What the higher output asks for beyond the lower: across configurations, their no-load costs differ too."""
    offer = offer_at(scheduled, high)
    return (
        area(offer, low, high) if offer_at(scheduled, low) is offer else amount(offer, high) - amount_at(scheduled, low)
    )


def desired_output(scheduled: Scheduled, lmp: float) -> float:
    """The greatest MW that any configuration prices at or below the LMP, and failing that the lowest minimum."""
    desired = [(desired_mw(offer, lmp), offer) for offer in scheduled.configurations.values() or [scheduled.offer]]
    paid = [mw for mw, offer in desired if price_at(offer, mw) <= lmp + 1e-9]
    return max(paid) if paid else min(mw for mw, _ in desired)
