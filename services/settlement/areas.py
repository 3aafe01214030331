"""Where an hour's credits lie on its offer curves."""

from math import isnan
from typing import NamedTuple

from models.decisions import Scheduled
from services.rules import desired_mw, offer_at
from services.settlement.records import SettledHour


class Area(NamedTuple):
    """Between an offer's curve and a price, over a range of output."""

    name: str
    scheduled: Scheduled
    from_mw: float
    to_mw: float
    price: float


def credited_areas(hour: SettledHour) -> list[Area]:
    """A make-whole credit nets many hours, so one hour's area is what it brings to that sum."""
    duty, reading, lost = hour.duty, hour.reading, hour.opportunity
    areas = []
    if duty and duty.committed and duty.final and (hour.pooled if reading.rt_mw else hour.pooled_day_ahead):
        counted = duty.final if hour.final_amount < hour.committed_amount else duty.committed
        mw, lmp = reading.rt_mw or reading.da_mw, reading.da_lmp if reading.da_mw else reading.rt_lmp
        counted = counted._replace(offer=offer_at(counted, mw))
        if reading.rt_mw:
            areas.append(Area(name="Offered for its output", scheduled=counted, from_mw=0.0, to_mw=mw, price=0.0))
        if not isnan(lmp) and (covered := desired_mw(counted.offer._replace(eco_min=0.0, eco_max=mw), lmp)) < mw:
            areas.append(
                Area(name="Above the LMP: made whole", scheduled=counted, from_mw=covered, to_mw=mw, price=lmp)
            )
    if lost and lost.against and lost.credit > 0:
        areas.append(
            Area(
                name="Lost opportunity cost",
                scheduled=lost.against._replace(offer=offer_at(lost.against, lost.to_mw)),
                from_mw=lost.from_mw,
                to_mw=lost.to_mw,
                price=reading.rt_lmp,
            )
        )
    return areas
